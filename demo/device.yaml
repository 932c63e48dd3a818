# The demo's lights. tools/firmware.py adds `host:`, `api:`, `logger:` and the component.
esphome:
  name: house
  friendly_name: House
  includes: ["loopback.h"]
  # Short sleeps fit between frames; with the default, the loop would spin instead.
  loop_interval: 2ms

host:
  mac_address: "06:00:00:00:18:29"

light:
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1829
    pin: 16
    num_leds: 150
    resume_effect: true
    channel_colors: BRG
    current: 20mA
    max_current: 30mA
    supply_voltage: 12V
    current_budget: 5A
    # The card shows 10 frames/s; the wire's own limit would only add work.
    max_refresh_rate: 40ms
    effects: &effects
      - addressable_rainbow:
          name: Rainbow
          speed: 8
          width: 75
      - addressable_scan:
          name: Scan
          move_interval: 60ms
          scan_width: 5
      - addressable_twinkle:
          name: Twinkle
          twinkle_probability: 45%
          progress_interval: 12ms
      - addressable_random_twinkle:
          name: Confetti
          twinkle_probability: 90%
      - addressable_color_wipe:
          name: Candy
          add_led_interval: 120ms
          colors:
            - {red: 100%, green: 0%, blue: 10%, num_leds: 5}
            - {red: 100%, green: 90%, blue: 80%, num_leds: 5}
      - addressable_fireworks:
          name: Fireworks
          spark_probability: 30%
          use_random_color: true
      - addressable_flicker:
          name: Candle
          intensity: 8%
      - addressable_lambda:
          name: Aurora
          update_interval: 40ms
          lambda: |-
            const float time_s = millis() / 1000.0f;
            for (int pixel = 0; pixel < it.size(); pixel++) {
              const float violet = 0.5f + 0.5f * sinf(pixel * 0.07f + time_s * 0.6f);
              const float level = 205 + 50 * sinf(pixel * 0.19f - time_s * 1.3f);
              it[pixel] = Color(level * violet * violet * 0.8f, level * (1 - violet * 0.8f),
                                level * (0.55f + violet * 0.45f));
            }
  - platform: tm_leds
    id: stairs
    name: Stairs
    chipset: TM1934
    pin: 17
    num_leds: 100
    resume_effect: true
    supply_voltage: 5V
    current_budget: 3A
    max_refresh_rate: 40ms
    effects: *effects
  - platform: tm_leds
    id: facade
    name: Facade
    chipset: TM512BCE
    baud_rate: 250000
    num_leds: 150
    resume_effect: true
    rext: 2kOhm
    supply_voltage: 24V
    current_budget: 6A
    max_refresh_rate: 40ms
    effects: *effects
