// Runs the ESP32's RMT line against the stand-in. test_rmt_line.py gives the mode and its numbers.

#include <esp_timer.h>

#include <algorithm>
#include <map>
#include <memory>
#include <string_view>
#include <utility>

#include "rmt_stand_in.h"
#include "support.h"
#include "wire_driver_pulse.h"
#include "wire_line_rmt.h"

using namespace esphome::tm_leds;

static constexpr PulseTiming TIMING{300, 800, 1200, 160000};
// TIMING at 80 MHz, worked out by hand.
static constexpr uint32_t ZERO = 0x8000 | 24 | 72 << 16;
static constexpr uint32_t ONE = 0x8000 | 64 | 32 << 16;
static constexpr uint32_t RESET = 6400 | 6400 << 16;

static bool is_awake = false;

static const char *name_of(Problem problem) {
  static constexpr const char *NAMES[] = {"none", "memory", "start", "send", "stalled"};
  return NAMES[static_cast<int>(problem)];
}

static RmtChannelConfig config_of(bool invert, uint32_t symbols, bool dma = false, bool stops_itself = true) {
  return {4, invert, static_cast<uint16_t>(symbols), dma, 3, stops_itself, [] { is_awake = true; }};
}

static std::vector<uint32_t> symbols_of(const PulseFrame &frame) {
  std::vector<uint32_t> symbols;
  for (size_t bit = 0; bit < frame.total * 8; bit++)
    symbols.push_back((frame.bytes[bit / 8 % frame.size] << bit % 8 & 0x80) != 0 ? ONE : ZERO);
  symbols.push_back(RESET);
  return symbols;
}

static size_t hasty_encoder(const void *data, size_t size, size_t written, size_t free, rmt_symbol_word_t *symbols,
                            bool *done, void *) {
  if (free < 8)
    return 0;
  for (size_t bit = 0; bit < 8; bit++)
    symbols[bit].val = (static_cast<const uint8_t *>(data)[written / 8] << bit & 0x80) != 0 ? ONE : ZERO;
  *done = written / 8 + 1 == size;
  return 8;
}

/// Prints how many frames were sent, and how many arrived other than whole.
static void sweep(bool hasty, std::span<char *> memory_sizes) {
  size_t frames = 0;
  size_t damaged = 0;
  for (const char *symbols : memory_sizes) {
    rmt = {};
    const bool dma = atoi(symbols) > 512;
    RmtChannel channel(config_of(false, atoi(symbols), dma, !dma));
    RmtLine line(&channel);
    require(line.start(TIMING), "the channel did not start");
    if (hasty)
      rmt.encoders.back().callback = hasty_encoder;
    for (size_t pixels = 1; pixels <= 300; pixels++) {
      const auto bytes = test_frame(0, pixels, pixels);
      const auto packets = test_frame(0, 16, pixels);
      std::vector<PulseFrame> kinds{{bytes.data(), bytes.size(), bytes.size()}};
      if (!hasty)
        kinds.push_back({packets.data(), packets.size(), bytes.size()});
      for (const PulseFrame &frame : kinds) {
        auto expected = symbols_of(frame);
        if (hasty)
          expected.pop_back();
        require(line.send(frame, {}) && line.busy(), "the line is not busy with its frame");
        damaged += rmt.channels[0].finish() != expected;
        require(hasty || (!line.busy() && !line.was_late()), "the line stayed busy, or took itself for late");
        frames++;
      }
    }
  }
  printf("%zu %zu\n", frames, damaged);
}

/// A driver under a main loop like ESPHome's, which sleeps while nothing is pending.
class Rig {
 public:
  /// The chip, the clock, the four timings, the pixels, the memory's symbols, whether that is DMA's, and whether
  /// the channel stops itself. A TM1934 has a backup line.
  explicit Rig(std::span<char *> arguments) {
    const auto number = [arguments](size_t index) -> uint32_t { return atoi(arguments[index]); };
    rmt = {};
    rmt.clock_hz = number(1);
    const bool is_tm1829 = std::string_view(arguments[0]) == "TM1829";
    const PulseTiming timing{number(2), number(3), number(4), number(5)};
    this->reset_ps_ = timing.reset_ns * 1000ULL;
    for (int i = is_tm1829; i < 2; i++)
      this->channels_.emplace_back(config_of(is_tm1829, number(7), number(8) != 0, number(9) != 0));
    this->line_ = RmtLine(&this->channels_[0], is_tm1829 ? nullptr : &this->channels_[1]);
    this->driver = is_tm1829 ? std::make_unique<Tm1829Driver>(&this->line_, timing, 10)
                             : std::make_unique<PulseDriver>(&this->line_, timing);
    this->buffer_.resize(Driver::LEAD_BYTES + 3 * number(6));
    this->driver->set_frame(std::span(this->buffer_).subspan(Driver::LEAD_BYTES));
    this->driver->load({20000, 20000, 20000});
    this->driver->start(now_us());
  }

