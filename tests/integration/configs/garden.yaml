# Names as homes have them, and a stock light that has taken the name of standard.yaml's Eaves.
esphome:
  friendly_name: Garden
  devices:
    - {id: shed, name: Shed}
    - {id: pond, name: Pond}

.plain: &plain
  platform: tm_leds
  chipset: TM1934
  num_leds: 4
  gamma_correct: 1.0
  default_transition_length: 0s

output:
  - {platform: template, id: dimmer, type: float, write_action: {delay: 0ms}}

light:
  - {platform: monochromatic, name: Eaves, output: dimmer}
  - {<<: *plain, id: hidden, name: Hidden, pin: 1, internal: true}
  - {<<: *plain, id: nameless, name: None, pin: 2}
  - {<<: *plain, id: shed_roof, name: Roof, pin: 3, device_id: shed}
  - {<<: *plain, id: pond_roof, name: Roof, pin: 4, device_id: pond}
  - {<<: *plain, id: accented, name: Façade été, pin: 5}
  - {<<: *plain, id: cyrillic, name: Крыльцо, pin: 6}
  - <<: *plain
    id: scripted
    name: Scripted
    pin: 7
    max_zones: 1
    effects:
      - automation:
          name: Sequence
          sequence:
            - delay: 1s
      - addressable_rainbow:
