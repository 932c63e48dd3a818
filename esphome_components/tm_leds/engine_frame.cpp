#include "engine_frame.h"

namespace esphome::tm_leds {

static uint8_t *bytes_at(std::span<uint8_t> frame, size_t place) { return frame.data() + place * BYTES_PER_PIXEL; }

static void write_part(const View &view, const Part &part, const Blend &blend, uint32_t now_ms, Levels &levels,
                       std::span<uint8_t> frame) {
  // The lowest gain of a colour on the way can be far above that of both ends, and would show as a flash.
  uint32_t lowest = levels.lowest_gain(blend.to.hue) * blend.share;
  if (blend.share != WHOLE)
    lowest += levels.lowest_gain(blend.from.hue) * (WHOLE - blend.share);
  levels.set_level(blend.level, lowest / WHOLE);

  const bool is_pure = blend.is_pure();
  const Rendering &rendering = blend.stronger();
  const bool is_even =
      is_pure ? rendering.source == Rendering::Source::COLOR
              : blend.from.source == Rendering::Source::COLOR && blend.to.source == Rendering::Source::COLOR;
  std::array<Rgb, View::CHUNK> room;
  view.parts().each_run(part, [&](Range run) {
    if (blend.level == 0) {
      levels.write_color(BLACK, run.count, bytes_at(frame, run.start));
    } else if (is_even) {
      view.colors_of(part, blend, run.start, now_ms, {room.data(), 1});
      levels.write_color(room[0], run.count, bytes_at(frame, run.start));
    } else if (is_pure && rendering.source == Rendering::Source::PICTURE) {
      levels.write_picture({view.canvas().colors + run.start, run.count}, bytes_at(frame, run.start));
    } else if (is_pure && rendering.source == Rendering::Source::CANVAS) {
      levels.write({view.canvas().colors + run.start, run.count}, bytes_at(frame, run.start));
    } else {
      View::each_chunk(run, [&](Range chunk) {
        const std::span colors(room.data(), chunk.count);
        view.colors_of(part, blend, chunk.start, now_ms, colors);
        levels.write(colors, bytes_at(frame, chunk.start));
      });
    }
  });
}

static void write_looks(const View &view, uint32_t now_ms, Levels &levels, std::span<uint8_t> frame) {
  for (const Part &part : view.parts())
    write_part(view, part, view.blend_of(part, now_ms), now_ms, levels, frame);
  view.canvas().each_raw(view.parts().rest().place.range,
                         [&](size_t place) { levels.write_raw(view.canvas().colors[place], bytes_at(frame, place)); });
}

static void write_overlay(const Part &light, uint32_t now_ms, Levels &levels, std::span<uint8_t> frame) {
  if (!light.overlay.is_active())
    return;
  levels.set_level(FULL_LEVEL, 0);
  const Range range = light.place.range;
  View::each_chunk(range, [&](Range chunk) {
    std::array<Rgb, View::CHUNK> room;
    const std::span colors(room.data(), chunk.count);
    const uint32_t first = light.place.reversed ? range.end() - chunk.end() : chunk.start - range.start;
    light.overlay.paint(first, range.count, now_ms, colors);
    if (light.place.reversed)
      reverse_pixels(colors);
    levels.write(colors, bytes_at(frame, chunk.start));
  });
}

// It goes by brightness, not by the pixels, and does not follow an effect down: each change of current
// costs a frame, and shows as a dip in the pixels that stay as they are.
uint16_t FrameWriter::peak_level_(const View &view, uint32_t now_ms) {
  uint16_t peak = view.shown_feed() != nullptr ? FULL_LEVEL : 0;
  for (const Part &part : view.parts()) {
    const uint16_t level = view.parts().has_pixels(part) ? view.level_at(part, now_ms) : 0;
    peak = std::max(peak, part.overlay.is_active() ? FULL_LEVEL : level);
    if (view.effect_of(part).kind == Effect::Kind::CALLS)
      this->held_level_ = std::max(this->held_level_, level);
  }
  peak = std::max(peak, this->held_level_);

  this->had_raw_ &= peak != 0;
  if (!this->had_raw_) {
    const Canvas &canvas = view.canvas();
    canvas.each_raw(view.parts().rest().place.range,
                    [&](size_t place) { this->had_raw_ |= brightest(canvas.colors[place]) != 0; });
  }
  return this->had_raw_ || peak == 0 ? FULL_LEVEL : peak;
}

PerOutput<uint32_t> FrameWriter::write(const View &view, const Currents &currents, uint32_t now_ms,
                                       std::span<uint8_t> frame) {
  const PerOutput<uint32_t> current_ua =
      this->options_.dim_with_current ? currents.lowered_ua(view.curve().duty_of(this->peak_level_(view, now_ms)) >> 8)
                                      : currents.set_ua();
  Levels levels(view.curve(), this->options_.wiring, this->options_.first_byte_max, currents.set_ua(), current_ua);
  if (this->options_.dither)
    levels.dither(this->frame_number_++);

  const Part &rest = view.parts().rest();
  if (rest.overlay.is_active()) {
    write_overlay(rest, now_ms, levels, frame);
  } else {
    if (const Feed *feed = view.shown_feed()) {
      levels.set_level(FULL_LEVEL, 0);
      levels.write_exact(feed->gamma, feed->pixels, frame.data());
    } else {
      write_looks(view, now_ms, levels, frame);
    }
    for (const Part &part : view.parts())
      write_overlay(part, now_ms, levels, frame);
  }
  return this->options_.wiring.to_wire(current_ua);
}

}  // namespace esphome::tm_leds
