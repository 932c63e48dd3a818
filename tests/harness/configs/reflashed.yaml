# standard.yaml after its owner has changed everything: the strings' order, lengths and limits.
light:
  - platform: tm_leds
    id: porch
    name: Porch
    chipset: TM1829
    pin: 15
    num_leds: 30
    current: 12mA
    max_current: 41mA
  - platform: tm_leds
    id: stairs
    name: Stairs
    chipset: TM1829
    pin: 17
    num_leds: 10
    current: 11mA
    max_current: 41mA
    default_transition_length: 0s
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1829
    pin: 16
    num_leds: 12
    current: 15mA
    max_current: 22mA
    effects: []
    default_transition_length: 0s
  # The datasheet's longest string. Its trace grows by 2 MB with each frame.
  - platform: tm_leds
    id: roof
    name: Roof
    chipset: TM1829
    speed: high
    pin: 1
    num_leds: 2048
    gamma_correct: 1.0
    default_transition_length: 0s
