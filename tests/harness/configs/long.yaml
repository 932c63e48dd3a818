# The datasheet's longest TM1829 string. Its trace grows by 2 MB with each frame.
light:
  - platform: tm_leds
    id: roof
    name: Roof
    chipset: TM1829
    speed: high
    pin: 1
    num_leds: 2048
    gamma_correct: 1.0
    default_transition_length: 0s
