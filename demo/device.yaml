# The demo's lights. tools/firmware.py adds `host:`, `api:`, `logger:` and the component.
esphome:
  name: house
  friendly_name: House
  includes: ["loopback.h"]
  # Short sleeps fit between frames; with the default, the loop would spin instead.
  loop_interval: 2ms

host:
  mac_address: "06:00:00:00:18:29"

light:
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1829
    pin: 16
    num_leds: 150
    resume_effect: true
    channel_colors: BRG
    current: 20mA
    max_current: 30mA
    supply_voltage: 12V
    current_budget: 5A
    # The card shows 10 frames/s; the wire's own limit would only add work.
    max_refresh_rate: 40ms
  - platform: tm_leds
    id: stairs
    name: Stairs
    chipset: TM1934
    pin: 17
    num_leds: 100
    resume_effect: true
    supply_voltage: 5V
    current_budget: 3A
    max_refresh_rate: 40ms
    # One of ESPHome's own, beside the built-in ones.
    effects:
      - addressable_color_wipe:
          name: Candy
          add_led_interval: 120ms
          colors:
            - {red: 100%, green: 0%, blue: 10%, num_leds: 5}
            - {red: 100%, green: 90%, blue: 80%, num_leds: 5}
  - platform: tm_leds
    id: facade
    name: Facade
    chipset: TM512BCE
    baud_rate: 250000
    num_leds: 150
    resume_effect: true
    rext: 2kOhm
    supply_voltage: 24V
    current_budget: 6A
    max_refresh_rate: 40ms
  # It stays dark across the gate, and its far half was hung backwards and is of another batch.
  - platform: tm_leds
    id: fence
    name: Fence
    chipset: TM1829
    pin: 18
    num_leds: 60
    resume_effect: true
    channel_colors: BRG
    layout:
      - 2-29
      - gap: 6
      - {chips: 59-34, channel_colors: GRB}
    supply_voltage: 12V
    max_refresh_rate: 40ms
  - platform: tm_leds
    id: sign
    name: Sign
    chipset: TM1934
    pin: 19
    num_leds: 192
    resume_effect: true
    matrix:
      width: 24
      lines: columns
    supply_voltage: 5V
    current_budget: 3A
    max_refresh_rate: 40ms
