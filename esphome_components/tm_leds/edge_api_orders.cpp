#include "edge_api_orders.h"

#include "engine_look_bytes.h"

namespace esphome::tm_leds {

namespace {

std::optional<uint16_t> read_brightness(Request &request) {
  const auto brightness = request.maybe("brightness", 1, 255);
  if (brightness.has_value())
    return level_from_byte(*brightness);
  return request.maybe("level", 1, FULL_LEVEL);
}

void read_color(Request &request, const LedString &string, Command &command) {
  const auto color = request.maybe("color", 0, MAX_COLOR);
  command.kelvin = request.maybe("kelvin", MIN_KELVIN, MAX_KELVIN).value_or(0);
  if (color.has_value())
    command.color = at_full_strength(rgb_from_number(*color));
  if (color.has_value() && string.pipeline().wiring().tied)
    request.refuse("unsupported", "color");
  if (command.kelvin != 0 && !color.has_value())
    request.refuse("syntax", "color");
}

Command read_light(Request &request, const LedString &string, const Part &light) {
  const Engine &engine = string.pipeline().engine();
  Command command{.on = request.number("on", 0, 1) != 0, .brightness = read_brightness(request)};
  command.effect = request.maybe("effect", 0, engine.effects().size() - 1);
  const auto transition_ms = request.maybe("transition", 0, DAY_MS);
  read_color(request, string, command);
  if (light.is_zone() && !engine.effects()[command.effect.value_or(0)].for_zones)
    request.refuse("unsupported", "effect");
  command.top_share = request.maybe("share", 0, FULL_LEVEL).value_or(0);
  if (command.on == false)
    command = {.on = false};

  const bool resumes = request.maybe("resume", 0, 1).value_or(0) != 0 || string.resumes_effect();
  command.resumes_effect = resumes && !(request.has_snapshots() ? command.sets_content() : command.sets_values());
  // As in ESPHome, an effect starts at once unless a transition is asked for.
  const bool starts_effect = command.effect.value_or(0) != 0 &&
                             command.effect != (light.is_zone() ? light.look : engine.summary().look).effect;
  command.transition_ms = transition_ms.value_or(starts_effect ? 0 : string.get_default_transition_length());
  return command;
}

Command read_play(Request &request, const LedString &string, const Part &light) {
  const Engine &engine = string.pipeline().engine();
  Command command;
  Play &play = command.play.emplace();
  if (request.has("colors")) {
    const ColorList colors = request.colors("colors", 1, MAX_COLORS);
    for (size_t i = 0; i < colors.size(); i++)
      play.colors.add(colors[i]);
  }
  for (size_t row = 0; row < SETTING_COUNT; row++)
    play.values[row] = request.maybe(SETTINGS[row].name, SETTINGS[row].min, SETTINGS[row].max);
  play.epoch = request.maybe_wide("epoch", LATEST_TIME);
  play.join = request.join(light.place.range.count);
  play.joins_string = play.join.has_value() && request.maybe("whole", 0, 1).value_or(0) != 0;

  command.effect = request.maybe("effect", 1, engine.effects().size() - 1);
  command.transition_ms = request.maybe("transition", 0, DAY_MS).value_or(0);
  command.brightness = read_brightness(request);
  if (request.has("color") && !command.effect.has_value())
    request.refuse("syntax", "effect");
  read_color(request, string, command);
  if (command.effect.has_value())
    command.on = true;
  if (!engine.can_play(light, command))
    request.refuse(command.effect.has_value() ? "unsupported" : "no_effect", "effect");
  return command;
}

void read_picture(Request &request, const Part *part, const Part &light, const Look &look, const ReadOrder *for_rest,
                  ReadOrder &order) {
  const bool is_rests = for_rest != nullptr && for_rest->picture != nullptr && for_rest->look.has_value() &&
                        for_rest->look->picture == look.picture && look.spans_string;
  if (request.has("colors")) {
    order.colors = request.colors("colors", light.place.range.count, light.place.range.count);
    order.line = light.place;
  } else if (is_rests) {
    order.colors = for_rest->colors;
    order.line = for_rest->line;
  } else {
    if (part == nullptr || part->look.picture != look.picture || part->look.spans_string != look.spans_string)
      request.refuse("no_picture", "colors");
    return;
  }
  order.picture = [&order](uint32_t place) { return order.colors[order.line.index_of(place)]; };
}

void read_look(Request &request, const LedString &string, const Part *part, const ReadOrder *for_rest,
               ReadOrder &order) {
  const Engine &engine = string.pipeline().engine();
  const Part &light = part == nullptr ? engine.parts().rest() : *part;
  order.command.transition_ms = request.maybe("transition", 0, DAY_MS).value_or(string.get_default_transition_length());
  LookBytes bytes;
  order.look = unpack(request.bytes("look", bytes.room), engine.effects());
  if (!order.look.has_value()) {
    request.refuse("syntax", "look");
    return;
  }
  Look &look = *order.look;
  if (string.pipeline().wiring().tied) {
    look.color = WHITE;
    look.kelvin = 0;
  }
  if (light.is_zone() && !look.spans_string && !engine.effects()[look.next_effect()].for_zones)
    request.refuse("unsupported", "effect");
  if (look.picture != 0)
    read_picture(request, part, light, look, for_rest, order);
}

}  // namespace

bool is_order(std::string_view verb) { return verb == "light" || verb == "play" || verb == "look"; }

void read_order(Request &request, const LedString &string, const Part *part, const ReadOrder *for_rest,
                ReadOrder &order) {
  order = {};
  const Part &light = part == nullptr ? string.pipeline().engine().parts().rest() : *part;
  if (request.verb() == "look") {
    read_look(request, string, part, for_rest, order);
  } else {
    order.command = (request.verb() == "light" ? read_light : read_play)(request, string, light);
  }
}

}  // namespace esphome::tm_leds
