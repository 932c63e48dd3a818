# device.py adds its seeded strings to the end of this list of lights.
.plain: &plain {platform: tm_leds, gamma_correct: 1.0, default_transition_length: 0s}

output:
  - {platform: tm_leds, id: red, uart_id: facade, channel: 200}
  - {platform: tm_leds, id: green, uart_id: facade, channel: 201}
  - {platform: tm_leds, id: blue, uart_id: facade, channel: 13}
  - {platform: tm_leds, id: fog, uart_id: stage, channel: 40, enable_pin: 5}

api:
  actions:
    - action: fog
      variables: {level: float}
      then:
        - output.set_level: {id: fog, level: !lambda return level;}

light:
  - {platform: rgb, name: Flood, red: red, green: green, blue: blue, gamma_correct: 1.0, default_transition_length: 0s}
  - <<: *plain
    id: roof
    name: Roof
    chipset: TM1829
    pin: 1
    num_leds: 60
    channel_colors: BRG
    current: {red: 10mA, green: 20mA, blue: 40mA}
    max_current: 41mA
    current_budget: 1.2A
    max_zones: 16
    layout:
      - 0-19
      - gap: 4
      - 49-26
      - 21
      - {chips: 50-59, channel_colors: GRB}
  # It has more pixels than chips.
  - {<<: *plain, id: gate, name: Gate, chipset: TM1934, pin: 2, backup_pin: 3, num_leds: 6, layout: [5-3, gap: 6, {chips: 0-1, channel_colors: BGR}]}
  - {platform: partition, name: Post, gamma_correct: 1.0, default_transition_length: 0s, segments: [{id: gate, from: 8, to: 10}]}
  - {<<: *plain, id: facade, name: Facade, chipset: TM512BCE, uart_id: facade, addresses: [101, 1, 4, 7, 29-20], current_budget: 100mA}
  - {<<: *plain, id: tall, name: Tall, chipset: TM512BCE, addresses: [700, 255, 2], layout: [2, 0]}
  - {<<: *plain, id: dithered, name: Dithered, chipset: TM1934, pin: 6, num_leds: 200, dither: true, max_refresh_rate: 50ms, layout: [199-100]}
