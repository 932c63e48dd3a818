#include "edge_api_commands.h"

#include "edge_api_reports.h"

namespace esphome::tm_leds {

namespace {

constexpr uint32_t MAX_COLOR = 0xFFFFFF;
constexpr uint32_t MAX_PAINT_COLORS = 8000;
constexpr uint32_t MAX_GRADIENT_COLORS = 64;
constexpr uint32_t FULL_PROGRESS = 10000;
constexpr uint32_t HOUR_MS = 3600000;
constexpr uint32_t DAY_MS = 24 * HOUR_MS;

struct Call {
  Request &request;
  Reply &reply;
  LedString &string;
  Zone *zone;

  Lamp &lamp() const { return this->zone != nullptr ? static_cast<Lamp &>(*this->zone) : this->string; }
  uint32_t size() const { return this->lamp().size(); }
  uint32_t period_ms() const { return this->request.maybe("period", 100, 60000).value_or(1000); }

  template <typename ColorAt>
  void paint(uint32_t start, uint32_t count, ColorAt color_at) const {
    Lamp &lamp = this->string.begin_painting(this->zone, {static_cast<uint16_t>(start), static_cast<uint16_t>(count)});
    for (uint32_t i = 0; i < count; i++)
      lamp.set_pixel(start + i, color_at(i));
  }
};

void on_describe(const Call &call) {
  if (call.request.accept())
    write_facts(call.string, call.reply);
}

void on_light(const Call &call) {
  Request &request = call.request;
  const LampState &whole = call.string.state();
  LightCommand command;
  command.on = request.number("on", 0, 1) != 0;
  command.brightness = request.maybe("brightness", 1, 255);
  command.kelvin = request.maybe("kelvin", 1000, 12000).value_or(0);
  command.effect = request.maybe("effect", 0, whole.get_effect_count());
  command.transition_ms = request.maybe("transition", 0, DAY_MS);
  if (const auto color = request.maybe("color", 0, MAX_COLOR)) {
    command.color = rgb_from_number(*color);
    if (call.string.wiring().tied)
      request.refuse("unsupported", "color");
  } else if (command.kelvin != 0) {
    request.refuse("syntax", "color");
  }
  if (const uint32_t effect = command.effect.value_or(0); effect != 0) {
    command.effect = call.lamp().state().same_effect_as(whole, effect);
    if (command.effect == 0)
      request.refuse("unsupported", "effect");
  }
  if (!request.accept())
    return;
  if (call.zone != nullptr)
    call.zone->detach(command.on && !command.effect.has_value());
  call.lamp().command(command);
}

void on_current(const Call &call) {
  static constexpr std::string_view COLORS[] = {"red", "green", "blue"};
  Request &request = call.request;
  const Currents &currents = call.string.currents();
  const bool tied = call.string.wiring().tied;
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
    call.string.set_current(current_ma);
}

void on_zones(const Call &call) {
  std::array<ZonePlace, MAX_ZONES> room;
  const auto places =
      call.request.zones("table", call.size(), std::span(room).first(call.string.zones().slots().size()));
  if (call.request.accept())
    call.string.set_zones(places);
}

void on_paint(const Call &call) {
  const uint32_t start = call.request.number("start", 0, call.size() - 1);
  const ColorList colors = call.request.colors("colors", 1, std::min(MAX_PAINT_COLORS, call.size() - start));
  if (call.request.accept())
    call.paint(start, colors.size(), [&](uint32_t i) { return colors[i]; });
}

void on_gradient(const Call &call) {
  const ColorList colors = call.request.colors("colors", 2, MAX_GRADIENT_COLORS);
  if (!call.request.accept())
    return;
  const uint32_t steps = std::max<uint32_t>(call.size() - 1, 1);
  call.paint(0, call.size(), [&](uint32_t i) {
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

void on_progress(const Call &call) {
  const uint32_t lit =
      (call.request.number("amount", 0, FULL_PROGRESS) * call.size() + FULL_PROGRESS / 2) / FULL_PROGRESS;
  const Rgb color = rgb_from_number(call.request.number("color", 0, MAX_COLOR));
  const Rgb background = rgb_from_number(call.request.maybe("background", 0, MAX_COLOR).value_or(0));
  if (call.request.accept())
    call.paint(0, call.size(), [&](uint32_t i) { return i < lit ? color : background; });
}

void on_pixels(const Call &call) {
  const uint32_t start = call.request.number("start", 0, call.size() - 1);
  if (call.request.accept())
    write_pixels(call.lamp(), start, call.reply);
}

void on_wire(const Call &call) {
  const uint32_t start = call.request.number("start", 0, call.size() - 1);
  if (call.request.accept())
    write_wire(call.string, start, call.reply);
}

void on_overlay(const Call &call) {
  // In the order of Overlay::Pattern, after NONE.
  static constexpr std::string_view PATTERNS[] = {"flash", "pulse", "chase", "mark", "count"};
  Request &request = call.request;
  Overlay overlay;
  overlay.pattern = static_cast<Overlay::Pattern>(request.choice("pattern", PATTERNS) + 1);
  overlay.started_ms = millis();
  overlay.duration_ms = request.number("duration", 0, HOUR_MS);
  overlay.color = rgb_from_number(request.maybe("color", 0, MAX_COLOR).value_or(MAX_COLOR));
  overlay.period_ms = call.period_ms();
  overlay.marked.start = request.maybe("start", 0, call.size() - 1).value_or(0);
  overlay.marked.count = request.maybe("count", 1, call.size() - overlay.marked.start).value_or(1);
  if (!request.accept())
    return;
  if (call.string.probe_channel() != 0)
    call.string.set_probe({});
  call.string.set_overlay(call.lamp(), overlay.duration_ms == 0 ? Overlay{} : overlay);
}

void on_probe(const Call &call) {
  if (call.string.dmx() == nullptr) {
    call.request.refuse("unsupported", "channel");
    return;
  }
  const uint16_t max_channel = call.string.dmx()->bus().timing().max_channel;
  Probe probe;
  probe.first_channel = call.request.number("channel", 1, max_channel);
  probe.last_channel = call.request.maybe("last", probe.first_channel, max_channel).value_or(0);
  probe.period_ms = call.period_ms();
  probe.duration_ms = call.request.number("duration", 0, DAY_MS);
  if (call.request.accept())
    call.string.set_probe(probe);
}

struct Verb {
  std::string_view name;
  void (*run)(const Call &);
  bool takes_zone;
};

constexpr Verb VERBS[] = {
    {"describe", on_describe, false}, {"light", on_light, true},   {"current", on_current, false},
    {"zones", on_zones, false},       {"paint", on_paint, true},   {"gradient", on_gradient, true},
    {"progress", on_progress, true},  {"pixels", on_pixels, true}, {"wire", on_wire, false},
    {"overlay", on_overlay, true},    {"probe", on_probe, false},
};

}  // namespace

void run_command(std::span<LedString *const> strings, Request &request, Reply &reply) {
  const Verb *verb = std::ranges::find(VERBS, request.verb(), &Verb::name);
  if (verb == std::end(VERBS) || strings.empty()) {
    request.refuse("syntax", "");
    return;
  }
  const uint32_t index = request.number("string", 0, strings.size() - 1);
  Call call{request, reply, *strings[index], nullptr};
  if (call.string.is_failed() && verb->run != on_describe)
    request.refuse("failed", "string");
  if (const auto id = verb->takes_zone ? request.maybe("zone", 1, UINT32_MAX) : std::nullopt) {
    call.zone = call.string.zones().find(*id);
    if (call.zone == nullptr)
      request.refuse("no_zone", "zone");
  }
  verb->run(call);
  if (!request.is_refused() && reply.size() == 0)
    write_status(call.string, index, reply);
}

}  // namespace esphome::tm_leds
