#pragma once

#include "engine_stream.h"
#include "esphome/components/light/light_state.h"
#include "esphome/core/preferences.h"

namespace esphome::tm_leds {

/// A stream with its memory, and with the preference that says whether it is allowed.
class StringStream : public Stream {
 public:
  using Stream::Stream;

  size_t bytes() const { return this->engine_.parts().size() * sizeof(Rgb); }
  /// Allocates its pixels, unless it has them. False if there is no memory.
  bool take_memory() {
    if (this->memory_ == nullptr)
      this->memory_ = RAMAllocator<Rgb>().allocate(this->engine_.parts().size());
    return this->memory_ != nullptr;
  }

  /// False if there is no memory for its pixels.
  bool set_up(light::LightState &light, std::function<void()> show) {
    this->preference_ = light.make_entity_preference<Record>(KEY_SALT);
    if (Record record{}; this->preference_.load(&record) && record.version == FORMAT_VERSION)
      this->saved_ = record;
    this->set_allowed(this->saved_.allowed != 0);
    if (!this->take_memory())
      return false;
    this->start({this->memory_, this->engine_.parts().size()}, std::move(show));
    return true;
  }

  /// As Store::save().
  bool save() {
    if (std::exchange(this->saved_.allowed, this->is_allowed()) == this->is_allowed())
      return false;
    return this->preference_.save(&this->saved_);
  }

  /// Whether the sender that is shown has changed since the last call.
  bool take_news() { return std::exchange(this->reported_, this->shown_sender()) != this->shown_sender(); }

 protected:
  static constexpr uint8_t FORMAT_VERSION = 1;
  static constexpr uint32_t KEY_SALT = fnv1a_hash("tm_leds stream");

  struct Record {
    uint8_t version{FORMAT_VERSION};
    uint8_t allowed{1};
  };

  Rgb *memory_{nullptr};
  ESPPreferenceObject preference_;
  Record saved_;
  std::optional<Sender> reported_;
};

}  // namespace esphome::tm_leds
