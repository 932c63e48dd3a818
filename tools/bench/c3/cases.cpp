// Runs the firmware that device.yaml generates, and prints a line of JSON for each measurement.

#include "board.h"
#include "dearest.h"
#include "esphome/components/tm_leds/engine_stream_router.h"
#include "main.cpp"  // NOLINT(bugprone-suspicious-include): its strings are static.

using namespace esphome::tm_leds;

namespace {

constexpr uint64_t MS = 1000000;
constexpr uint64_t WINDOW_NS = 8000 * MS;
// Our guess for the rest of a pass of ESPHome's loop: the scheduler, the API, Wi-Fi and the logger.
constexpr uint32_t PASS_INSTRUCTIONS = 3000;
// And for a datagram's way through the Wi-Fi driver and lwIP.
constexpr uint32_t DATAGRAM_INSTRUCTIONS = 10000;
// The longest that ESP-IDF's allocator masks interrupts when it is in IRAM, and when it is in flash.
constexpr uint32_t IRAM_MASK_US = 23, FLASH_MASK_US = 81;
// Our guess for how often the longest comes.
constexpr board::Masks USUAL_MASKS{IRAM_MASK_US, 1};
constexpr PulseTiming HIGH_SPEED{170, 450, 600, 160000};

struct Subject {
  LedString *string;
  const char *id;
  uint32_t refill_symbols;

  Engine &engine() const { return this->string->pipeline().engine(); }
  void command(const Command &command) const { this->string->command(this->engine().parts().rest(), command); }
};

/// A hub that runs only these strings.
class Bench {
 public:
  explicit Bench(std::initializer_list<Subject> subjects, uint32_t save_interval_ms = SavePlan::NEVER)
      : subjects(subjects), hub_(SavePlan(save_interval_ms, true)) {
    for (const Subject &subject : subjects) {
      this->hub_.add_string(subject.string);
      board::set_refill(board::line(subject.id), subject.refill_symbols);
    }
  }
  ~Bench() {
    for (const Subject &subject : this->subjects) {
      board::line(subject.id).on_send = nullptr;
      subject.string->set_zones({});
      subject.command({.on = false});
    }
    this->run_for(200 * MS);
  }

  void write_frames() { this->hub_.write_frames(false); }
  void pass(bool may_sleep = true) {
    this->hub_.loop();
    board::charge(PASS_INSTRUCTIONS);
    if (may_sleep && !HighFrequencyLoopRequester::is_high_frequency())
      delay(16);
  }
  void run_until(uint64_t end_ns) {
    while (board::now_ns() < end_ns)
      this->pass();
  }
  void run_for(uint64_t ns) { this->run_until(board::now_ns() + ns); }

  std::vector<Subject> subjects;

