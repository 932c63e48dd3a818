#include "edge_lambda.h"

#include <algorithm>

namespace esphome::tm_leds {

/// Lower is better: the same size, then none yet, then by how far the pixels would be stretched or squeezed.
static uint32_t misfit(const LambdaCopies::Copy &copy, uint16_t size) {
  if (copy.is_taken)
    return UINT32_MAX;
  if (copy.size == size)
    return 0;
  return copy.size == 0 ? 1 : WHOLE * std::max(copy.size, size) / std::min(copy.size, size);
}

LambdaCopies::Copy &LambdaCopies::take(uint16_t size) {
  Copy &best = *std::ranges::min_element(this->copies_, {}, [size](const Copy &copy) { return misfit(copy, size); });
  best.is_taken = true;
  if (best.size == 0)
    best.size = size;
  return best;
}

// For memory that is sized by whoever comes first.
void LambdaCopies::before_start(EffectLight &zone, Color color) {
  if (!std::exchange(this->has_run_, true))
    this->run_unseen_(zone, color);
}

// For memory that is sized anew at each start.
void LambdaCopies::after_start(EffectLight &zone, Color color) {
  if (zone.has_longer_painter())
    this->run_unseen_(zone, color);
}

void LambdaCopies::run_unseen_(EffectLight &zone, Color color) {
  const Part nowhere{.place = {UINT32_MAX, this->pipeline_->engine().parts().rest().place.range}};
  EffectPixels pixels(this->pipeline_, nowhere);
  pixels.setup_state(&zone);
  const Scoped unseen(is_running_unseen_, true);
  // Many lambdas do no more in their first run than reset themselves.
  this->unseen_(pixels, color, true);
  this->unseen_(pixels, color, false);
}

void ZoneLambda::start() {
  AddressableLambdaLightEffect::start();
  auto &pixels = *static_cast<EffectPixels *>(this->get_addressable_());
  this->copy_ = &this->copies_.take(pixels.light_size());
  this->f_ = this->copy_->function;
  pixels.set_size(this->copy_->size);
}

void ZoneLambda::stop() {
  AddressableLambdaLightEffect::stop();
  this->copy_->is_taken = false;
}

void ZoneLambda::apply(light::AddressableLight &it, const Color &current_color) {
  auto &zone = *static_cast<EffectLight *>(this->state_);
  const bool starts = this->initial_run_;
  if (starts)
    this->copies_.before_start(zone, current_color);
  AddressableLambdaLightEffect::apply(it, current_color);
  if (starts)
    this->copies_.after_start(zone, current_color);
}

}  // namespace esphome::tm_leds
