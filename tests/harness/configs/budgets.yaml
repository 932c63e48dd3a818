# Budgets from just above the idle draw to more than white, and a supply that three strings share.
.plain: &plain
  platform: tm_leds
  num_leds: 48
  gamma_correct: 1.0
  max_refresh_rate: 10ms
  default_transition_length: 0s
.tm1829: &tm1829 {<<: *plain, chipset: TM1829, max_current: 41mA}
.tm1934: &tm1934 {<<: *plain, chipset: TM1934}
.dmx: &dmx {<<: *plain, chipset: TM512BCE, baud_rate: 500000}

tm_leds:
  supplies:
    - {id: shared, current_budget: 1.5A, supply_voltage: 12V}

sensor:
  - platform: tm_leds
    light_id: metered
    current: {name: Current}
    power: {name: Power}

binary_sensor:
  - platform: tm_leds
    light_id: metered
    name: Limiting

light:
  - {<<: *tm1829, id: tm1829_rgb, name: tm1829_rgb, pin: 1, channel_colors: RGB, current_budget: 150mA}
  - {<<: *tm1829, id: tm1829_rbg, name: tm1829_rbg, pin: 2, channel_colors: RBG, current_budget: 300mA}
  - {<<: *tm1829, id: tm1829_grb, name: tm1829_grb, pin: 3, channel_colors: GRB, current_budget: 700mA}
  - {<<: *tm1829, id: tm1829_gbr, name: tm1829_gbr, pin: 4, channel_colors: GBR, current_budget: 1.5A}
  - {<<: *tm1829, id: tm1829_brg, name: tm1829_brg, pin: 5, channel_colors: BRG, current_budget: 3A, supply_voltage: 24V, idle_current: 7.5mA}
  - {<<: *tm1829, id: tm1829_bgr, name: tm1829_bgr, pin: 6, channel_colors: BGR, current_budget: 7A, refresh_interval: 100ms}
  - {<<: *tm1934, id: tm1934_tight, name: tm1934_tight, pin: 11, channel_colors: GRB, current_budget: 65mA}
  - {<<: *tm1934, id: metered, name: metered, pin: 12, current_budget: 1A, supply_voltage: 12V}
  - {<<: *dmx, id: dmx_tight, name: dmx_tight, channel_colors: BGR, current_budget: 200mA}
  - {<<: *dmx, id: dmx_strong, name: dmx_strong, rext: 400Ohm, current_budget: 3A, supply_voltage: 18V}
  - {<<: *tm1829, id: shared_tm1829, name: shared_tm1829, pin: 21, supply_id: shared}
  - {<<: *tm1934, id: shared_tm1934, name: shared_tm1934, pin: 22, supply_id: shared, num_leds: 100}
  - {<<: *dmx, id: shared_dmx, name: shared_dmx, supply_id: shared, current: 25mA}
