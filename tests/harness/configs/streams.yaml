# The ports are fixed, so only one test at a time runs this: they share the xdist group "live".
.string: &string
  platform: tm_leds
  chipset: TM1934
  default_transition_length: 0s

ota: {platform: esphome, port: 8082}
safe_mode: {disabled: true}

power_supply:
  - {id: relay, pin: 20, keep_on_time: 0s, enable_time: 1ms}

binary_sensor:
  - {platform: template, name: relay, lambda: return id(relay).is_enabled();}

light:
  # Two DDP packets, or three universes.
  - <<: *string
    id: roof
    name: Roof
    chipset: TM1829
    speed: high
    pin: 1
    num_leds: 500
    channel_colors: BRG
    dither: true
    max_zones: 20
    max_refresh_rate: 20ms
    stream: {ddp: , e131: , artnet: , timeout: 1s}
  # It starts in the middle of a pixel, and lies across two universes.
  - <<: *string
    id: porch
    name: Porch
    pin: 2
    num_leds: 10
    channel_colors: GRB
    power_supply: relay
    max_refresh_rate: 5ms
    stream:
      ddp: {start_channel: 1502}
      e131: {universe: 300, start_channel: 501, channels_per_universe: 512}
      artnet: {universe: 300, start_channel: 501, channels_per_universe: 512}
      timeout: 20s
  - <<: *string
    id: mirror
    name: Mirror
    chipset: TM512BCE
    baud_rate: 250000
    num_leds: 10
    stream: {ddp: {start_channel: 1502}, allow_from: 127.0.0.0/30}
  - <<: *string
    id: tamed
    name: Tamed
    pin: 3
    num_leds: 10
    current_budget: 200mA
    color_correct: [100%, 100%, 50%]
    gamma_correct: 1.0
    stream: {ddp: {start_channel: 3001}, gamma_correct: 2.0}
  # Its 30 universes are more than Linux lets one socket join.
  - {<<: *string, id: wide, name: Wide, pin: 4, num_leds: 30, stream: {e131: {universe: 400, channels_per_universe: 3}}}
  - {<<: *string, id: plain, name: Plain, pin: 5, num_leds: 10, max_refresh_rate: 20ms}
