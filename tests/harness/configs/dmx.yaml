# DMX rates, addresses and buses.
.dmx: &dmx
  platform: tm_leds
  chipset: TM512BCE
  baud_rate: 250000
  num_leds: 1
  default_transition_length: 0s

light:
  - {<<: *dmx, id: rate_200, name: rate_200, baud_rate: 200000}
  - {<<: *dmx, id: rate_250, name: rate_250, baud_rate: 250000}
  - {<<: *dmx, id: rate_333, name: rate_333, baud_rate: 333333}
  - {<<: *dmx, id: rate_500, name: rate_500, baud_rate: 500000}
  - {<<: *dmx, id: rate_1000, name: rate_1000, baud_rate: 1000000}
  - {<<: *dmx, id: longest, name: longest, baud_rate: 1000000, num_leds: 1365, start_channel: 2, max_zones: 20}
  - {<<: *dmx, id: stepped, name: stepped, num_leds: 3, start_channel: 5, channel_step: 4, refresh_interval: 250ms}
  - {<<: *dmx, id: near, name: near, uart_id: bus, num_leds: 2, enable_pin: 4}
  - {<<: *dmx, id: far, name: far, uart_id: bus, num_leds: 3, start_channel: 100}
