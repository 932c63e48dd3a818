#include "edge_api_wire.h"

namespace esphome::tm_leds {

static PerOutput<uint32_t> scale_of(const Pipeline &pipeline) {
  const auto colors = pipeline.wiring().colors;
  PerOutput<uint32_t> scale{};
  for (size_t byte = 0; byte < BYTES_PER_PIXEL; byte++) {
    // Until the next frame, a current that has just been lowered would give more than 1000.
    scale[colors[byte]] = std::min<uint32_t>(
        1000, pipeline.output().current_ua()[byte] * 1000 / pipeline.currents().set_ua()[colors[byte]]);
  }
  return scale;
}

static Rgb sent_color(const Pipeline &pipeline, uint16_t pixel) {
  Rgb color = BLACK;
  if (const auto place = pipeline.layout().place_of(pixel)) {
    const auto colors = pipeline.wiring().colors;
    for (size_t byte = 0; byte < BYTES_PER_PIXEL; byte++)
      color[colors[place->reordering[byte]]] = pipeline.output().frame()[place->offset + byte];
  }
  return color;
}

void WirePages::run(Request &request, const Pipeline &pipeline, Reply &reply) {
  const uint32_t pixels = pipeline.engine().parts().size();
  const uint32_t step = request.maybe("step", 1, pixels).value_or(1);
  const uint32_t count = (pixels + step - 1) / step;
  const uint32_t start = request.number("start", 0, count - 1);
  const auto wanted = request.maybe("frame", 0, UINT32_MAX);
  if (!request.accept())
    return;

  const uint32_t end = std::min(start + PAGE_PIXELS, count);
  const uint32_t whole = PAGE_PIXELS + (this->kept_ == nullptr ? 0 : KEPT_PIXELS);
  if (start == 0 && count > PAGE_PIXELS) {
    this->source_ = {&pipeline, pipeline.meter().frames(), step};
    for (uint32_t i = PAGE_PIXELS; i < std::min(count, whole); i++)
      this->kept_[i - PAGE_PIXELS] = sent_color(pipeline, i * step);
  }
  const bool is_kept =
      wanted.has_value() && this->source_ == Source{&pipeline, *wanted, step} && start >= PAGE_PIXELS && end <= whole;

  reply.open(nullptr, '{');
  reply.colors("colors", end - start, [&](size_t i) {
    return is_kept ? this->kept_[start + i - PAGE_PIXELS] : sent_color(pipeline, (start + i) * step);
  });
  reply.numbers("scale", scale_of(pipeline));
  reply.number("frame", is_kept ? this->source_.frame : pipeline.meter().frames());
  reply.number("whole", whole);
  reply.close('}');
}

}  // namespace esphome::tm_leds
