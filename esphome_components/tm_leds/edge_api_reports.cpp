#include "edge_api_reports.h"

namespace esphome::tm_leds {

static constexpr uint32_t PAGE_PIXELS = 768;
static constexpr const char *PROBLEMS[] = {"null", "\"memory\"", "\"start\"", "\"send\"", "\"stalled\""};

void write_facts(const LedString &string, Reply &reply) {
  const LampState &state = string.state();
  const Currents &currents = string.currents();
  const auto colors = string.wiring().colors;
  const char order[] = {"RGB"[colors[0]], "RGB"[colors[1]], "RGB"[colors[2]]};
  const auto zones = string.zones().slots();

  reply.open(nullptr, '{');
  reply.number("key", state.get_object_id_hash());
#ifdef USE_DEVICES
  reply.number("device_id", state.get_device_id());
#else
  reply.number("device_id", 0);
#endif
  reply.text("chipset", string.chip().name);
  reply.number("pixels", string.size());
  reply.text("order", {order, sizeof(order)});
  reply.flag("tied", string.wiring().tied);
  reply.tenths("gamma", std::lround(string.chip().gamma * 10));
  reply.flag("adjustable", currents.is_adjustable());
  reply.number("min_ma", currents.min_ma());
  reply.numbers("max_ma", {currents.max_ma(0), currents.max_ma(1), currents.max_ma(2)});
  reply.number("voltage_mv", string.output().supply().voltage_mv());
  reply.number("budget_ma", string.output().supply().budget_ua() / 1000);
  reply.number("max_zones", zones.size());
  reply.open("string_effects", '[');
  for (uint32_t effect = 1; !zones.empty() && effect <= state.get_effect_count(); effect++) {
    if (zones.front()->state().same_effect_as(state, effect) == 0)
      reply.number(nullptr, effect);
  }
  reply.close(']');
  if (const DmxDriver *dmx = string.dmx()) {
    reply.open("dmx", '{');
    reply.number("start", dmx->start_channel());
    reply.number("step", dmx->channel_step());
    reply.number("baud", dmx->bus().timing().baud_rate);
    reply.close('}');
  } else {
    reply.literal("dmx", "null");
  }
  reply.close('}');
}

static void write_light(const Lamp &lamp, bool on, bool picture, Reply &reply) {
  reply.open("light", '{');
  reply.flag("on", on);
  reply.number("brightness", std::max<uint8_t>(lamp.brightness(), 1));
  reply.number("color", rgb_to_number(lamp.color()));
  reply.number("kelvin", lamp.kelvin());
  reply.number("effect", lamp.string().state().same_effect_as(lamp.state(), lamp.state().get_current_effect_index()));
  reply.flag("picture", picture);
  reply.close('}');
}

void write_status(const LedString &string, size_t index, Reply &reply) {
  reply.open(nullptr, '{');
  reply.number("string", index);
  reply.number("revision", string.revision());
  const bool split = std::ranges::any_of(string.zones().slots(), &Zone::has_own_state);
  write_light(string, string.state().remote_values.is_on(), string.is_picture() || split, reply);
  reply.open("zones", '[');
  for (const Zone *zone : string.zones().slots()) {
    if (zone->id() == 0)
      continue;
    reply.open(nullptr, '{');
    reply.number("id", zone->id());
    reply.number("start", zone->range().start);
    reply.number("count", zone->range().count);
    reply.flag("reversed", zone->is_reversed());
    const Lamp &leader = zone->has_own_state() ? static_cast<const Lamp &>(*zone) : string;
    write_light(leader, leader.is_lit(), leader.is_picture(), reply);
    reply.close('}');
  }
  reply.close(']');
  reply.numbers("current_ua", string.currents().set_ua());
  reply.number("draw_ma", (string.draw_ua() + 500) / 1000);
  reply.flag("limiting", string.output().is_limiting());
  reply.tenths("fps", string.meter().fps_tenths());
  reply.number("frames", string.meter().frames());
  reply.number("energy_uwh", string.meter().energy_uwh());
  reply.literal("problem", PROBLEMS[static_cast<size_t>(string.problem())]);
  reply.number("probe", string.probe_channel());
  reply.close('}');
}

void write_changes(std::span<LedString *const> strings, uint32_t revision, Reply &reply) {
  static constexpr size_t CLOSING_BYTES = sizeof("],\"revision\":4294967295}");
  reply.open(nullptr, '{');
  reply.open("strings", '[');
  while (true) {
    const auto next = std::ranges::min_element(strings, {}, [revision](const LedString *string) {
      return string->revision() > revision ? string->revision() : UINT32_MAX;
    });
    if (next == strings.end() || (*next)->revision() <= revision)
      break;
    const size_t before = reply.size();
    write_status(**next, next - strings.begin(), reply);
    if (reply.room() < CLOSING_BYTES) {
      reply.truncate(before);
      break;
    }
    revision = (*next)->revision();
  }
  reply.close(']');
  reply.number("revision", revision);
  reply.close('}');
}

void write_pixels(const Lamp &lamp, uint32_t start, Reply &reply) {
  const LedString &string = lamp.string();
  reply.open(nullptr, '{');
  reply.colors("colors", std::min<uint32_t>(PAGE_PIXELS, lamp.size() - start), [&](size_t i) {
    const uint32_t place = lamp.place_of(start + i);
    Rgb color = string.canvas().colors[place];
    if (!string.canvas().is_corrected(place))
      return string.zones().lamp_at(place).is_lit() ? color : BLACK;
    for (uint8_t &part : color)
      part = light::to_uint8_scale(string.state().gamma_uncorrect_lut(part / 255.0f));
    return color;
  });
  reply.close('}');
}

void write_wire(const LedString &string, uint32_t start, Reply &reply) {
  const auto colors = string.wiring().colors;
  const uint8_t *frame = string.output().frame().data() + start * BYTES_PER_PIXEL;
  PerOutput<uint32_t> scale{};
  for (size_t byte = 0; byte < BYTES_PER_PIXEL; byte++) {
    // Until the next frame, a current that has just been lowered would give more than 1000.
    scale[colors[byte]] =
        std::min<uint32_t>(1000, string.output().current_ua()[byte] * 1000 / string.currents().set_ua()[colors[byte]]);
  }
  reply.open(nullptr, '{');
  reply.colors("colors", std::min<uint32_t>(PAGE_PIXELS, string.size() - start), [&](size_t i) {
    Rgb color;
    for (size_t byte = 0; byte < BYTES_PER_PIXEL; byte++)
      color[colors[byte]] = frame[i * BYTES_PER_PIXEL + byte];
    return color;
  });
  reply.numbers("scale", scale);
  reply.close('}');
}

void write_refusal(const Refusal &refusal, Reply &reply) {
  reply.open(nullptr, '{');
  reply.text("error", refusal.error);
  reply.text("field", refusal.field);
  if (std::string_view(refusal.error) == "range") {
    reply.number("min", refusal.min);
    reply.number("max", refusal.max);
  }
  reply.close('}');
}

}  // namespace esphome::tm_leds
