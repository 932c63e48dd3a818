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
  - {id: trail, type: uint8_t *, initial_value: nullptr}
  # A function outside the lambdas, as in a file under `includes:`.
  - id: helper
    type: std::function<uint8_t *(int)>
    initial_value: "[](int size) { static auto *memory = new uint8_t[size](); return memory; }"

esphome:
  build_flags: ["-fsanitize=address", "-DKEPT=static"]

script:
  - id: two_colours
    mode: parallel
    parameters: {ms: int}
    then:
      - delay: !lambda return ms;
      - light.turn_on: {id: blink, red: 0%, green: 100%, blue: 0%, transition_length: 0s}
      - delay: !lambda return ms;
      - light.turn_on: {id: blink, red: 100%, green: 0%, blue: 0%, transition_length: 0s}
  - id: one_colour
    mode: queued
    parameters: {red: float}
    then:
      - lambda: id(blink).turn_on().set_rgb(red, 1 - red, 0).set_transition_length(0).perform();
      - delay: 50ms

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
    - action: next_look
      variables: {back: bool}
      then:
        - tm_leds.next_look: {id: desk, back: !lambda return back;}
    - action: show_gauge
      then:
        - light.addressable_set: {id: desk, range_from: 0, range_to: 3, red: 100%, green: 50%, blue: 0%}
    - action: two_colours
      then:
        - script.execute: {id: two_colours, ms: 50}
    - action: one_colour
      then:
        - script.execute: {id: one_colour, red: 0}
        - script.execute: {id: one_colour, red: 1}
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
      - automation:
          name: Nested
          sequence:
            - repeat:
                count: 3
                then:
                  - wait_until: {condition: {lambda: return false;}, timeout: 50ms}
                  - light.turn_on: {id: blink, red: 0%, green: 100%, blue: 0%, transition_length: 0s}
                  - if:
                      condition: {lambda: return iteration < 3;}
                      then: [delay: 50ms]
                  - light.addressable_set: {id: blink, red: 100%, green: 0%, blue: 0%}
      - automation:
          name: Scripted
          sequence:
            - script.execute: {id: two_colours, ms: 50}
            - script.wait: two_colours
            - light.addressable_set: {id: blink, red: 100%, green: 0%, blue: 0%}
      - automation:
          name: Queued
          sequence:
            - script.execute: {id: one_colour, red: 0}
            - script.execute: {id: one_colour, red: 1}
            - delay: 150ms
      - lambda:
          name: Launcher
          lambda: if (!id(two_colours).is_running()) id(two_colours).execute(50);
      - automation: {name: Idle, sequence: [delay: 10s]}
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
      - addressable_lambda:
          name: Macro
          lambda: |-
            const int n = it.size();
            if (initial_run) return;
            KEPT int *age = new int[n]();
            for (int i = 0; i < n; i++) it[i] = Color(1 + age[i]++ % 200, 0, 0);
      - addressable_lambda:
          name: Helper
          lambda: |-
            const int n = it.size();
            if (initial_run) return;
            for (int i = 0; i < n; i++) it[i] = Color(1 + id(helper)(n)[i]++ % 200, 0, 0);
      - addressable_lambda:
          name: Renewed
          lambda: |-
            if (initial_run) delete[] std::exchange(id(trail), new uint8_t[it.size()]());
            for (int i = 0; i < it.size(); i++) it[i] = Color(1 + id(trail)[i]++ % 200, 0, 0);
      - addressable_lambda:
          name: Counted
          lambda: |-
            static const int n = it.size();
            std::vector<uint8_t> row(it.size(), 1 + millis() % 200);
            for (int i = 0; i < n; i++) it[i] = Color(row[i], 0, 0);
      - addressable_lambda:
          name: Ruler
          lambda: for (int i = 0; i < it.size(); i++) it[i] = Color(i, it.size(), 0);
      - addressable_lambda: {name: Climb, lambda: "it.range(0, 3) = current_color;"}
      - addressable_lambda: {name: Listen, lambda: "it.set_effect_active(false);"}
      - addressable_lambda: {name: Plain, lambda: "it.all() = current_color;"}
      - *green
      - pulse: {update_interval: 100ms, transition_length: 100ms}