  static uint32_t now_us() { return esp_timer_get_time(); }

  /// Returns once the frame is loaded.
  void show(uint32_t number, uint32_t ma) {
    const uint64_t asked_ps = rmt.now_ps;
    for (this->driver->poll(now_us()); !this->driver->can_load(); this->driver->poll(now_us())) {
      require(rmt.now_ps - asked_ps < 5000000 * US_PS, "the driver takes no new frame");
      this->driver->transmit(now_us());
      rmt.pass(PASS_PS);
    }
    std::ranges::copy(test_frame(Driver::LEAD_BYTES, this->buffer_.size() / 3 - 1, number), this->buffer_.begin());
    this->driver->load({ma * 1000, ma * 1000, ma * 1000});
  }

  void run_for(uint64_t duration_us) {
    for (const uint64_t end_ps = rmt.now_ps + duration_us * US_PS; rmt.now_ps < end_ps;) {
      is_awake = false;
      this->driver->poll(now_us());
      this->driver->transmit(now_us());
      const uint64_t wake_ps = std::min(end_ps, rmt.now_ps + SLEEP_PS);
      do {
        rmt.pass(PASS_PS);
      } while (!is_awake && !this->driver->pending() && rmt.now_ps < wake_ps);
    }
  }

  /// When the last bit ended. Fails if a frame has followed another with no reset between them.
  uint64_t last_bit_ps() const {
    uint64_t last_ps = 0;
    for (const StandInChannel &channel : rmt.channels) {
      uint64_t time_ps = 0;
      for (const Burst &burst : channel.bursts) {
        require(burst.start_ps >= time_ps + this->reset_ps_, "a frame began with no reset before it");
        const size_t bits = std::ranges::count_if(burst.symbols, [](uint32_t each) { return (each & 0x8000) != 0; });
        time_ps = burst.start_ps + bits * (duration_ps(burst.symbols[0]) + duration_ps(burst.symbols[0] >> 16));
      }
      last_ps = std::max(last_ps, time_ps);
    }
    return last_ps;
  }

  std::unique_ptr<Driver> driver;

 protected:
  static constexpr uint64_t PASS_PS = 20 * US_PS;
  static constexpr uint64_t SLEEP_PS = 16000 * US_PS;

  std::deque<RmtChannel> channels_;
  RmtLine line_{nullptr};
  std::vector<uint8_t> buffer_;
  uint64_t reset_ps_;
};

static void print_vcd(const RmtStandIn &run) {
  std::multimap<uint64_t, std::pair<bool, char>> edges;
  char signal = '!';
  for (const StandInChannel &channel : run.channels) {
    const bool idle = channel.config.flags.invert_out;
    edges.insert({0, {idle, signal}});
    for (const Burst &burst : channel.bursts) {
      uint64_t time_ps = burst.start_ps;
      for (const uint32_t symbol : burst.symbols) {
        for (const uint32_t half : {symbol & 0xFFFF, symbol >> 16}) {
          edges.insert({time_ps, {(half >> 15) != idle, signal}});
          time_ps += duration_ps(half);
        }
      }
    }
    signal++;
  }
  print_vcd_header(run.channels.size() == 2);
  for (const auto &[time_ps, edge] : edges)
    printf("#%lu\n%d%c\n", time_ps, edge.first, edge.second);
  printf("#%lu\n", run.now_ps + 1000 * US_PS);
}

/// Prints a VCD of a driver that starts, then shows frames 1 and 2, at 20 mA and then 41 mA.
static void trace(Rig &&rig) {
  rig.show(1, 20);
  rig.show(2, 41);
  rig.run_for(30000);
  print_vcd(rmt);
}