 protected:
  Hub hub_;
};

bool is_current_frame(const PulseFrame &frame) { return frame.bytes[0] == 0xFF; }

Command effect(uint16_t number) { return {.on = true, .brightness = FULL_LEVEL, .color = WHITE, .effect = number}; }

/// The two dearest effects that move, each with its dearest settings.
Dearest dearest[2];

Command play(const Dearest &settings) {
  Command command = effect(settings.number);
  Play &play = command.play.emplace();
  for (const Rgb &color : settings.colors)
    play.colors.add(color);
  play.values[row_of("speed")] = settings.is_slow ? DEFAULT_SPEED - 1 : DEFAULT_SPEED;
  play.values[row_of("size")] = settings.size;
  play.values[row_of("spacing")] = settings.spacing;
  return command;
}

void start_effect(const Subject &subject) { subject.command(play(dearest[0])); }

void start_zones(const Subject &subject) {
  const uint16_t length = subject.engine().parts().size() / 8;
  std::array<ZonePlace, 8> places;
  for (uint16_t i = 0; i < places.size(); i++)
    places[i] = {i + 1U, {static_cast<uint16_t>(i * length), length}, i % 2 != 0};
  subject.string->set_zones(places);
  for (const ZonePlace &place : places) {
    Command command = play(dearest[place.id % 2]);
    command.brightness = level_from_byte(120 + 15 * place.id);
    subject.string->command(*subject.engine().parts().find(place.id), command);
  }
}

void start_fade(const Subject &subject, Command from) {
  subject.command(from);
  Command command = play(dearest[0]);
  command.transition_ms = WINDOW_NS / MS + 1000;
  subject.command(command);
}

void start_transition(const Subject &subject) { start_fade(subject, play(dearest[1])); }

void start_brightening(const Subject &subject) {
  Command dim = play(dearest[1]);
  dim.brightness = level_from_byte(100);
  start_fade(subject, dim);
}

/// The longest playlist, shuffled, whose looks are the two dearest effects. It fades for most of each turn.
void start_playlist(const Subject &subject) {
  Engine &engine = subject.engine();
  Playlist playlist{{.since = engine.time_at(millis()), .id = 1, .transition_ms = 900, .shuffles = 1}};
  for (size_t step = 0; step < Playlist::MAX_STEPS; step++) {
    subject.command(play(dearest[step % 2]));
    Look look = engine.parts().rest().look;
    look.join_playlist(playlist.head.id);
    const LookBytes bytes = pack(look, engine.effects());
    // 1024 ms, and one look for every part.
    playlist.steps.insert(playlist.steps.end(), {0, 4, 0, 0, 1, 0, 0, 0, 0, uint8_t(bytes.size)});
    playlist.steps.insert(playlist.steps.end(), bytes.all().begin(), bytes.all().end());
  }
  engine.set_playlist(std::move(playlist), true);
  if (!subject.string->next_look(engine.parts().rest(), Engine::Skip::NEXT, {}))
    abort();
}

void start_notify(const Subject &subject) {
  start_effect(subject);
  subject.string->set_overlay(
      subject.engine().parts().rest(),
      {.pattern = Overlay::Pattern::CHASE, .period_ms = 1000, .started_ms = millis(), .duration_ms = 60000});
}

uint32_t hash_of(const PulseFrame &frame) {
  uint32_t hash = 0;
  for (const uint8_t byte : std::span(frame.bytes, frame.size))
    hash = (hash ^ byte) * 16777619;
  return hash;
}

/// What a line has sent. A frame counts if it arrives whole, with other pixels than the last that did.
struct Tally {
  uint32_t sent, frames, late, current_changes, unlimited, pixels_hash, current_hash;
  uint64_t first_ns, last_ns, longest_idle_ns;

