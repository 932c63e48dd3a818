#include "edge_api_old.h"

namespace esphome::tm_leds {

/// A look's settings, unless it runs no built-in effect, or runs it alone and with its defaults.
static std::optional<Settings> style_of(const Look &look, const Effects &effects) {
  const BuiltInEffect *effect = effects[look.effect].built_in;
  if (effect == nullptr || (!look.settings.has_value() && look.join.length == 0))
    return std::nullopt;
  return settings_of(look.settings, *effect);
}

static uint64_t epoch_of(const Look &look) { return look.epoch > 0 ? look.epoch : 0; }

/// The same for the same settings, at every start and on every device. `with_join` adds the look's place among
/// the lights that it is joined to.
static uint32_t style_id(const Settings &settings, const Look &look, bool with_join) {
  uint32_t hash = FNV1_OFFSET_BASIS;
  for (const uint16_t value : settings.values)
    hash = fnv1a_hash_extend(hash, value);
  for (const Rgb &color : settings.colors.all())
    hash = fnv1a_hash_extend(hash, rgb_to_number(color));
  if (with_join && look.join.length != 0) {
    for (const uint16_t value : {look.join.offset, look.join.length, uint16_t{look.spans_string}})
      hash = fnv1a_hash_extend(hash, value);
    hash = fnv1a_hash_extend(hash, epoch_of(look));
  }
  // Eight digits, since a status may name 22 of them and must fit an answer.
  return 1 + hash % 99999999;
}

static void write_light(const char *key, const View &view, const Look &look, bool mixed, bool with_join, Reply &reply) {
  reply.open(key, '{');
  reply.flag("on", look.on);
  reply.number("brightness", std::max<uint8_t>(level_to_byte(look.brightness), 1));
  reply.number("color", rgb_to_number(look.color));
  reply.number("kelvin", look.kelvin);
  reply.number("effect", mixed ? 0 : look.effect);
  reply.flag("picture", mixed);
  if (const auto settings = style_of(look, view.effects()); look.on && !mixed && settings.has_value())
    reply.number("style", style_id(*settings, look, with_join));
  reply.close('}');
}

static void write_part(const char *key, const View &view, const Part &part, Reply &reply) {
  const Look look = view.look_of(part);
  write_light(key, view, look, look.picture != 0, true, reply);
}

void write_old_lights(const View &view, Reply &reply) {
  const Summary summary = view.summary();
  // Zones that are joined one by one have a place each, and their string has none.
  write_light("light", view, summary.look, summary.mixed, summary.look.spans_string, reply);
  if (view.parts().has_pixels(view.parts().rest())) {
    write_part("rest", view, view.parts().rest(), reply);
  } else {
    reply.literal("rest", "null");
  }
  reply.open("zones", '[');
  for (const Part &zone : view.parts().slots()) {
    if (!zone.is_zone())
      continue;
    reply.open(nullptr, '{');
    reply.number("id", zone.place.id);
    reply.number("start", zone.place.range.start);
    reply.number("count", zone.place.range.count);
    reply.flag("reversed", zone.place.reversed);
    write_part("light", view, zone, reply);
    reply.close('}');
  }
  reply.close(']');
}

static void write_style(const Settings &settings, const Look &look, bool with_join, Reply &reply) {
  reply.open(nullptr, '{');
  reply.colors("colors", settings.colors.count, [&](size_t i) { return settings.colors.room[i]; });
  reply.number("speed", settings.speed());
  reply.number("size", settings[row_of("size")]);
  reply.number("spacing", settings[row_of("spacing")]);
  reply.flag("reverse", settings[row_of("reverse")] != 0);
  if (with_join) {
    reply.open("join", '{');
    reply.number("offset", look.join.offset);
    reply.number("length", look.join.length);
    reply.number("epoch", epoch_of(look));
    reply.flag("whole", look.spans_string);
    reply.close('}');
  }
  reply.close('}');
}

void describe_style(Request &request, std::span<LedString *const> strings, Reply &reply) {
  const uint32_t id = request.number("id", 1, UINT32_MAX);
  for (const LedString *string : strings) {
    const View &view = string->pipeline().engine();
    for (const Part &part : view.parts()) {
      const Look look = view.look_of(part);
      const auto settings = style_of(look, view.effects());
      for (const bool with_join : {false, true}) {
        if (!settings.has_value() || style_id(*settings, look, with_join) != id)
          continue;
        if (request.accept())
          write_style(*settings, look, with_join, reply);
        return;
      }
    }
  }
  request.refuse("gone", "id");
}

}  // namespace esphome::tm_leds