/// Changes a string to frame 2 at `ma` and leaves it still, many times over. Each time interrupts are masked
/// once, `step_us` later than before. Of the runs that send the same symbols, it prints the one that takes longest.
static void delay(uint32_t length_us, uint32_t step_us, uint32_t ma, std::span<char *> arguments) {
  struct Outcome {
    int64_t took_ps{INT64_MIN};
    RmtStandIn run;
  };
  // By the frames counted as late, where the mask began, and the symbols.
  std::map<std::tuple<uint32_t, std::string_view, std::vector<uint32_t>>, Outcome> outcomes;
  for (uint32_t offset_us = 1;; offset_us += step_us) {
    Rig rig(arguments);
    const uint32_t frame_us = rig.driver->frame_us();
    if (offset_us > 3 * frame_us)
      break;
    rig.show(1, 20);
    rig.show(2, ma);
    rmt.mask_start_ps = rmt.now_ps + offset_us * US_PS;
    rmt.mask_length_ps = length_us * US_PS;
    rig.run_for(7 * frame_us + length_us);

    std::vector<uint32_t> symbols;
    for (const StandInChannel &channel : rmt.channels) {
      for (const Burst &burst : channel.bursts)
        symbols.insert(symbols.end(), burst.symbols.begin(), burst.symbols.end());
    }
    const char *place = rmt.masked_after_start ? "starting" : rmt.masked_before_start ? "before" : "sending";
    Outcome &outcome = outcomes[{rig.driver->watch().late_frames(), place, symbols}];
    if (const int64_t took_ps = rig.last_bit_ps() - rmt.mask_start_ps; took_ps > outcome.took_ps)
      outcome = {took_ps, rmt};
  }
  for (const auto &[key, outcome] : outcomes) {
    const uint64_t mask_end_ps = outcome.run.mask_start_ps + outcome.run.mask_length_ps;
    printf("run %u %s %lu\n", std::get<0>(key), std::get<1>(key).data(), mask_end_ps / 1000);
    print_vcd(outcome.run);
  }
}

/// Prints a VCD of frames 1 to 3 while no frame gets through whole, and of the time after that.
static void storm(Rig &&rig) {
  rmt.mask_length_ps = 200 * US_PS;
  rmt.mask_period_ps = 1000 * US_PS;
  for (const uint32_t number : {1, 2, 3}) {
    rig.show(number, 20);
    rig.run_for(20000);
  }
  rmt.mask_length_ps = 0;
  rig.run_for(50000);
  print_vcd(rmt);
}

/// Frame 2 never starts, that many times. Prints each problem that the driver has in turn, and a VCD.
static void hang(int times, Rig &&rig) {
  rig.show(1, 20);
  rig.show(2, 20);
  rmt.hangs = times * rmt.channels.size();
  Problem problem = Problem::NONE;
  for (uint32_t ms = 0; ms < 4000; ms++) {
    rig.run_for(1000);
    if (std::exchange(problem, rig.driver->watch().problem()) != rig.driver->watch().problem())
      printf("%s:%u ", name_of(problem), ms);
  }
  puts("");
  print_vcd(rmt);
}

/// Prints the driver's problem after the given call to ESP-IDF has failed, and again two seconds on.
static void fail(int call) {
  rmt.failing_call = call;
  RmtChannel channel(config_of(false, 48));
  RmtLine line(&channel);
  PulseDriver driver(&line, TIMING);
  const auto buffer = test_frame(Driver::LEAD_BYTES, 1, 0);
  driver.set_frame(std::span(buffer).subspan(Driver::LEAD_BYTES));
  driver.start(0);
  for (const uint32_t now_us : {5000, 7000, 2007000}) {
    driver.poll(now_us);
    driver.transmit(now_us);
    puts(name_of(driver.watch().problem()));
  }
}

int main(int count, char **arguments) {
  const std::string_view mode = arguments[1];
  const std::span<char *> rest(arguments + 2, count - 2);
  if (mode == "trace") {
    trace(Rig(rest));
  } else if (mode == "delay") {
    delay(atoi(rest[0]), atoi(rest[1]), atoi(rest[2]), rest.subspan(3));
  } else if (mode == "storm") {
    storm(Rig(rest));
  } else if (mode == "hang") {
    hang(atoi(rest[0]), Rig(rest.subspan(1)));
  } else if (mode == "fail") {
    fail(atoi(rest[0]));
  } else {
    sweep(mode == "hasty", rest);
  }
}
