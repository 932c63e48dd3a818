#include "edge_api_commands.h"

#include "edge_api_lists.h"
#include "edge_api_playlists.h"
#include "edge_api_reports.h"
#include "edge_api_set.h"

namespace esphome::tm_leds {

namespace {

constexpr uint32_t MAX_PAINT_COLORS = 8000;
constexpr uint32_t MAX_GRADIENT_COLORS = 64;
constexpr uint32_t FULL_PROGRESS = 10000;

struct Job {
  Request &request;
  Reply &reply;
  WirePages &wire_pages;
  LedString &string;
  /// A zone, or Parts::rest() for the whole string.
  Part *light;

  Pipeline &pipeline() const { return this->string.pipeline(); }
  uint32_t size() const { return this->light->place.range.count; }
  Join join() const { return this->request.join(this->size()).value_or(Join{0, this->light->place.range.count}); }
  uint32_t period_ms() const { return this->request.maybe("period", 100, 60000).value_or(1000); }

  template <typename F>
  void paint(uint32_t start, uint32_t count, const F &color_at) const {
    this->string.paint(*this->light, {static_cast<uint16_t>(start), static_cast<uint16_t>(count)}, std::cref(color_at));
  }
};

void on_describe(const Job &job) {
  if (job.request.accept())
    write_facts(job.string, job.reply);
}

void on_gaps(const Job &job) {
  const uint32_t start = job.request.number("start", 0, job.size() - 1);
  if (job.request.accept())
    write_gaps(job.pipeline().layout(), start, job.reply);
}

void on_effects(const Job &job) { list_effects(job.request, job.pipeline().engine().effects(), job.reply); }

void on_current(const Job &job) {
  static constexpr std::string_view COLORS[] = {"red", "green", "blue"};
  Request &request = job.request;
  const Currents &currents = job.pipeline().currents();
  const bool tied = job.pipeline().wiring().tied;
  if (!currents.is_adjustable())
    request.refuse("unsupported", "current");

  PerOutput<std::optional<uint32_t>> current_ma;
  const auto read = [&](std::string_view name, bool supported, uint32_t min, uint32_t max) {
    if (!supported && request.maybe(name, 0, UINT32_MAX).has_value())
      request.refuse("unsupported", name);
    return request.maybe(name, min, max);
  };
  for (size_t color = 0; color < BYTES_PER_PIXEL; color++)
    current_ma[color] = read(COLORS[color], !tied, currents.min_ma(), currents.max_ma(color));
  if (const auto total = read("total", tied, currents.min_total_ma(), currents.max_total_ma()))
    current_ma = Currents::split(*total);
  if (request.accept())
    job.string.set_current(current_ma);
}

void on_zones(const Job &job) {
  std::array<ZonePlace, MAX_ZONES> room;
  const auto places =
      job.request.zones("table", job.size(), std::span(room).first(job.pipeline().engine().parts().slots().size()));
  if (job.request.accept())
    job.string.set_zones(places);
}

void on_shapes(const Job &job) {
  std::vector<Shape> shapes = job.request.shapes("table");
  if (!job.request.accept())
    return;
  job.pipeline().engine().set_shapes(std::move(shapes));
  job.string.report_change(Unsaved::SETTINGS);
}

void on_playlist(const Job &job) { set_playlist(job.request, job.string, *job.light); }

void on_playlists(const Job &job) {
  if (job.request.accept())
    write_playlists(job.pipeline().engine(), job.reply);
}

void on_next_look(const Job &job) { next_look(job.request, job.string, *job.light); }

void on_status(const Job &job) { job.request.accept(); }

void on_freeze(const Job &job) {
  if (job.request.accept())
    job.paint(0, 0, [](uint32_t) { return BLACK; });
}

void on_paint(const Job &job) {
  const uint32_t start = job.request.number("start", 0, job.size() - 1);
  const ColorList colors = job.request.colors("colors", 1, std::min(MAX_PAINT_COLORS, job.size() - start));
  if (job.request.accept())
    job.paint(start, colors.size(), [&](uint32_t i) { return colors[i]; });
}

void on_gradient(const Job &job) {
  const ColorList colors = job.request.colors("colors", 2, MAX_GRADIENT_COLORS);
  const Join join = job.join();
  if (!job.request.accept())
    return;
  const uint32_t steps = std::max<uint32_t>(join.length - 1, 1);
  job.paint(0, job.size(), [&](uint32_t i) {
    const uint32_t position = join.first_for(job.size(), i) * (colors.size() - 1);
    const uint32_t past = position % steps;
    Rgb color = colors[position / steps];
    if (past != 0) {
      const Rgb next = colors[position / steps + 1];
      for (size_t part = 0; part < BYTES_PER_PIXEL; part++)
        color[part] = (color[part] * (steps - past) + next[part] * past + steps / 2) / steps;
    }
    return color;
  });
}

void on_progress(const Job &job) {
  const Join join = job.join();
  const uint32_t lit =
      (job.request.number("amount", 0, FULL_PROGRESS) * join.length + FULL_PROGRESS / 2) / FULL_PROGRESS;
  const Rgb color = rgb_from_number(job.request.number("color", 0, MAX_COLOR));
  const Rgb background = rgb_from_number(job.request.maybe("background", 0, MAX_COLOR).value_or(0));
  if (job.request.accept())
    job.paint(0, job.size(), [&](uint32_t i) { return join.first_for(job.size(), i) < lit ? color : background; });
}

void on_pixels(const Job &job) {
  const uint32_t start = job.request.number("start", 0, job.size() - 1);
  if (job.request.accept())
    write_pixels(job.pipeline().engine(), *job.light, start, job.reply);
}

void on_picture(const Job &job) {
  const View &view = job.pipeline().engine();
  const uint32_t id = job.request.number("id", 1, UINT32_MAX);
  const ZonePlace &line = job.light->place;
  const uint32_t start = job.request.number("start", 0, job.size() - 1);
  bool is_shown = false;
  for (const Part &part : view.parts())
    is_shown |= part.look.picture == id && &view.parts().line_of(part, part.look.spans_string) == &line;
  if (!is_shown)
    job.request.refuse("gone", "id");
  if (job.request.accept())
    write_picture(view, line, start, job.reply);
}

void on_name(const Job &job) {
  const uint32_t id = job.request.number("saved", 1, UINT32_MAX);
  const std::optional<uint16_t> share = job.request.maybe("share", 0, FULL_LEVEL);
  if (!job.request.accept())
    return;
  job.light->look.set_saved_look(id, share);
  job.string.report_change(Unsaved::STATE);
}

void on_wire(const Job &job) { job.wire_pages.run(job.request, job.pipeline(), job.reply); }

void on_overlay(const Job &job) {
  // In the order of Overlay::Pattern, after NONE.
  static constexpr std::string_view PATTERNS[] = {"flash", "pulse", "chase", "mark", "count"};
  Request &request = job.request;
  Overlay overlay;
  overlay.pattern = static_cast<Overlay::Pattern>(request.choice("pattern", PATTERNS) + 1);
  overlay.started_ms = millis();
  overlay.duration_ms = request.number("duration", 0, HOUR_MS);
  overlay.color = rgb_from_number(request.maybe("color", 0, MAX_COLOR).value_or(MAX_COLOR));
  overlay.period_ms = job.period_ms();
  overlay.by_chips = request.maybe("chips", 0, job.light->is_zone() ? 0 : 1).value_or(0) != 0;
  overlay.join = overlay.by_chips ? Join{0, job.pipeline().layout().chips} : job.join();
  const uint32_t size = overlay.join.length;
  overlay.marked.start = request.maybe("start", 0, size - 1).value_or(0);
  overlay.marked.count = request.maybe("count", 1, size - overlay.marked.start).value_or(1);
  if (request.accept())
    job.string.set_overlay(*job.light, overlay.duration_ms == 0 ? Overlay{} : overlay);
}

void on_probe(const Job &job) {
  if (job.pipeline().dmx() == nullptr) {
    job.request.refuse("unsupported", "channel");
    return;
  }
  const uint16_t max_channel = job.pipeline().dmx()->bus().timing().max_channel;
  Probe probe;
  probe.first_channel = job.request.number("channel", 1, max_channel);
  probe.last_channel = job.request.maybe("last", probe.first_channel, max_channel).value_or(0);
  probe.period_ms = job.period_ms();
  probe.duration_ms = job.request.number("duration", 0, DAY_MS);
  if (job.request.accept())
    job.string.set_probe(probe);
}

#ifdef USE_TM_LEDS_STREAM
void on_stream(const Job &job) {
  const auto allow = job.request.maybe("allow", 0, 1);
  Stream *stream = job.string.stream();
  if (stream == nullptr) {
    job.request.refuse("unsupported", "stream");
    return;
  }
  if (!job.request.accept())
    return;
  if (allow.has_value()) {
    stream->set_allowed(*allow != 0);
    job.string.report_change(Unsaved::SETTINGS);
    return;
  }
  job.reply.open(nullptr, '{');
  job.reply.number("shown", stream->feed().shown);
  job.reply.number("dropped", stream->feed().dropped);
  job.reply.number("malformed", stream->malformed());
  job.reply.close('}');
}
#endif

enum class Reach : uint8_t {
  STRING,
  /// It reads the string or a zone.
  LIGHT,
  /// It changes the string or a zone, and may be an entry of a `set`.
  ENTRY,
};

struct Verb {
  std::string_view name;
  void (*run)(const Job &);
  Reach reach;
};

constexpr Verb VERBS[] = {
    {"describe", on_describe, Reach::STRING},
    {"current", on_current, Reach::STRING},
    {"zones", on_zones, Reach::STRING},
    {"paint", on_paint, Reach::ENTRY},
    {"gradient", on_gradient, Reach::ENTRY},
    {"progress", on_progress, Reach::ENTRY},
    {"pixels", on_pixels, Reach::LIGHT},
    {"picture", on_picture, Reach::LIGHT},
    {"name", on_name, Reach::ENTRY},
    {"wire", on_wire, Reach::STRING},
    {"overlay", on_overlay, Reach::ENTRY},
    {"probe", on_probe, Reach::STRING},
    {"effects", on_effects, Reach::STRING},
    {"gaps", on_gaps, Reach::STRING},
    {"shapes", on_shapes, Reach::STRING},
    {"status", on_status, Reach::STRING},
    {"freeze", on_freeze, Reach::ENTRY},
    {"playlist", on_playlist, Reach::ENTRY},
    {"playlists", on_playlists, Reach::STRING},
    {"next_look", on_next_look, Reach::ENTRY},
#ifdef USE_TM_LEDS_STREAM
    {"stream", on_stream, Reach::STRING},
#endif
};

/// Carries a request out, or adds it to the orders.
void run(Job job, Orders &orders, Reach least_reach) {
  Request &request = job.request;
  const Verb *verb = std::ranges::find(VERBS, request.verb(), &Verb::name);
  if (is_order(request.verb())) {
    orders.add(request);
  } else if (verb == std::end(VERBS) || verb->reach < least_reach) {
    request.refuse("syntax", "");
  } else {
    Part *part = verb->reach == Reach::STRING ? nullptr : read_part(request, job.pipeline().engine().parts());
    job.light = part == nullptr ? job.light : part;
    verb->run(job);
  }
}

/// The entries that a `set` has left out, and why it left out the first.
struct LeftOut {
  uint32_t entries{0};
  Refusal first;
};

LeftOut run_set(const Job &job) {
  static constexpr ptrdiff_t MOST_ENTRIES = 2 + MAX_ZONES;
  std::string_view body = job.request.body();
  job.request.share_fields();
  if (body.empty() || std::ranges::count(body, ';') >= MOST_ENTRIES)
    job.request.refuse("range", "entries", 1, MOST_ENTRIES);
  LeftOut left_out;
  if (!job.request.accept())
    return left_out;
  Orders orders(job.string);
  for (size_t index = 0; !body.empty(); index++) {
    Request entry(split_off(body, ';'), &job.request);
    run({entry, job.reply, job.wire_pages, job.string, job.light}, orders, Reach::ENTRY);
    if (entry.is_refused() && left_out.entries == 0)
      left_out.first = entry.refusal();
    left_out.entries |= uint32_t{entry.is_refused()} << index;
  }
  orders.carry_out(&job.request);
  return left_out;
}

void run_alone(const Job &job) {
  Orders orders(job.string);
  run(job, orders, Reach::STRING);
  orders.carry_out(nullptr);
}

}  // namespace

void run_command(std::span<LedString *const> strings, WirePages &wire_pages, Request &request, Reply &reply,
                 const std::function<void()> &send_frames, bool with_status) {
  const std::string_view verb = request.verb();
  const bool is_known = verb == "set" || is_order(verb) || std::ranges::count(VERBS, verb, &Verb::name) != 0;
  if (!is_known || strings.empty()) {
    request.refuse("syntax", "");
    return;
  }
  const uint32_t index = request.number("string", 0, strings.size() - 1);
  LedString &string = *strings[index];
  if (!string.has_memory() && verb != "describe" && verb != "effects" && verb != "gaps")
    request.refuse("failed", "string");
  const Job job{request, reply, wire_pages, string, &string.pipeline().engine().parts().rest()};
  LeftOut left_out;
  if (verb == "set") {
    left_out = run_set(job);
  } else {
    run_alone(job);
  }
  send_frames();
  if (request.is_refused() || reply.size() != 0)
    return;
  reply.open(nullptr, '{');
  if (with_status)
    write_status(string, index, request.has_snapshots(), reply);
  if (left_out.entries != 0) {
    reply.open("refused", '{');
    reply.number("entries", left_out.entries);
    write_refusal(left_out.first, reply);
    reply.close('}');
  }
  reply.close('}');
}

void run_clock(Request &request, std::span<LedString *const> strings, Reply &reply) {
  const auto at_ms = request.maybe("at", 0, UINT32_MAX);
  const auto time = request.maybe_wide("time", LATEST_TIME);
  if (at_ms.has_value() != time.has_value())
    request.refuse("syntax", at_ms.has_value() ? "time" : "at");
  if (!request.accept())
    return;
  const uint32_t now_ms = millis();
  for (LedString *string : strings) {
    if (at_ms.has_value() && time.has_value() &&
        string->pipeline().engine().set_clock(*time + static_cast<int32_t>(now_ms - *at_ms), now_ms))
      string->report_change(Unsaved::STATE);
  }
  reply.open(nullptr, '{');
  reply.number("ms", now_ms);
  reply.close('}');
}

}  // namespace esphome::tm_leds
