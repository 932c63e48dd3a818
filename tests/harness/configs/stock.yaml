# ESPHome's own light features on our strings. With no gamma, bytes are those on the wire.
.plain: &plain
  platform: tm_leds
  chipset: TM1934
  num_leds: 8
  gamma_correct: 1.0
  default_transition_length: 0s
.counter: &counter
  # Each run shows its own number, so a run that was never sent leaves a hole in the sequence.
  addressable_lambda:
    name: Counter
    update_interval: 0ms
    lambda: |-
      static uint16_t runs = 0;
      runs++;
      it.all() = Color(1, runs >> 8, runs & 0xFF);

power_supply:
  - id: relay
    pin: 40
    enable_time: 0ms
    keep_on_time: 200ms

globals:
  - {id: passes, type: int}

esphome:
  on_loop:
    - lambda: id(passes)++;

sensor:
  - platform: template
    name: Loop passes
    update_interval: 500ms
    force_update: true
    lambda: return std::exchange(id(passes), 0);

binary_sensor:
  - platform: template
    name: Relay
    lambda: return id(relay).is_enabled();

api:
  actions:
    - action: write_white
      then:
        - lambda: |-
            auto *pixels = static_cast<light::AddressableLight *>(id(parent).get_output());
            pixels->all() = Color(255, 255, 254);
            pixels->schedule_show();
    - action: set_range
      then:
        - light.addressable_set: {id: parent, range_from: 2, range_to: 3, red: 100%, green: 0%, blue: 100%}

light:
  - <<: *plain
    id: parent
    name: parent
    chipset: TM1829
    pin: 1
    max_refresh_rate: 5ms
    effects:
      - addressable_lambda:
          name: White
          lambda: it.all() = Color(255, 255, 254);
      - addressable_lambda:
          name: Ramp
          lambda: for (int i = 0; i < it.size(); i++) it[i] = Color(10 * i, current_color.g, 0);
      - addressable_lambda:
          name: Shift
          update_interval: 20ms
          lambda: |-
            if (initial_run) {
              it.all() = Color::BLACK;
              it[0] = Color(200, 100, 7);
            } else {
              Color last = it[it.size() - 1].get();
              it.shift_right(1);
              it[0] = last;
            }
      - lambda:
          name: Call
          update_interval: 50ms
          lambda: id(parent).make_call().set_rgb(0, 0, 1).set_transition_length(0).perform();
      - automation:
          name: Sequence
          sequence:
            - light.addressable_set: {id: parent, red: 0%, green: 100%, blue: 0%}
            - delay: 50ms
      - strobe:
      - random: {update_interval: 100ms, transition_length: 50ms}
  - {<<: *plain, id: second, name: second, pin: 2}
  - platform: partition
    name: Across
    gamma_correct: 1.0
    default_transition_length: 0s
    segments:
      - {id: parent, from: 6, to: 7}
      - {id: second, from: 0, to: 2, reversed: true}
    effects:
      - addressable_lambda:
          name: Ramp
          lambda: for (int i = 0; i < it.size(); i++) it[i] = Color(10 + 10 * i, 0, 0);
  - {<<: *plain, id: limited, name: limited, chipset: TM1829, pin: 8, current_budget: 200mA}
  - platform: partition
    name: Greedy
    default_transition_length: 0s
    segments:
      - {id: limited, from: 0, to: 7}
  - {<<: *plain, id: corrected, name: corrected, pin: 3, color_correct: [100%, 50%, 25%]}
  - {<<: *plain, id: powered, name: powered, pin: 4, power_supply: relay}
  - {<<: *plain, id: capped, name: capped, pin: 5, max_refresh_rate: 50ms, effects: [*counter]}
  - {<<: *plain, id: tm1829, name: tm1829, chipset: TM1829, pin: 6, num_leds: 100, effects: [*counter]}
  - {<<: *plain, id: tm1934, name: tm1934, pin: 7, num_leds: 100, effects: [*counter]}
  - {<<: *plain, id: tm512bce, name: tm512bce, chipset: TM512BCE, baud_rate: 250000, effects: [*counter]}
