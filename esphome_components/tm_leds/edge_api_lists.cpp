#include "edge_api_lists.h"

#include "engine_palettes.h"

namespace esphome::tm_leds {

// More than any one entry of a list takes.
static constexpr size_t ENTRY_BYTES = 512;

static void write_colors(std::span<const Rgb> colors, Reply &reply) {
  reply.colors("colors", colors.size(), [&](size_t i) { return colors[i]; });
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
    reply.open(nullptr, '{');
    reply.number("number", number);
    reply.text("about", effect->about);
    write_colors(effect->colors, reply);
    for (const Setting &setting : SETTINGS) {
      if (!setting.is_used_by(*effect)) {
        reply.literal(setting.name, "null");
      } else if (setting.kind == Setting::Kind::FLAG) {
        reply.flag(setting.name, setting.default_of(*effect) != 0);
      } else {
        reply.number(setting.name, setting.default_of(*effect));
      }
    }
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

void list_settings(Request &request, Reply &reply) {
  static constexpr std::string_view KINDS[] = {"number", "pixels", "flag", "choice"};
  write_page(request, "settings", SETTING_COUNT, reply, [&](uint32_t number) {
    const Setting &setting = SETTINGS[number - 1];
    reply.open(nullptr, '{');
    reply.text("name", setting.name);
    reply.text("kind", KINDS[static_cast<size_t>(setting.kind)]);
    reply.number("min", setting.min);
    reply.number("max", setting.max);
    reply.text("choices", setting.choices);
    reply.text("label", setting.label);
    reply.text("about", setting.about);
    reply.close('}');
  });
}

}  // namespace esphome::tm_leds
