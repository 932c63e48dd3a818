# 120 TM1934 pixels with a backup line, on a 12 V, 4 A supply.
# Wiring: docs/wiring-tm1934.md
substitutions:
  variant: esp32 # or esp32s3, esp32c3, esp32c6

esphome:
  name: hall
  friendly_name: Hall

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
    id: stairs
    name: Stairs
    chipset: TM1934
    pin: 4
    backup_pin: 21 # optional: to the first chip's FDI
    num_leds: 120
    resume_effect: true
    supply_voltage: 12V
    current_budget: 3A
