# Each case of the benchmark runs one or two of these strings. The budgets are little above the dark chips' draw.
esphome:
  name: c3
host:
mdns:
  disabled: true

.fast: &fast
  platform: tm_leds
  chipset: TM1829
  speed: high
  restore_mode: ALWAYS_OFF

light:
  - {<<: *fast, id: s500, pin: 1, num_leds: 500}
  - {<<: *fast, id: t500, pin: 2, num_leds: 500}
  - {<<: *fast, id: s2048, pin: 3, num_leds: 2048}
  - {<<: *fast, id: limited_s500, pin: 4, num_leds: 500, current_budget: 1.7A}
  - {<<: *fast, id: limited_t500, pin: 5, num_leds: 500, current_budget: 1.7A}
  - {<<: *fast, id: limited_s2048, pin: 6, num_leds: 2048, current_budget: 7A}
  - {<<: *fast, id: dithered, pin: 7, num_leds: 500, dither: true}
  # toolchain.py writes the two files.
  - {<<: *fast, id: roof, pin: 9, num_leds: 500, layout: [0-199, gap: 20, 419-220, {chips: 420-499, channel_colors: GRB}]}
  - {<<: *fast, id: rows, pin: 10, num_leds: 500, matrix: {width: 25}}
  - {<<: *fast, id: narrow, pin: 11, num_leds: 500, matrix: {width: 4}}
  - {<<: *fast, id: columns, pin: 12, num_leds: 500, matrix: {width: 25, lines: columns}}
  - {<<: *fast, id: spliced, pin: 13, num_leds: 500, matrix: {width: 25, lines: columns}, layout: [0-259, {chips: 260-499, channel_colors: GRB}]}
  - {<<: *fast, id: scrambled, pin: 14, num_leds: 500, layout: !include scrambled_500.json}
  - {<<: *fast, id: scrambled2048, pin: 15, num_leds: 2048, layout: !include scrambled_2048.json}
  - <<: *fast
    id: stock
    pin: 8
    num_leds: 500
    max_zones: 0
    builtin_effects: false
    effects:
      - addressable_rainbow: {name: Rainbow}
      - addressable_color_wipe: {name: Color Wipe}
      - addressable_scan: {name: Scan}
      - addressable_twinkle: {name: Twinkle}
      - addressable_random_twinkle: {name: Random Twinkle}
      - addressable_fireworks: {name: Fireworks}
      - addressable_flicker: {name: Flicker}
      - pulse: {name: Pulse}
