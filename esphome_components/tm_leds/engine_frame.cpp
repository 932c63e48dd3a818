#include "engine_frame.h"

namespace esphome::tm_leds {

namespace {

/// The frame, addressed by pixel. This is the one place where the layout is applied.
struct Sink {
  /// Pixels that wait on the stack for the layout. Fewer would make each pay more for the search.
  static constexpr uint32_t PIECE = 4 * View::CHUNK;

  uint8_t *frame;
  /// None if the bytes go where they are.
  const Layout *layout;
  uint8_t first_byte_max;

  /// `fill(piece, bytes)` gives the bytes of all of the range, or of one piece after another.
  template <typename F>
  void write(Range range, F fill) const {
    if (this->layout == nullptr) {
      fill(range, this->frame + range.start * BYTES_PER_PIXEL);
      return;
    }
    std::array<uint8_t, PIECE * BYTES_PER_PIXEL> room;
    for (uint32_t start = range.start; start < range.end(); start += PIECE) {
      const Range piece{static_cast<uint16_t>(start), static_cast<uint16_t>(std::min(PIECE, range.end() - start))};
      fill(piece, room.data());
      this->layout->arrange(piece, room.data(), this->first_byte_max, this->frame);
    }
  }
};

}  // namespace

static void write_part(const View &view, const Part &part, const Blend &blend, uint32_t now_ms, Levels &levels,
                       const Sink &sink) {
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
  Rgb even = BLACK;
  if (is_even && blend.level != 0)
    view.colors_of(part, blend, 0, now_ms, {&even, 1});
  const auto fill = [&](Range run, uint8_t *bytes) {
    if (is_even || blend.level == 0) {
      levels.write_color(even, run.count, bytes);
    } else if (is_pure && rendering.source == Rendering::Source::PICTURE) {
      levels.write_picture({view.canvas().colors + run.start, run.count}, bytes);
    } else if (is_pure && rendering.source == Rendering::Source::CANVAS) {
      levels.write({view.canvas().colors + run.start, run.count}, bytes);
    } else {
      View::each_chunk(run, [&](Range chunk) {
        const std::span colors(room.data(), chunk.count);
        view.colors_of(part, blend, chunk.start, now_ms, colors);
        levels.write(colors, bytes + (chunk.start - run.start) * BYTES_PER_PIXEL);
      });
    }
  };
  view.parts().each_run(part, [&](Range run) { sink.write(run, fill); });
}

static void write_looks(const View &view, uint32_t now_ms, Levels &levels, const Sink &sink) {
  for (const Part &part : view.parts())
    write_part(view, part, view.blend_of(part, now_ms), now_ms, levels, sink);
  view.canvas().each_raw_run(view.parts().rest().place.range, [&](Range run) {
    sink.write(run, [&](Range piece, uint8_t *bytes) {
      for (uint32_t place = piece.start; place < piece.end(); place++, bytes += BYTES_PER_PIXEL)
        levels.write_raw(view.canvas().colors[place], bytes);
    });
  });
}

static void write_overlay(const Overlay &overlay, const ZonePlace &line, uint32_t now_ms, Levels &levels,
                          const Sink &sink) {
  if (!overlay.is_active())
    return;
  levels.set_level(FULL_LEVEL, 0);
  const Range range = line.range;
  View::each_chunk(range, [&](Range chunk) {
    std::array<Rgb, View::CHUNK> room;
    const std::span colors(room.data(), chunk.count);
    const Join &join = overlay.join;
    overlay.paint(join.first_for(range.count, line.first_of(chunk), chunk.count), join.length_for(range.count), now_ms,
                  colors);
    if (line.reversed != join.backwards)
      reverse_pixels(colors);
    sink.write(chunk, [&](Range, uint8_t *bytes) { levels.write(colors, bytes); });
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
  const Layout &layout = this->layout_;
  const uint8_t first_byte_max = this->options_.first_byte_max;
  // With several colour orders, it is not known yet which byte will be the first.
  Levels levels(view.curve(), this->options_.wiring, layout.batches.empty() ? first_byte_max : UINT8_MAX,
                currents.set_ua(), current_ua);
  if (this->options_.dither)
    levels.dither(this->frame_number_++);

  const Part &rest = view.parts().rest();
  const Sink sink{frame.data(), layout.is_plain() || rest.overlay.by_chips ? nullptr : &layout, first_byte_max};
  if (rest.overlay.by_chips) {
    write_overlay(rest.overlay, {.range = {0, layout.chips}}, now_ms, levels, sink);
    layout.reorder(first_byte_max, frame.data());
  } else if (rest.overlay.is_active()) {
    write_overlay(rest.overlay, rest.place, now_ms, levels, sink);
  } else {
    if (const Feed *feed = view.shown_feed()) {
      levels.set_level(FULL_LEVEL, 0);
      sink.write(rest.place.range, [&](Range piece, uint8_t *bytes) {
        levels.write_exact(feed->gamma, feed->pixels.subspan(piece.start, piece.count), bytes);
      });
    } else {
      write_looks(view, now_ms, levels, sink);
    }
    for (const Part &part : view.parts())
      write_overlay(part.overlay, part.place, now_ms, levels, sink);
  }
  return this->options_.wiring.to_wire(current_ua);
}

}  // namespace esphome::tm_leds
