# Each name that ends in _X stands twice in the firmware: on a bare stock strip, and on ours.
# NOTE(light, word) prints an event with the light's values.
esphome:
  on_boot:
    - then:
        - light.turn_on: {id: booted_X, brightness: 60%, red: 100%, green: 40%, blue: 0%}
    - priority: -100
      then:
        - light.turn_on: {id: late_X, effect: Ramp}

.strip: &strip
  platform: STRIP
  num_leds: 6
  effects: []
  restore_mode: ALWAYS_OFF
  default_transition_length: 150ms
.ramp: &ramp
  addressable_lambda:
    name: Ramp
    lambda: for (int i = 0; i < it.size(); i++) it[i] = Color(255 - 20 * i, current_color.g, 0);
.partition: &partition
  platform: partition
  default_transition_length: 0s

.climb: &climb
  addressable_lambda: {name: Climb, lambda: "it.range(0, 3) = current_color;"}

script:
  - id: turn_blue_X
    then:
      - delay: 10ms
      - light.turn_on: {id: porch_X, red: 0%, green: 0%, blue: 100%}

light:
  - <<: *strip
    id: plain_X
    resume_effect: true
    on_turn_on: [{lambda: "NOTE(plain_X, on)"}]
    on_turn_off: [{lambda: "NOTE(plain_X, off)"}]
    on_state: [{lambda: "NOTE(plain_X, state)"}]
    effects:
      - *ramp
      - addressable_lambda: {name: Still, lambda: "it[0] = Color(0, 0, 255);"}
      - addressable_scan: {name: Scan, move_interval: 40ms, scan_width: 2}
      - addressable_color_wipe:
          name: Wipe
          add_led_interval: 40ms
          colors: [{red: 100%, green: 0%, blue: 0%, num_leds: 2}, {red: 0%, green: 0%, blue: 100%, num_leds: 1}]
      - addressable_rainbow: {name: Rainbow, speed: 0, width: 6}
      - addressable_twinkle: {name: Twinkle, twinkle_probability: 30%}
      - addressable_random_twinkle: {name: Random Twinkle, twinkle_probability: 30%}
      - addressable_fireworks: {name: Fireworks, spark_probability: 50%}
      - addressable_flicker: {name: Candle}
      - flicker: {name: Flicker, intensity: 10%}
      - random: {name: Random, update_interval: 100ms, transition_length: 50ms}
      - pulse: {name: Pulse, update_interval: 80ms, transition_length: 0s, min_brightness: 40%, max_brightness: 80%}
      - strobe:
          name: Strobe
          colors: [{red: 100%, green: 0%, blue: 0%, duration: 60ms}, {state: false, duration: 60ms}]
      - lambda:
          name: Quiet
          update_interval: 60ms
          lambda: |-
            static bool odd;
            odd = !odd;
            it.make_call().set_rgb(odd, 0, !odd).set_transition_length(0).set_publish(false).perform();
      - lambda:
          name: Once
          lambda: if (initial_run) it.turn_off().perform();
      - lambda:
          name: Handover
          lambda: it.turn_on().set_effect("Ramp").perform();
      - automation:
          name: Blink
          sequence:
            - light.addressable_set: {id: plain_X, red: 0%, green: 100%, blue: 0%}
            - delay: 60ms
            - light.addressable_set: {id: plain_X, range_from: 0, range_to: 2, red: 100%, green: 0%, blue: 0%}
            - delay: 60ms
      - automation:
          name: Dark
          sequence:
            - light.control: {id: plain_X, brightness: 0%, transition_length: 0s}
            - delay: 60ms
            - light.turn_on: {id: plain_X, brightness: 70%, transition_length: 0s}
            - delay: 60ms
  - <<: *strip
    id: booted_X
    on_turn_on: [{lambda: "NOTE(booted_X, on)"}]
    on_turn_off: [{lambda: "NOTE(booted_X, off)"}]
  - <<: *strip
    id: late_X
    restore_mode: ALWAYS_ON
    initial_state: {color_mode: RGB, brightness: 80%, red: 0%, green: 100%, blue: 0%}
    on_turn_on: [{lambda: "NOTE(late_X, on)"}]
    effects: [*ramp]
  - <<: *strip
    id: soft_X
    flash_transition_length: 80ms
    color_correct: [100%, 80%, 60%]
    on_state: [{lambda: "NOTE(soft_X, state)"}]
  - <<: *strip
    id: eager_X
    effects: [*ramp]
    on_turn_on:
      - light.turn_on: {id: eager_X, effect: Ramp}
      - lambda: NOTE(eager_X, on)
    on_turn_off: [{lambda: "NOTE(eager_X, off)"}]
  - <<: *strip
    id: stairs_X
    effects: [*climb]
    on_turn_on: [{light.turn_on: {id: stairs_X, effect: Climb}}]
  - <<: *strip
    id: shelf_X
    resume_effect: true
    on_turn_off: [{lambda: "NOTE(shelf_X, off)"}]
    effects:
      - *climb
      - network:
      - addressable_lambda: {name: Listen, lambda: "it.set_effect_active(false);"}
      - addressable_lambda: {name: Marker, lambda: "it.set_effect_active(false); it[1] = Color(0, 255, 0);"}
      - addressable_lambda:
          name: While Red
          lambda: |-
            it.set_effect_active(current_color.r == 255);
            if (it.is_effect_active()) it.range(0, 2) = Color(0, 255, 0);
  - <<: *strip
    id: porch_X
    effects:
      - automation: {name: Idle, sequence: [delay: 10s]}
      - lambda: {name: Empty, lambda: ""}
  - <<: *strip
    id: bed_X
    on_turn_off: [{light.turn_on: {id: night_X, brightness: 60%}}]
  - {<<: *partition, id: night_X, segments: [{id: bed_X, from: 0, to: 1}], default_transition_length: 100ms}
  - <<: *strip
    id: host_X
    effects:
      - addressable_lambda:
          name: Caller
          update_interval: 30ms
          lambda: |-
            it.range(0, 3) = Color(255, 0, 0);
            id(tail_X).turn_on().set_rgb(0, 0.8f, 1).set_brightness(0.7f).perform();
      - automation:
          name: Switcher
          sequence:
            - light.turn_on: {id: tail_X, red: 0%, green: 100%, blue: 0%, brightness: 100%}
            - delay: 60ms
            - light.turn_off: tail_X
            - delay: 60ms
  - {<<: *partition, id: tail_X, segments: [{id: host_X, from: 3, to: 5, reversed: true}], effects: [*ramp], default_transition_length: 1ms}
