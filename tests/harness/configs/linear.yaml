# For zones and pictures. With no gamma, a colour's bytes are those on the wire.
.plain: &plain
  platform: tm_leds
  num_leds: 12
  gamma_correct: 1.0
  max_refresh_rate: 5ms
  default_transition_length: 0s

# ESPHome's own save comes at a random moment after boot, and would hide a missing one of ours.
preferences:
  flash_write_interval: never

light:
  - {<<: *plain, id: tm1829, name: tm1829, chipset: TM1829, pin: 1, channel_colors: BRG}
  - {<<: *plain, id: tm1934, name: tm1934, chipset: TM1934, pin: 2, channel_colors: GRB}
  - {<<: *plain, id: tm512bce, name: tm512bce, chipset: TM512BCE, baud_rate: 250000}
  - {<<: *plain, id: medium, name: medium, chipset: TM1934, pin: 3, num_leds: 120, max_zones: 20}
  - {<<: *plain, id: no_zones, name: no_zones, chipset: TM1934, pin: 4, max_zones: 0}
