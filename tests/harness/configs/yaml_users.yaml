# Device YAML that commands its strings, writes their pixels, and keeps memory in lambdas.
.plain: &plain
  platform: tm_leds
  chipset: TM1934
  num_leds: 12
  max_zones: 2
  max_refresh_rate: 10ms
  default_transition_length: 100ms
.green: &green
  addressable_lambda: {name: Green, lambda: "it.all() = Color(0, 255, 0);"}

globals:
  - {id: heat, type: uint8_t *, initial_value: nullptr}

esphome:
  build_flags: ["-fsanitize=address"]

switch:
  - {platform: template, id: relay, name: Relay, optimistic: true}

api:
  actions:
    - action: dim
      variables: {step: float}
      then:
        - light.dim_relative:
            id: desk
            relative_brightness: !lambda return step;
            brightness_limits: {min_brightness: 20%, limit_mode: DO_NOTHING}
    - action: show_gauge
      then:
        - light.addressable_set: {id: desk, range_from: 0, range_to: 3, red: 100%, green: 50%, blue: 0%}
    - action: read_pixels
      then:
        - lambda: |-
            for (auto pixel : *static_cast<light::AddressableLight *>(id(desk).get_output()))
              pixel.get();

light:
  - {<<: *plain, id: desk, name: Desk, pin: 1}
  - <<: *plain
    id: blink
    name: Blink
    chipset: TM1829
    pin: 2
    effects:
      - automation:
          name: Blink
          sequence:
            - light.addressable_set: {id: blink, red: 0%, green: 100%, blue: 0%}
            - delay: 50ms
            - light.addressable_set: {id: blink, range_from: 0, range_to: 3, red: 100%, green: 0%, blue: 0%}
            - delay: 50ms
      - automation:
          name: Alternate
          sequence:
            - light.turn_on: {id: blink, red: 0%, green: 100%, blue: 0%, transition_length: 0s}
            - delay: 50ms
            - light.addressable_set: {id: blink, range_from: 0, range_to: 3, red: 100%, green: 0%, blue: 0%}
            - delay: 50ms
            - light.turn_on: {id: blink, red: 0%, green: 100%, blue: 0%, transition_length: 0s}
  - <<: *plain
    id: bed
    name: Bed
    pin: 3
    on_turn_off:
      - light.turn_on: {id: night, brightness: 60%}
    on_turn_on:
      - light.turn_on: {id: tree, effect: Green}
  - platform: partition
    id: night
    default_transition_length: 0s
    segments: [{id: bed, from: 0, to: 1}]
  - <<: *plain
    id: tree
    name: Tree
    pin: 4
    effects: [*green]
    on_turn_on:
      - light.turn_on: {id: tree, effect: Green}
    on_turn_off:
      - light.control: {id: tree, brightness: 10%}
  - <<: *plain
    id: relayed
    name: Relayed
    pin: 5
    on_turn_on:
      - switch.turn_on: relay
      - delay: 500ms
      - if:
          condition: {light.is_on: relayed}
          then: [{light.control: {id: relayed, red: 100%, green: 0%, blue: 0%}}]
    on_turn_off: [{switch.turn_off: relay}]
  - {<<: *plain, id: dithered, name: Dithered, pin: 8, dither: true, restore_mode: ALWAYS_OFF}
  - {<<: *plain, id: eaves, name: Eaves, pin: 6}
  - platform: partition
    name: Left
    default_transition_length: 0s
    segments: [{id: eaves, from: 0, to: 3}]
  - <<: *plain
    id: roof
    name: Roof
    pin: 7
    num_leds: 150
    gamma_correct: 1.0
    resume_effect: true
    effects:
      - addressable_lambda:
          name: Glow
          lambda: |-
            static int *age = new int[it.size()]();
            for (int i = 0; i < it.size(); i++) it[i] = Color(1 + age[i]++ % 200, 0, 0);
      - addressable_lambda:
          name: Shared
          lambda: |-
            if (id(heat) == nullptr) id(heat) = new uint8_t[it.size()]();
            for (int i = 0; i < it.size(); i++) it[i] = Color(0, 0, 1 + id(heat)[i]++ % 200);
      - addressable_lambda: {name: Plain, lambda: "it.all() = current_color;"}
      - *green
      - pulse: {update_interval: 100ms, transition_length: 100ms}
