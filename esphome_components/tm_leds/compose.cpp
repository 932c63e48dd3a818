#include "compose.h"

#include "edge_string.h"
#include "render.h"

namespace esphome::tm_leds {

namespace {

class Composer {
 public:
  explicit Composer(const LedString &string)
      : string_(string),
        renderer_(string.chip(), string.wiring(), string.state().get_gamma_table()),
        frame_(string.output().frame().data()),
        gamma_(string.state().get_gamma_correct() > 0.0f ? string.state().get_gamma_correct() : 1.0f),
        current_ua_(this->choose_current_()) {}

  const PerOutput<uint32_t> &current_ua() const { return this->current_ua_; }

  void draw_lamp(const Lamp &lamp) {
    if (lamp.runs().empty())
      return;
    this->set_level_(lamp.level());
    for (const Range run : lamp.runs())
      this->renderer_.render(this->string_.canvas().colors + run.start, run.count, this->bytes_of_(run.start));
  }

  void draw_corrected_pixels() {
    const Canvas &canvas = this->string_.canvas();
    if (!canvas.any_corrected())
      return;
    for (int32_t place = 0; place < this->string_.size(); place++) {
      if (canvas.is_corrected(place))
        this->renderer_.copy(canvas.colors[place], this->bytes_of_(place));
    }
  }

  void draw_overlay(const Lamp &lamp, uint32_t now_ms) {
    if (!lamp.overlay.is_active())
      return;
    this->set_level_(1.0f);
    const uint32_t phase = lamp.overlay.phase(now_ms);
    const uint32_t size = lamp.size();
    for (uint32_t index = 0; index < size; index++) {
      const Rgb color = lamp.overlay.color_at(index, size, phase);
      this->renderer_.render(&color, 1, this->bytes_of_(lamp.place_of(index)));
    }
  }

 protected:
  uint8_t *bytes_of_(size_t place) const { return this->frame_ + place * BYTES_PER_PIXEL; }

  // It goes by brightness, not by the pixels, so that an effect does not change it from frame to frame.
  PerOutput<uint32_t> choose_current_() const {
    const Currents &currents = this->string_.currents();
    if (!this->string_.dims_with_current() || this->string_.canvas().any_corrected())
      return currents.set_ua();
    const auto peak_of = [](const Lamp &lamp) {
      if (lamp.overlay.is_active())
        return 1.0f;
      return lamp.runs().empty() ? 0.0f : lamp.peak_level();
    };
    float peak = peak_of(this->string_);
    for (const Zone *zone : this->string_.zones().slots())
      peak = std::max(peak, peak_of(*zone));
    return peak == 0.0f ? currents.set_ua() : currents.lowered_ua(std::pow(peak, this->gamma_));
  }

  void set_level_(float level) {
    // Small enough to be under any step, large enough that its power is not 0.
    static constexpr float FAINTEST = 0.001f;
    if (level > 0.0f)
      level = std::max(level, FAINTEST);
    PerOutput<float> duty;
    for (size_t color = 0; color < BYTES_PER_PIXEL; color++) {
      duty[color] = std::pow(level * this->string_.correction()[color], this->gamma_) *
                    this->string_.currents().set_ua()[color] / this->current_ua_[color];
    }
    this->renderer_.set_duty(duty);
  }

  const LedString &string_;
  Renderer renderer_;
  uint8_t *frame_;
  float gamma_;
  PerOutput<uint32_t> current_ua_;
};

}  // namespace

PerOutput<uint32_t> compose(const LedString &string, uint32_t now_ms) {
  Composer composer(string);
  if (string.probe_channel() != 0) {
    const std::span<uint8_t> frame = string.output().frame();
    std::ranges::fill(frame, 0);
    if (const auto byte = string.dmx()->byte_of(string.probe_channel()))
      frame[*byte] = 0xFF;
  } else {
    composer.draw_lamp(string);
    for (const Zone *zone : string.zones().slots())
      composer.draw_lamp(*zone);
    composer.draw_corrected_pixels();
    for (const Zone *zone : string.zones().slots())
      composer.draw_overlay(*zone, now_ms);
    composer.draw_overlay(string, now_ms);
  }
  return string.wiring().to_wire(composer.current_ua());
}

}  // namespace esphome::tm_leds
