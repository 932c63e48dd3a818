#include "edge_api_reports.h"

#include "edge_api_old.h"
#include "engine_look_bytes.h"

namespace esphome::tm_leds {

static constexpr const char *PROBLEMS[] = {"null", "\"memory\"", "\"start\"", "\"send\"", "\"stalled\"", "\"calls\""};

void write_facts(const LedString &string, Reply &reply) {
  const Pipeline &pipeline = string.pipeline();
  const Effects &effects = pipeline.engine().effects();
  const Currents &currents = pipeline.currents();
  const auto colors = pipeline.wiring().colors;
  const char order[] = {"RGB"[colors[0]], "RGB"[colors[1]], "RGB"[colors[2]]};
  const auto zones = pipeline.engine().parts().slots();

  reply.open(nullptr, '{');
  reply.number("key", string.get_object_id_hash());
#ifdef USE_DEVICES
  reply.number("device_id", string.get_device_id());
#else
  reply.number("device_id", 0);
#endif
  reply.text("chipset", pipeline.chip().name);
  reply.number("pixels", pipeline.engine().parts().size());
  if (const Layout &layout = pipeline.layout(); !layout.is_plain() || layout.width != 0) {
    reply.open("layout", '{');
    reply.number("chips", layout.chips);
    reply.number("width", layout.width);
    reply.close('}');
  }
  reply.text("order", {order, sizeof(order)});
  reply.flag("tied", pipeline.wiring().tied);
  reply.tenths("gamma", std::lround(pipeline.chip().gamma * 10));
  reply.flag("adjustable", currents.is_adjustable());
  reply.number("min_ma", currents.min_ma());
  reply.numbers("max_ma", {currents.max_ma(0), currents.max_ma(1), currents.max_ma(2)});
  reply.number("voltage_mv", pipeline.output().supply().voltage_mv());
  reply.number("budget_ma", pipeline.output().supply().budget_ua() / 1000);
  reply.number("max_zones", zones.size());
  reply.flag("restores", string.store().restores_state());
  reply.flag("counts_late_refills", pipeline.dmx() == nullptr);
#ifdef USE_TM_LEDS_STREAM
  reply.flag("streams", string.stream() != nullptr);
#endif
  reply.open("string_effects", '[');
  for (uint32_t effect = 1; !zones.empty() && effect < effects.size(); effect++) {
    if (!effects[effect].for_zones)
      reply.number(nullptr, effect);
  }
  reply.close(']');
  if (const DmxDriver *dmx = pipeline.dmx()) {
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

void write_gaps(const Layout &layout, uint32_t start, Reply &reply) {
  // More than a range and the end of the answer take.
  static constexpr size_t ENTRY_BYTES = 40;
  reply.open(nullptr, '{');
  reply.open("gaps", '[');
  uint32_t pixel = start;
  for (; pixel < layout.pixels && reply.room() >= ENTRY_BYTES; pixel++) {
    const uint32_t first = pixel;
    while (pixel < layout.pixels && !layout.place_of(pixel).has_value())
      pixel++;
    if (pixel != first) {
      reply.number(nullptr, first);
      reply.number(nullptr, pixel - first);
    }
  }
  reply.close(']');
  reply.number("next", pixel < layout.pixels ? pixel : 0);
  reply.close('}');
}

// With the longest looks, 20 zones all but fill an answer, so a zone is a list.
static void write_snapshot(const View &view, Reply &reply) {
  const auto write_look = [&](const char *key, const Look &look) {
    reply.bytes(key, pack(look, view.effects()).all());
  };
  const Summary summary = view.summary();
  write_look("light", summary.look);
  reply.flag("mixed", summary.mixed);
  if (!view.playlists().empty())
    reply.number("lists", view.playlists_edition());
  write_look("rest", view.look_of(view.parts().rest()));
  reply.open("zones", '[');
  for (const Part &zone : view.parts()) {
    if (!zone.is_zone())
      continue;
    reply.open(nullptr, '[');
    for (const uint32_t number : {zone.place.id, uint32_t{zone.place.range.start}, uint32_t{zone.place.range.count}})
      reply.number(nullptr, number);
    reply.number(nullptr, zone.place.reversed);
    write_look(nullptr, view.look_of(zone));
    reply.close(']');
  }
  reply.close(']');
}

static uint32_t rounded_ma(uint32_t ua) { return (ua + 500) / 1000; }

// A status with 20 zones all but fills an answer, so this and `stream` are terse.
static void write_quiet(const LedString &string, Reply &reply) {
  const Quiet &quiet = string.quiet();
  reply.open("quiet", '[');
  reply.number(nullptr, rounded_ma(quiet.draw_ua));
  reply.number(nullptr, quiet.limiting);
  reply.tenths(nullptr, quiet.fps_tenths);
  reply.number(nullptr, string.edition());
  reply.close(']');
}

void write_status(const LedString &string, size_t index, bool has_snapshots, Reply &reply) {
  const Pipeline &pipeline = string.pipeline();
  reply.number("string", index);
  reply.number("revision", string.revision());
  (has_snapshots ? write_snapshot : write_old_lights)(pipeline.engine(), reply);
  reply.numbers("current_ua", pipeline.currents().set_ua());
  reply.number("draw_ma", rounded_ma(string.draw_ua()));
  reply.flag("limiting", pipeline.output().is_limiting());
  reply.tenths("fps", pipeline.meter().fps_tenths());
  reply.number("frames", pipeline.meter().frames());
  reply.number("energy_uwh", pipeline.meter().energy_uwh());
  reply.literal("problem", PROBLEMS[static_cast<size_t>(string.problem())]);
  reply.number("probe", pipeline.probe_channel());
  write_quiet(string, reply);
  if (pipeline.dmx() == nullptr)
    reply.number("late_refills", string.late_refills());
#ifdef USE_TM_LEDS_STREAM
  if (const Stream *stream = string.stream()) {
    const auto sender = stream->shown_sender();
    const std::string_view rest = stream->is_allowed() ? "idle" : "off";
    reply.open("stream", '[');
    reply.text(nullptr, sender.has_value() ? PROTOCOL_NAMES[index_of(sender->protocol)] : rest);
    reply.number(nullptr, sender.has_value() ? sender->address : 0);
    reply.close(']');
  }
#endif
}

void write_changes(std::span<LedString *const> strings, uint32_t revision, bool has_snapshots, Reply &reply) {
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
    reply.open(nullptr, '{');
    write_status(**next, next - strings.begin(), has_snapshots, reply);
    reply.close('}');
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

void write_pixels(const View &view, const Part &light, uint32_t start, Reply &reply) {
  const uint32_t now_ms = millis();
  reply.open(nullptr, '{');
  reply.colors("colors", std::min<uint32_t>(PAGE_PIXELS, light.place.range.count - start),
               [&](size_t i) { return view.color_at(light.place.place_of(start + i), now_ms); });
  reply.close('}');
}

void write_picture(const View &view, const ZonePlace &line, uint32_t start, Reply &reply) {
  reply.open(nullptr, '{');
  reply.colors("colors", std::min<uint32_t>(PAGE_PIXELS, line.range.count - start),
               [&](size_t i) { return view.picture_at(line.place_of(start + i)); });
  reply.close('}');
}

void write_refusal(const Refusal &refusal, Reply &reply) {
  reply.text("error", refusal.error);
  reply.text("field", refusal.field);
  if (std::string_view(refusal.error) == "range") {
    reply.number("min", refusal.min);
    reply.number("max", refusal.max);
  }
}

}  // namespace esphome::tm_leds
