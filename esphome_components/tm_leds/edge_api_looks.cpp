#include "edge_api_looks.h"

#include "engine_palettes.h"

namespace esphome::tm_leds {

// What JSON's numbers hold exactly.
static constexpr uint64_t LATEST_TIME = 1ULL << 53;
// More than any one entry of a list takes.
static constexpr size_t ENTRY_BYTES = 512;

static void write_colors(std::span<const Rgb> colors, Reply &reply) {
  reply.colors("colors", colors.size(), [&](size_t i) { return colors[i]; });
}

static Play read_play(Request &request, uint32_t pixels) {
  Play play;
  if (request.has("colors")) {
    const ColorList colors = request.colors("colors", 1, MAX_COLORS);
    for (size_t i = 0; i < colors.size(); i++)
      play.colors.add(colors[i]);
  }
  play.speed = request.maybe("speed", 0, MAX_SPEED);
  play.size = request.maybe("size", 1, MAX_EXTENT);
  play.spacing = request.maybe("spacing", 0, MAX_EXTENT);
  if (const auto reverse = request.maybe("reverse", 0, 1))
    play.reverse = *reverse != 0;
  play.epoch = request.maybe_wide("epoch", LATEST_TIME);
  if (request.has("length") || request.has("offset")) {
    const uint16_t length = request.number("length", pixels, UINT16_MAX);
    play.join = {static_cast<uint16_t>(request.number("offset", 0, length - pixels)), length,
                 request.maybe("whole", 0, 1).value_or(0) != 0};
  }
  return play;
}

void run_play(Request &request, LedString &string, Part &light) {
  const Engine &engine = string.pipeline().engine();
  Command command{.play = read_play(request, light.place.range.count)};
  command.effect = request.maybe("effect", 1, engine.effects().size() - 1);
  command.transition_ms = request.maybe("transition", 0, DAY_MS).value_or(0);
  if (const auto brightness = request.maybe("brightness", 1, 255))
    command.brightness = level_from_byte(*brightness);
  if (const auto color = request.maybe("color", 0, MAX_COLOR)) {
    command.color = at_full_strength(rgb_from_number(*color));
    command.kelvin = request.maybe("kelvin", 1000, 12000).value_or(0);
    if (!command.effect.has_value())
      request.refuse("syntax", "effect");
    if (string.pipeline().wiring().tied)
      request.refuse("unsupported", "color");
  }
  if (command.effect.has_value()) {
    command.on = true;
    if (engine.effects()[*command.effect].built_in == nullptr)
      request.refuse("unsupported", "effect");
  }
  if (const char *error = engine.why_not_play(light, command))
    request.refuse(error, "effect");
  if (request.accept())
    string.command(light, command);
}

/// Writes the entries from `start` to `last`, as many as fit.
template <typename WriteEntry>
static void write_page(Request &request, const char *key, uint32_t last, Reply &reply, WriteEntry write_entry) {
  uint32_t number = request.number("start", 1, UINT16_MAX);
  if (!request.accept())
    return;
  reply.open(nullptr, '{');
  reply.open(key, '[');
  for (; number <= last && reply.room() >= ENTRY_BYTES; number++)
    write_entry(number);
  reply.close(']');
  reply.number("next", number <= last ? number : 0);
  reply.close('}');
}

void list_effects(Request &request, const Effects &effects, Reply &reply) {
  write_page(request, "effects", effects.size() - 1, reply, [&](uint32_t number) {
    const BuiltInEffect *effect = effects[number].built_in;
    if (effect == nullptr)
      return;
    const auto setting = [&](const char *key, bool is_used, uint32_t value) {
      if (is_used) {
        reply.number(key, value);
      } else {
        reply.literal(key, "null");
      }
    };
    reply.open(nullptr, '{');
    reply.number("number", number);
    reply.text("about", effect->about);
    write_colors(effect->colors, reply);
    setting("speed", effect->moves, DEFAULT_SPEED);
    setting("size", effect->size != BuiltInEffect::UNUSED, effect->size);
    setting("spacing", effect->spacing != BuiltInEffect::UNUSED, effect->spacing);
    reply.literal("reverse", effect->has_direction ? "false" : "null");
    reply.flag("flashes", effect->flashes);
    reply.close('}');
  });
}

void list_palettes(Request &request, Reply &reply) {
  write_page(request, "palettes", palettes().size(), reply, [&](uint32_t number) {
    reply.open(nullptr, '{');
    reply.text("name", palettes()[number - 1].name);
    write_colors(palettes()[number - 1].colors, reply);
    reply.close('}');
  });
}

static uint64_t epoch_of(const Look &look) { return look.epoch > 0 ? look.epoch : 0; }

static uint32_t style_hash(const Look &look, bool with_join) {
  const Style &style = *look.style;
  if (!with_join || style.length == 0)
    return style.id();
  const uint64_t epoch = epoch_of(look);
  return style.id(
      {look.offset, style.length, look.spans_string, static_cast<uint32_t>(epoch), static_cast<uint32_t>(epoch >> 24)});
}

// Eight digits, since a status may name 22 of them and must fit an answer.
uint32_t style_id(const Look &look, bool with_join) { return 1 + style_hash(look, with_join) % 99999999; }

static std::optional<Look> find_look(std::span<LedString *const> strings, uint32_t id) {
  for (const LedString *string : strings) {
    const View &view = string->pipeline().engine();
    for (const Part &part : view.parts()) {
      Look look = view.look_of(part);
      if (look.style && (style_id(look, true) == id || style_id(look, false) == id))
        return look;
    }
  }
  return std::nullopt;
}

void describe_style(Request &request, std::span<LedString *const> strings, Reply &reply) {
  const uint32_t id = request.number("id", 1, UINT32_MAX);
  const std::optional<Look> look = find_look(strings, id);
  if (!look.has_value()) {
    request.refuse("gone", "id");
    return;
  }
  if (!request.accept())
    return;
  const Style &style = *look->style;
  reply.open(nullptr, '{');
  write_colors(style.colors.all(), reply);
  reply.number("speed", style.speed);
  reply.number("size", style.size);
  reply.number("spacing", style.spacing);
  reply.flag("reverse", style.reverse);
  if (id != style_id(*look, false)) {
    reply.open("join", '{');
    reply.number("offset", look->offset);
    reply.number("length", style.length);
    reply.number("epoch", epoch_of(*look));
    reply.flag("whole", look->spans_string);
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
    if (at_ms.has_value() && time.has_value())
      string->pipeline().engine().set_clock(*time + static_cast<int32_t>(now_ms - *at_ms), now_ms);
  }
  reply.open(nullptr, '{');
  reply.number("ms", now_ms);
  reply.close('}');
}

}  // namespace esphome::tm_leds
