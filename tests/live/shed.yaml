# A second device for the demo's Home Assistant, with the strings that are hardest to draw.
esphome:
  name: shed
  friendly_name: Shed

light:
  - platform: tm_leds
    id: dot
    name: Dot
    chipset: TM1934
    pin: 16
    num_leds: 1
    max_zones: 0
    max_refresh_rate: 33ms
    default_transition_length: 0s
  - platform: tm_leds
    id: strip
    name: Strip
    chipset: TM1934
    pin: 17
    num_leds: 2048
    stream: {ddp: , timeout: 1h}
    default_transition_length: 0s
  - platform: tm_leds
    id: mono
    name: Mono
    chipset: TM1829
    pin: 18
    num_leds: 12
    tied_outputs: true
    current: 60mA
    max_current: 90mA
    default_transition_length: 0s
