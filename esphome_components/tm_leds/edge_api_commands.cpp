#include "edge_api_commands.h"

#include "edge_api_looks.h"
#include "edge_api_reports.h"

namespace esphome::tm_leds {

namespace {

constexpr uint32_t MAX_PAINT_COLORS = 8000;
constexpr uint32_t MAX_GRADIENT_COLORS = 64;
constexpr uint32_t FULL_PROGRESS = 10000;

struct Order {
  Request &request;
  Reply &reply;
  WirePages &wire_pages;
  LedString &string;
  /// A zone, or the rest to stand for the whole string.
  Part *light;

  Pipeline &pipeline() const { return this->string.pipeline(); }
  uint32_t size() const { return this->light->place.range.count; }
  uint32_t period_ms() const { return this->request.maybe("period", 100, 60000).value_or(1000); }

  template <typename ColorAt>
  void paint(uint32_t start, uint32_t count, ColorAt color_at) const {
    this->string.paint(*this->light, {static_cast<uint16_t>(start), static_cast<uint16_t>(count)}, color_at);
  }
};

void on_describe(const Order &order) {
  if (order.request.accept())
    write_facts(order.string, order.reply);
}

void on_light(const Order &order) {
  Request &request = order.request;
  const Effects &effects = order.pipeline().engine().effects();
  const bool on = request.number("on", 0, 1) != 0;
  const auto brightness = request.maybe("brightness", 1, 255);
  const auto kelvin = request.maybe("kelvin", 1000, 12000);
  const auto effect = request.maybe("effect", 0, effects.size() - 1);
  const auto transition_ms = request.maybe("transition", 0, DAY_MS);
  const auto color = request.maybe("color", 0, MAX_COLOR);
  if (color.has_value() && order.pipeline().wiring().tied)
    request.refuse("unsupported", "color");
  if (kelvin.has_value() && !color.has_value())
    request.refuse("syntax", "color");
  if (order.light->is_zone() && !effects[effect.value_or(0)].for_zones)
    request.refuse("unsupported", "effect");
  if (!request.accept())
    return;

  Command command{.on = on, .kelvin = static_cast<uint16_t>(kelvin.value_or(0))};
  if (on && brightness.has_value())
    command.brightness = level_from_byte(*brightness);
  if (on && color.has_value())
    command.color = at_full_strength(rgb_from_number(*color));
  if (on)
    command.effect = effect;
  command.resumes_effect = order.string.resumes_effect() && !command.sets_values();
  // As in ESPHome, an effect starts at once unless a transition is asked for.
  const uint16_t running =
      (order.light->is_zone() ? order.light->look : order.pipeline().engine().summary().look).effect;
  const bool starts_effect = command.effect.value_or(0) != 0 && command.effect != running;
  command.transition_ms = transition_ms.value_or(starts_effect ? 0 : order.string.get_default_transition_length());
  order.string.command(*order.light, command);
}

void on_play(const Order &order) { run_play(order.request, order.string, *order.light); }

void on_effects(const Order &order) { list_effects(order.request, order.pipeline().engine().effects(), order.reply); }

void on_current(const Order &order) {
  static constexpr std::string_view COLORS[] = {"red", "green", "blue"};
  Request &request = order.request;
  const Currents &currents = order.pipeline().currents();
  const bool tied = order.pipeline().wiring().tied;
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
    order.string.set_current(current_ma);
}

void on_zones(const Order &order) {
  std::array<ZonePlace, MAX_ZONES> room;
  const auto places = order.request.zones("table", order.size(),
                                          std::span(room).first(order.pipeline().engine().parts().slots().size()));
  if (order.request.accept())
    order.string.set_zones(places);
}

void on_paint(const Order &order) {
  const uint32_t start = order.request.number("start", 0, order.size() - 1);
  const ColorList colors = order.request.colors("colors", 1, std::min(MAX_PAINT_COLORS, order.size() - start));
  if (order.request.accept())
    order.paint(start, colors.size(), [&](uint32_t i) { return colors[i]; });
}

void on_gradient(const Order &order) {
  const ColorList colors = order.request.colors("colors", 2, MAX_GRADIENT_COLORS);
  if (!order.request.accept())
    return;
  const uint32_t steps = std::max<uint32_t>(order.size() - 1, 1);
  order.paint(0, order.size(), [&](uint32_t i) {
    const uint32_t position = i * (colors.size() - 1);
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

void on_progress(const Order &order) {
  const uint32_t lit =
      (order.request.number("amount", 0, FULL_PROGRESS) * order.size() + FULL_PROGRESS / 2) / FULL_PROGRESS;
  const Rgb color = rgb_from_number(order.request.number("color", 0, MAX_COLOR));
  const Rgb background = rgb_from_number(order.request.maybe("background", 0, MAX_COLOR).value_or(0));
  if (order.request.accept())
    order.paint(0, order.size(), [&](uint32_t i) { return i < lit ? color : background; });
}

void on_pixels(const Order &order) {
  const uint32_t start = order.request.number("start", 0, order.size() - 1);
  if (order.request.accept())
    write_pixels(order.pipeline().engine(), *order.light, start, order.reply);
}

void on_wire(const Order &order) { order.wire_pages.run(order.request, order.pipeline(), order.reply); }

void on_overlay(const Order &order) {
  // In the order of Overlay::Pattern, after NONE.
  static constexpr std::string_view PATTERNS[] = {"flash", "pulse", "chase", "mark", "count"};
  Request &request = order.request;
  Overlay overlay;
  overlay.pattern = static_cast<Overlay::Pattern>(request.choice("pattern", PATTERNS) + 1);
  overlay.started_ms = millis();
  overlay.duration_ms = request.number("duration", 0, HOUR_MS);
  overlay.color = rgb_from_number(request.maybe("color", 0, MAX_COLOR).value_or(MAX_COLOR));
  overlay.period_ms = order.period_ms();
  overlay.marked.start = request.maybe("start", 0, order.size() - 1).value_or(0);
  overlay.marked.count = request.maybe("count", 1, order.size() - overlay.marked.start).value_or(1);
  if (request.accept())
    order.string.set_overlay(*order.light, overlay.duration_ms == 0 ? Overlay{} : overlay);
}

void on_probe(const Order &order) {
  if (order.pipeline().dmx() == nullptr) {
    order.request.refuse("unsupported", "channel");
    return;
  }
  const uint16_t max_channel = order.pipeline().dmx()->bus().timing().max_channel;
  Probe probe;
  probe.first_channel = order.request.number("channel", 1, max_channel);
  probe.last_channel = order.request.maybe("last", probe.first_channel, max_channel).value_or(0);
  probe.period_ms = order.period_ms();
  probe.duration_ms = order.request.number("duration", 0, DAY_MS);
  if (order.request.accept())
    order.string.set_probe(probe);
}

#ifdef USE_TM_LEDS_STREAM
void on_stream(const Order &order) {
  const auto allow = order.request.maybe("allow", 0, 1);
  Stream *stream = order.string.stream();
  if (stream == nullptr) {
    order.request.refuse("unsupported", "stream");
    return;
  }
  if (!order.request.accept())
    return;
  if (allow.has_value()) {
    stream->set_allowed(*allow != 0);
    order.string.report_change(Unsaved::SETTINGS);
    return;
  }
  order.reply.open(nullptr, '{');
  order.reply.number("shown", stream->feed().shown);
  order.reply.number("dropped", stream->feed().dropped);
  order.reply.number("malformed", stream->malformed());
  order.reply.close('}');
}
#endif

struct Verb {
  std::string_view name;
  void (*run)(const Order &);
  bool takes_zone;
};

constexpr Verb VERBS[] = {
    {"describe", on_describe, false}, {"light", on_light, true},   {"current", on_current, false},
    {"zones", on_zones, false},       {"paint", on_paint, true},   {"gradient", on_gradient, true},
    {"progress", on_progress, true},  {"pixels", on_pixels, true}, {"wire", on_wire, false},
    {"overlay", on_overlay, true},    {"probe", on_probe, false},  {"play", on_play, true},
    {"effects", on_effects, false},
#ifdef USE_TM_LEDS_STREAM
    {"stream", on_stream, false},
#endif
};

}  // namespace

void run_command(std::span<LedString *const> strings, WirePages &wire_pages, Request &request, Reply &reply) {
  const Verb *verb = std::ranges::find(VERBS, request.verb(), &Verb::name);
  if (verb == std::end(VERBS) || strings.empty()) {
    request.refuse("syntax", "");
    return;
  }
  const uint32_t index = request.number("string", 0, strings.size() - 1);
  Parts &parts = strings[index]->pipeline().engine().parts();
  Order order{request, reply, wire_pages, *strings[index], &parts.rest()};
  if (!order.string.has_memory() && verb->run != on_describe && verb->run != on_effects)
    request.refuse("failed", "string");
  if (const auto id = verb->takes_zone ? request.maybe("zone", 1, UINT32_MAX) : std::nullopt) {
    if (Part *zone = parts.find(*id)) {
      order.light = zone;
    } else {
      request.refuse("no_zone", "zone");
    }
  }
  verb->run(order);
  if (!request.is_refused() && reply.size() == 0)
    write_status(order.string, index, reply);
}

}  // namespace esphome::tm_leds
