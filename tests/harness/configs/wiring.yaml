# Every way to wire a string. With no gamma, a colour's bytes are those on the wire.
.plain: &plain
  platform: tm_leds
  num_leds: 4
  gamma_correct: 1.0
  default_transition_length: 0s
.tm1829: &tm1829 {<<: *plain, chipset: TM1829}
.tm1934: &tm1934 {<<: *plain, chipset: TM1934}
.tm512bce: &tm512bce {<<: *plain, chipset: TM512BCE, baud_rate: 250000}

api:
  actions:
    - action: set_currents
      variables: {red: float, green: float, blue: float}
      then:
        - tm_leds.set_current:
            id: uneven
            red: !lambda return red;
            green: !lambda return green;
            blue: !lambda return blue;
    - action: set_green
      then:
        - tm_leds.set_current: {id: uneven, green: 25mA}
    - action: set_total
      then:
        - tm_leds.set_current: {id: tm1829_tied, total: 100mA}

light:
  - {<<: *tm1829, id: tm1829_rgb, name: tm1829_rgb, pin: 1, channel_colors: RGB, max_current: 41mA}
  - {<<: *tm1829, id: tm1829_rbg, name: tm1829_rbg, pin: 2, channel_colors: RBG, max_current: 41mA}
  - {<<: *tm1829, id: tm1829_grb, name: tm1829_grb, pin: 3, channel_colors: GRB, max_current: 41mA}
  - {<<: *tm1829, id: tm1829_gbr, name: tm1829_gbr, pin: 4, channel_colors: GBR, max_current: 41mA}
  - {<<: *tm1829, id: tm1829_brg, name: tm1829_brg, pin: 5, channel_colors: BRG, max_current: 41mA}
  - {<<: *tm1829, id: tm1829_bgr, name: tm1829_bgr, pin: 6, channel_colors: BGR, max_current: 41mA}
  - {<<: *tm1934, id: tm1934_rgb, name: tm1934_rgb, pin: 11, channel_colors: RGB}
  - {<<: *tm1934, id: tm1934_rbg, name: tm1934_rbg, pin: 12, channel_colors: RBG}
  - {<<: *tm1934, id: tm1934_grb, name: tm1934_grb, pin: 13, channel_colors: GRB}
  - {<<: *tm1934, id: tm1934_gbr, name: tm1934_gbr, pin: 14, channel_colors: GBR}
  - {<<: *tm1934, id: tm1934_brg, name: tm1934_brg, pin: 15, channel_colors: BRG}
  - {<<: *tm1934, id: tm1934_bgr, name: tm1934_bgr, pin: 16, channel_colors: BGR}
  - {<<: *tm512bce, id: tm512bce_rgb, name: tm512bce_rgb, channel_colors: RGB}
  - {<<: *tm512bce, id: tm512bce_rbg, name: tm512bce_rbg, channel_colors: RBG}
  - {<<: *tm512bce, id: tm512bce_grb, name: tm512bce_grb, channel_colors: GRB}
  - {<<: *tm512bce, id: tm512bce_gbr, name: tm512bce_gbr, channel_colors: GBR}
  - {<<: *tm512bce, id: tm512bce_brg, name: tm512bce_brg, channel_colors: BRG}
  - {<<: *tm512bce, id: tm512bce_bgr, name: tm512bce_bgr, channel_colors: BGR}
  - {<<: *tm1829, id: fast, name: fast, pin: 20, speed: high}
  - {<<: *tm1829, id: lit_at_boot, name: lit_at_boot, pin: 21, restore_mode: ALWAYS_ON}
  - <<: *tm1829
    id: uneven
    name: uneven
    pin: 22
    channel_colors: GBR
    current: {red: 18mA, green: 20mA, blue: 22mA}
    max_current: 30mA
  - {<<: *tm1829, id: tm1829_inverted, name: tm1829_inverted, pin: {number: 23, inverted: true}}
  - <<: *tm1934
    id: tm1934_inverted
    name: tm1934_inverted
    pin: {number: 24, inverted: true}
    backup_pin: 25
  - <<: *tm1934
    id: backup_inverted
    name: backup_inverted
    pin: 26
    backup_pin: {number: 27, inverted: true}
  - <<: *tm1829
    id: tm1829_tied
    name: tm1829_tied
    pin: 28
    tied_outputs: true
    current: 50mA
    max_current: 123mA
  - {<<: *tm1934, id: tm1934_tied, name: tm1934_tied, pin: 29, tied_outputs: true}
  - {<<: *tm512bce, id: tm512bce_tied, name: tm512bce_tied, tied_outputs: true, rext: 400Ohm}
