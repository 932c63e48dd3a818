# 170 TM512BCE pixels behind an RS-485 transceiver, on a 24 V, 10 A supply.
# Wiring: docs/wiring-tm512bce.md
substitutions:
  variant: esp32 # or esp32s3, esp32c3, esp32c6

esphome:
  name: house
  friendly_name: House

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

uart:
  - id: dmx
    tx_pin: 4 # to the transceiver's DI
    baud_rate: 250000 # up to 1000000 with no other DMX gear on the bus

light:
  - platform: tm_leds
    id: facade
    name: Facade
    chipset: TM512BCE
    uart_id: dmx
    enable_pin: 21 # optional: to the transceiver's DE
    num_leds: 170
    resume_effect: true
    start_channel: 1
    channel_step: 3
    rext: 2kOhm
    supply_voltage: 24V
    current_budget: 8A
    stream: # optional: live pixels from a lighting desk; see docs/streams.md
      e131: { universe: 1 }
      artnet: { universe: 0 }
      allow_from: [192.168.1.20] # the desk
