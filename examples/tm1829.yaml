# 300 TM1829 pixels on a 12 V, 6 A supply.
# Wiring: docs/wiring-tm1829.md
substitutions:
  variant: esp32 # or esp32s3, esp32c3, esp32c6

esphome:
  name: garden
  friendly_name: Garden

esp32:
  variant: ${variant}
  framework:
    type: esp-idf

# This file uses the checkout it lies in. Elsewhere, use the source that the README gives.
external_components:
  - source: ../esphome_components

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password

api:
  encryption:
    key: !secret api_key

ota:
  - platform: esphome
    encryption:

logger:

light:
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1829
    pin: 4
    num_leds: 300
    resume_effect: true
    channel_colors: BRG # most strips on sale
    speed: low # high if the chips' SET pin is at VDD
    current: 20mA
    max_current: 30mA # no more than the LEDs are rated for
    supply_voltage: 12V
    current_budget: 5A
