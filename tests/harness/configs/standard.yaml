# One short string of each chip, with the default gamma and effects. Commands act at once.

# ESPHome's own save comes at a random moment after boot, and would hide a missing one of ours.
preferences:
  flash_write_interval: never

light:
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1829
    pin: 16
    num_leds: 30
    channel_colors: BRG
    current: 20mA
    max_current: 30mA
    supply_voltage: 12V
    # White fits at 20 mA (1.9 A) and is limited at 30 mA (2.8 A).
    current_budget: 2A
    default_transition_length: 0s
  - platform: tm_leds
    id: stairs
    name: Stairs
    chipset: TM1934
    pin: 17
    backup_pin: 18
    num_leds: 20
    default_transition_length: 0s
  - platform: tm_leds
    id: facade
    name: Facade
    chipset: TM512BCE
    baud_rate: 250000
    enable_pin: 4
    num_leds: 12
    start_channel: 10
    rext: 2kOhm
    supply_voltage: 24V
    default_transition_length: 0s