  void add(const board::Line &line, const PulseFrame &frame, uint64_t idle_ns) {
    const bool is_late = line.late_ns.has_value();
    const bool is_current = is_current_frame(frame);
    uint32_t &last_hash = is_current ? this->current_hash : this->pixels_hash;
    const uint32_t before = std::exchange(last_hash, is_late ? last_hash : hash_of(frame));
    this->last_ns = line.end_ns + idle_ns;
    if (this->sent++ == 0) {
      this->first_ns = this->last_ns;
      return;
    }
    this->late += is_late;
    this->frames += !is_current && last_hash != before;
    this->current_changes += is_current && last_hash != before && before != 0;
    this->longest_idle_ns = std::max(this->longest_idle_ns, idle_ns);
  }
};

void measure_rate(const char *name, void (*start)(const Subject &), std::initializer_list<Subject> subjects,
                  board::Masks masks = USUAL_MASKS) {
  Tally tallies[2]{};
  Bench bench(subjects);
  for (const Subject &subject : subjects) {
    start(subject);
    // Saving new zones holds the line on purpose, and flash writes are not in the model.
    subject.string->take_unsaved();
  }
  bench.run_for(300 * MS);

  for (size_t i = 0; i < subjects.size(); i++) {
    board::Line &line = board::line(bench.subjects[i].id);
    line.on_send = [&line, &tally = tallies[i], &output = bench.subjects[i].string->pipeline().output()](
                       const PulseFrame &frame, uint64_t idle_ns) {
      tally.add(line, frame, idle_ns);
      tally.unlimited += !output.is_limiting();
    };
  }
  const board::Counts before = board::counts;
  board::masks = masks;
  bench.run_for(WINDOW_NS);
  board::masks = {};
  const board::Counts after = board::counts;

  for (size_t i = 0; i < subjects.size(); i++) {
    const Tally &tally = tallies[i];
    const board::Line &line = board::line(bench.subjects[i].id);
    printf(R"({"kind": "rate", "case": "%s", "strings": %u, "pixels": %u, "frames": %lu, "us": %lu, )"
           R"("longest_idle_us": %lu, "unlimited": %lu, "interrupts": %lu, "powf": %lu, "allocations": %lu, )"
           R"("slow_operations": %lu, "current_changes": %lu, "sent": %lu, "late": %lu, "mask_us": %lu, )"
           R"("masks_per_s": %lu, "deadline_ns": %lu, "wait_ns": %lu})"
           "\n",
           name, subjects.size(), bench.subjects[i].engine().parts().size(), tally.frames,
           uint32_t((tally.last_ns - tally.first_ns) / 1000), uint32_t(tally.longest_idle_ns / 1000), tally.unlimited,
           line.share, after.powf - before.powf, after.allocations - before.allocations,
           after.float_operations - before.float_operations + after.long_divisions - before.long_divisions,
           tally.current_changes, tally.sent, tally.late, masks.length_us, masks.per_s, line.deadline_ns,
           line.longest_wait_ns);
  }
}

/// The most that one frame takes in two seconds, from the effect to the estimate of its draw.
uint32_t frame_instructions(const Subject &subject, const Command &command) {
  Bench bench({subject});
  subject.command(command);
  Pipeline &pipeline = subject.string->pipeline();
  uint32_t most = 0;
  for (int i = 0; i < 250; i++) {
    delay(8);
    pipeline.output().poll(micros());
    pipeline.hand_over();
    pipeline.output().driver().transmit(micros());
    const uint32_t before = board::instructions();
    subject.string->write_frame(true);
    most = std::max(most, board::instructions() - before);
  }
  return most;
}

void measure_effects(const Subject &ours, const Subject &stock) {
  const uint32_t pixels = ours.engine().parts().size();
  for (uint16_t number = 1; number <= built_in_effects().size(); number++) {
    const BuiltInEffect &built_in = built_in_effects()[number - 1];
    const Dearest worst = find_dearest(number, pixels);
    if (built_in.moves && worst.instructions > dearest[1].instructions) {
      dearest[1] = worst;
      std::ranges::sort(dearest, std::greater(), &Dearest::instructions);
    }
    const uint32_t twin = stock.string->get_effect_index(std::string(built_in.name));
    const uint32_t frame = frame_instructions(ours, effect(number));
    const uint32_t stock_frame = twin == 0 ? 0 : frame_instructions(stock, effect(twin));
    printf(R"({"kind": "effect", "name": "%s", "alone": %lu, "frame": %lu, "stock_frame": %lu, "dearest": %lu, )"
           R"("size": %u, "spacing": %u, "colors": %u})"
           "\n",
           built_in.name.data(), instructions_at_defaults(number, pixels) / pixels, frame / pixels,
           stock_frame / pixels, (worst.instructions + pixels - 1) / pixels, worst.size, worst.spacing,
           worst.colors.size());
  }
}

/// What a layout adds to a frame of one colour, and to one of the dearest effect.
void measure_layout(const char *name, const Subject &subject, const Subject &plain) {
  int32_t most = 0;
  for (const Command &command : {Command{.on = true, .color = WHITE}, play(dearest[0])})
    most = std::max<int32_t>(most, frame_instructions(subject, command) - frame_instructions(plain, command));
  const Layout &layout = subject.string->pipeline().layout();
  printf(R"({"kind": "layout", "name": "%s", "pixels": %u, "instructions": %ld, "bytes": %u})"
         "\n",
         name, layout.pixels, most,
         layout.runs.size_bytes() + layout.listed.size_bytes() + layout.batches.size_bytes());
  measure_rate(name, start_effect, {subject});
}

/// 32 knots on a zigzag of this height. With 0 it is straight, and no two pixels share a place.
Shape zigzag(uint16_t pixels, uint16_t height) {
  const uint16_t pitch = height == 0 ? UNITS_PER_PLACE : UNITS_PER_PLACE * 3 / 4, width = (pixels - 1) * pitch;
  Shape shape{0, 1, {width, height, uint16_t(width / 2), height, uint16_t(width / 2 + height)}, {}, Shape::MAX_KNOTS};
  for (uint32_t i = 0; i < Shape::MAX_KNOTS; i++) {
    const uint16_t pixel = i * (pixels - 1) / (Shape::MAX_KNOTS - 1);
    shape.knots[i] = {pixel, uint16_t(pixel * pitch), uint16_t(i % 2 * height)};
  }
  return shape;
}

Command directed(Command command, uint16_t direction, bool mirror = false) {
  Play &play = command.play.has_value() ? *command.play : command.play.emplace();
  play.values[row_of("direction")] = direction;
  play.values[row_of("mirror")] = mirror;
  play.join = {0, 500, 1};
  return command;
}

/// The most that each direction adds to a frame, of a cheap effect or a dear one. Along, it is what `mirror` adds.
void measure_directions(const char *name, const Subject &subject) {
  std::array<int32_t, 5> most;
  most.fill(INT32_MIN);
  for (const Command &command : {effect(subject.string->get_effect_index("Pulse")),
                                 effect(subject.string->get_effect_index("Rain")), play(dearest[0])}) {
    const uint32_t along = frame_instructions(subject, directed(command, 0));
    for (uint16_t direction = 0; direction < most.size(); direction++) {
      const uint32_t own = frame_instructions(subject, directed(command, direction, direction == 0));
      most[direction] = std::max<int32_t>(most[direction], own - along);
    }
  }
  printf(R"({"kind": "direction", "name": "%s", "pixels": %u, "instructions": [%ld, %ld, %ld, %ld, %ld]})"
         "\n",
         name, subject.engine().parts().size(), most[0], most[1], most[2], most[3], most[4]);
}

void measure_shapes(const Subject &subject) {
  subject.engine().set_shapes({zigzag(500, 0)});
  measure_directions("A straight path", subject);
  measure_rate("right", [](const Subject &each) { each.command(directed(play(dearest[0]), 1)); }, {subject});
  subject.engine().set_shapes({zigzag(500, 80)});
  measure_directions("A path with 32 corners", subject);
  measure_rate("outward", [](const Subject &each) { each.command(directed(play(dearest[0]), 3)); }, {subject});
  subject.engine().set_shapes({});
}

void measure_refill(uint32_t symbols) {
  const board::RefillCost cost = board::refill_cost(HIGH_SPEED, symbols);
  printf(R"({"kind": "refill", "symbols": %lu, "whole": %lu, "encoding": %lu})"
         "\n",
         symbols, cost.whole, cost.encoding);
}

// Commands come at any moment of a running effect, and every other one changes the current too.
void measure_latency(const Subject &subject) {
  Bench bench({subject});
  board::Line &line = board::line(subject.id);
  const uint64_t frame_ns = subject.string->pipeline().frame_us() * 1000ULL;
  uint64_t longest_ns = 0;
  // The packet of the full 20 mA, which the first look has.
  uint32_t current = 0xFF5294;
  for (uint32_t i = 0; i < 200; i++) {
    uint64_t shown_ns = 0;
    bool commanded = false;
    line.on_send = [&](const PulseFrame &frame, uint64_t idle_ns) {
      const uint32_t first = rgb_to_number({frame.bytes[0], frame.bytes[1], frame.bytes[2]});
      // Red alone and then green alone. A lower current is the first thing seen of a dimmer look.
      const bool carries = is_current_frame(frame) ? std::exchange(current, first) > first : frame.bytes[1] != 0;
      if (commanded && carries && shown_ns == 0)
        shown_ns = line.end_ns + idle_ns;
    };
    subject.command({.on = true,
                     .brightness = FULL_LEVEL,
                     .color = Rgb{255, 0, 0},
                     .effect = subject.string->get_effect_index("Flicker")});
    const uint64_t asked_ns = board::now_ns() + 2 * frame_ns + i * frame_ns * 7 / 200 % (2 * frame_ns);
    bench.run_until(asked_ns);
    commanded = true;
    subject.command({.brightness = level_from_byte(i % 2 == 0 ? 255 : 150), .color = Rgb{0, 255, 0}});
    while (shown_ns == 0)
      bench.pass();
    longest_ns = std::max(longest_ns, shown_ns - asked_ns);
  }
  line.on_send = nullptr;
  printf(R"({"kind": "latency", "pixels": %u, "us": %lu, "frame_us": %lu})"
         "\n",
         subject.engine().parts().size(), uint32_t(longest_ns / 1000), uint32_t(frame_ns / 1000));
}

// A save waits for every line, and the short string must not stand still for the long one's frame.
void measure_saves(const Subject &shorter, const Subject &longer) {
  Bench bench({shorter, longer}, 203);
  for (const Subject &subject : bench.subjects)
    subject.command(effect(1));
  bench.run_for(300 * MS);
  uint64_t longest_ns = 0;
  board::line(shorter.id).on_send = [&](const PulseFrame &, uint64_t idle_ns) {
    longest_ns = std::max(longest_ns, idle_ns);
  };
  const uint32_t before = board::counts.saves;
  bench.run_for(WINDOW_NS);
  printf(R"({"kind": "saves", "count": %lu, "us": %lu, "frame_us": %lu})"
         "\n",
         board::counts.saves - before, uint32_t(longest_ns / 1000), shorter.string->pipeline().frame_us());
}

/// A packet of 1440 channels for DDP, and of one universe of 510 for the others.
std::span<const uint8_t> stream_packet(Protocol protocol, uint32_t piece, uint32_t channels, uint8_t number) {
  static std::array<uint8_t, MAX_DATAGRAM_BYTES> bytes;
  const auto put16 = [](size_t at, uint32_t value) {
    bytes[at] = value >> 8;
    bytes[at + 1] = value;
  };
  std::fill_n(bytes.begin(), 126, 0);
  if (protocol == Protocol::DDP) {
    const uint32_t length = std::min<uint32_t>(1440, channels - piece * 1440);
    bytes[0] = 0x40 | (piece * 1440 + length == channels);
    put16(6, piece * 1440);
    put16(8, length);
    return {bytes.data(), 10 + length};
  }
  if (protocol == Protocol::E131) {
    memcpy(&bytes[4], "ASC-E1.17", 9);
    bytes[21] = 4;
    bytes[43] = bytes[117] = 2;
    bytes[111] = number;
    put16(113, piece + 1);
    put16(123, 511);
    return {bytes.data(), 126 + 510};
  }
  memcpy(bytes.data(), "Art-Net\0\0\x50", 10);
  bytes[14] = piece + 1;
  put16(16, 510);
  return {bytes.data(), 18 + 510};
}

void measure_stream(const Subject &subject, Protocol protocol, uint32_t per_s) {
  Bench bench({subject});
  const uint32_t pixels = subject.engine().parts().size();
  const uint32_t size = protocol == Protocol::DDP ? 1440 : 510;
  const uint16_t pieces = (3 * pixels + size - 1) / size;
  std::vector<Rgb> room(pixels);
  Stream stream(subject.engine(), subject.engine().curve().gamma);
  StreamRouter router;
  uint32_t showing = 0;
  stream.set_input(protocol, {2500, 0, 1, pieces, 510});
  stream.start(room, [&] {
    const uint32_t before = board::instructions();
    bench.write_frames();
    showing += board::instructions() - before;
  });
  router.add(&stream);

  const uint32_t count = 4 * per_s;
  const uint64_t first_ns = board::now_ns();
  const auto sent_ns = [&](uint32_t number) { return first_ns + number * (1000 * MS / per_s); };
  board::Line &line = board::line(subject.id);
  uint32_t shown = 0;
  uint64_t longest_ns = 0;
  line.on_send = [&](const PulseFrame &frame, uint64_t idle_ns) {
    if (!is_current_frame(frame) && stream.feed().shown / pieces > shown)
      longest_ns = std::max(longest_ns, line.end_ns + idle_ns - sent_ns(shown++));
  };
  uint32_t taking = 0;
  for (uint32_t number = 0; number < count; number++) {
    // The listener keeps the loop awake.
    while (board::now_ns() < sent_ns(number))
      bench.pass(false);
    for (uint32_t piece = 0; piece < pieces; piece++) {
      const auto datagram = stream_packet(protocol, piece, 3 * pixels, number);
      board::charge(DATAGRAM_INSTRUCTIONS);
      const uint32_t now_ms = millis();
      const uint32_t before = board::instructions();
      router.take(protocol, datagram, {1, 1}, now_ms);
      taking += board::instructions() - before;
      bench.pass(false);
    }
  }
  bench.run_for(200 * MS);
  line.on_send = nullptr;
  subject.engine().attach_feed(nullptr);
  printf(R"({"kind": "stream", "protocol": "%s", "pixels": %u, "per_s": %lu, "lost": %lu, "us": %lu, )"
         R"("frame_us": %lu, "instructions": %lu})"
         "\n",
         PROTOCOL_NAMES[index_of(protocol)].data(), unsigned(pixels), per_s, count - shown, uint32_t(longest_ns / 1000),
         subject.string->pipeline().frame_us(), (taking - showing) / count);
}

/// What a new string of that size takes from the heap.
uint32_t heap_bytes(uint16_t pixels, uint8_t max_zones) {
  const Pipeline &model = s500->pipeline();
  auto *line = new HostPulseLine(false);
  auto *driver = new Tm1829Driver(line, HIGH_SPEED, model.chip().min_ma);
  const uint32_t before = board::counts.allocated_bytes;
  auto *pipeline = new Pipeline(model.chip(), {}, {pixels, pixels}, max_zones, driver, new Supply(0, 0));
  auto *string = new LedString(new StringPixels(pipeline));
  string->setup();
  string->start(micros());
  string->take_second_frame();
  return board::counts.allocated_bytes - before;
}

}  // namespace

