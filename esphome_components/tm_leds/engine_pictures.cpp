// How pictures come onto the canvas, and what they are known by.

#include "engine.h"

namespace esphome::tm_leds {

// Marks the parts of a picture that is still being painted.
static constexpr uint32_t UNFINISHED = UINT32_MAX;

/// The CRC-32 of a line's R, G, B bytes, so that a client can tell a picture that it has without reading it.
static uint32_t picture_id(const View &view, const ZonePlace &line) {
  static constexpr auto NIBBLES = [] {
    std::array<uint32_t, 16> table{};
    for (uint32_t nibble = 0; nibble < table.size(); nibble++) {
      table[nibble] = nibble;
      for (int bit = 0; bit < 4; bit++)
        table[nibble] = table[nibble] >> 1 ^ (table[nibble] & 1) * 0xEDB88320;
    }
    return table;
  }();
  uint32_t crc = UINT32_MAX;
  for (uint32_t index = 0; index < line.range.count; index++) {
    for (const uint8_t byte : view.picture_at(line.place_of(index))) {
      crc ^= byte;
      crc = crc >> 4 ^ NIBBLES[crc & 15];
      crc = crc >> 4 ^ NIBBLES[crc & 15];
    }
  }
  return std::clamp<uint32_t>(~crc, 1, UNFINISHED - 1);
}

void Engine::paint(Part &light, Range range, const ColorAt &color_at, uint32_t now_ms) {
  this->end_flash(0, now_ms);
  if (!light.is_zone()) {
    const Look whole = this->summary().look;
    for (Part &zone : this->parts_) {
      const bool in_strings_effect = zone.look.effect != 0 && zone.look.spans_string;
      if (!zone.is_zone())
        continue;
      if (range.overlaps(zone.place.range) || in_strings_effect || this->follows_string(zone)) {
        this->make_picture_(zone, true, now_ms);
      } else if (light.look.picture == 0 && !this->uses_canvas_(zone)) {
        // What would show here if the zone went.
        this->freeze_(zone, {.to = this->rendering_of(light)}, light.look.on ? WHOLE : 0, now_ms);
      }
    }
    for (Part &part : this->parts_) {
      if (range == light.place.range && whole.brightness != 0)
        part.look.brightness = whole.brightness;
    }
  }
  this->make_picture_(light, !light.is_zone(), now_ms);
  for (uint32_t i = 0; i < range.count; i++)
    this->set_pixel(light, range.start + i, color_at(i));

  const uint32_t id = picture_id(*this, light.place);
  for (Part &part : this->parts_) {
    if (part.look.picture == UNFINISHED)
      part.look.picture = id;
  }
  this->mute_feed_(false);
  this->end_overlays_(light);
  this->note_change(Change::COMMAND);
}

// The pixels stay as they show, with any fade finished. A picture that was switched off comes back.
void Engine::make_picture_(Part &part, bool spans_string, uint32_t now_ms) {
  const bool is_dark = part.look.picture == 0 && (!part.look.on || part.fade.to_dark);
  part.fade = {};
  this->freeze_(part, this->blend_of(part, now_ms), is_dark ? 0 : WHOLE, now_ms);
  part.modulation.reset();
  part.look = applied(part.look, {.on = true, .effect = 0}, this->effects_, this->time_at(now_ms));
  part.look.last_effect = 0;
  part.look.picture = UNFINISHED;
  part.look.spans_string = spans_string;
}

void Engine::put_picture_(const Part &part, const ColorAt &picture) {
  this->parts_.each_run(part, [&](Range run) {
    for (uint32_t place = run.start; place < run.end(); place++)
      this->set_pixel(this->parts_.rest(), place, picture(place));
  });
}

void Engine::put_under_zones_(const ColorAt &picture) {
  for (const Part &zone : this->parts_) {
    if (picture != nullptr && zone.is_zone() && !this->uses_canvas_(zone) && !this->has_raw_(zone))
      this->put_picture_(zone, picture);
  }
}

bool Engine::uses_canvas_(const Part &part) const {
  return this->rendering_of(part).reads_canvas() || (part.fade.is_active() && part.fade.from.reads_canvas());
}

}  // namespace esphome::tm_leds
