# The default gamma, at the currents that decide how many levels a string has.
.short: &short
  platform: tm_leds
  num_leds: 2
  max_refresh_rate: 4ms
  default_transition_length: 0s
.tm1829: &tm1829 {<<: *short, chipset: TM1829}

light:
  - {<<: *tm1829, id: at_20, name: at_20, pin: 1, max_current: 41mA}
  - {<<: *tm1829, id: at_41, name: at_41, pin: 2, current: 41mA}
  - {<<: *tm1829, id: pwm_only, name: pwm_only, pin: 3, current: 41mA, dim_with_current: false}
  - {<<: *short, id: tm1934, name: tm1934, chipset: TM1934, pin: 4}
  - {<<: *short, id: tm512bce, name: tm512bce, chipset: TM512BCE, baud_rate: 250000}