int main() {
  setup();
  // As rmt.py shares out a C3's memory: all of it for one string, and a quarter and the rest for two.
  const Subject one{s500, "s500", 96};
  const Subject longest{s2048, "s2048", 96};
  const Subject first{s500, "s500", 24};
  const Subject second{t500, "t500", 72};
  measure_effects(one, {stock, "stock", 96});

  for (const auto &[name, start] : {std::pair("effect", &start_effect),
                                    {"transition", start_transition},
                                    {"brightening", start_brightening},
                                    {"notify", start_notify}}) {
    measure_rate(name, start, {one});
    measure_rate(name, start, {longest});
    measure_rate(name, start, {first, second});
  }
  measure_rate("playlist", start_playlist, {one});
  one.engine().drop_playlist(0);
  measure_rate("zones", start_zones, {{limited_s500, "limited_s500", 96}});
  measure_rate("zones", start_zones, {{limited_s2048, "limited_s2048", 96}});
  measure_rate("zones", start_zones, {{limited_s500, "limited_s500", 24}, {limited_t500, "limited_t500", 72}});
  measure_layout("roof", {roof, "roof", 96}, one);
  measure_layout("rows", {rows, "rows", 96}, one);
  measure_layout("narrow", {narrow, "narrow", 96}, one);
  measure_layout("columns", {columns, "columns", 96}, one);
  measure_layout("spliced", {spliced, "spliced", 96}, one);
  measure_layout("scrambled", {scrambled, "scrambled", 96}, one);
  measure_layout("scrambled", {scrambled2048, "scrambled2048", 96}, longest);
  measure_directions("A matrix", {rows, "rows", 96});
  measure_directions("A matrix four pixels wide", {narrow, "narrow", 96});
  measure_rate("around", [](const Subject &each) { each.command(directed(play(dearest[0]), 4)); },
               {{rows, "rows", 96}});
  measure_shapes(one);
  measure_rate("dither", start_effect, {{dithered, "dithered", 96}});
  measure_rate("stock", [](const Subject &subject) { subject.command(effect(1)); }, {{stock, "stock", 96}});
  for (const uint32_t mask_us : {0UL, IRAM_MASK_US, FLASH_MASK_US}) {
    measure_rate("masks", start_effect, {one}, {mask_us, 10});
    measure_rate("masks", start_effect, {first, second}, {mask_us, 10});
  }
  for (const Subject &subject : {one, first, second})
    measure_refill(subject.refill_symbols);
  measure_latency(one);
  measure_latency(longest);
  measure_saves(first, {s2048, "s2048", 72});
  for (const Protocol protocol : PROTOCOLS) {
    measure_stream(one, protocol, 120);
    measure_stream(longest, protocol, 30);
  }

  const uint32_t small = heap_bytes(1000, 0);
  printf(R"({"kind": "memory", "per_1000_pixels": %lu, "per_20_zones": %lu})"
         "\n",
         heap_bytes(2000, 0) - small, heap_bytes(1000, 20) - small);
}
