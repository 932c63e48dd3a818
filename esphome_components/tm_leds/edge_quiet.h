#pragma once

#include <cstdint>

namespace esphome::tm_leds {

/// A string's readings as sensors show them. Each change of one costs a row in Home Assistant's recorder.
struct Quiet {
  uint32_t draw_ua{0};
  uint32_t fps_tenths{0};
  bool limiting{false};

  bool operator==(const Quiet &) const = default;
};

/// Lets readings follow a command at once, and otherwise change once a minute, to that minute's mean.
class QuietMeter {
 public:
  /// A little over a minute, so that jitter on the way does not make it two in one.
  static constexpr uint32_t WINDOW_MS = 60500;

  struct Sample {
    uint32_t now_ms{0};
    Quiet live;
    uint32_t frames{0};
    /// No effect, fade or stream is at work.
    bool is_settled{false};
  };

  /// The sample is a command's result.
  void follow(const Sample &sample) {
    this->last_ = sample;
    this->moved_ms_ = sample.now_ms;
    this->show_present_();
    this->awaits_rate_ = true;
    this->expect_change();
  }

  /// A command may yet change the draw, as when it switches a relay or frees a shared budget.
  void expect_change() { this->may_follow_ = true; }

  /// Call it in each pass. Returns whether a window has ended.
  bool update(const Sample &sample) {
    this->charge_ua_ms_ += uint64_t{this->last_.live.draw_ua} * (sample.now_ms - this->last_.now_ms);
    if (!sample.is_settled || sample.frames != this->last_.frames || sample.live.draw_ua != this->last_.live.draw_ua)
      this->moved_ms_ = sample.now_ms;
    this->last_ = sample;
    this->has_limited_ |= sample.live.limiting;
    this->shown_.limiting |= sample.live.limiting;

    const uint32_t age_ms = sample.now_ms - this->began_ms_;
    const uint32_t still_ms = sample.now_ms - this->moved_ms_;
    if (this->awaits_rate_ && age_ms >= RATE_MS) {
      this->awaits_rate_ = false;
      this->shown_.fps_tenths = sample.live.fps_tenths;
    }
    const bool is_over = age_ms >= WINDOW_MS;
    if (this->may_follow_ ? still_ms >= STILL_MS : is_over && still_ms >= LONG_STILL_MS) {
      this->may_follow_ = this->shown_.draw_ua == sample.live.draw_ua && this->shown_.limiting == sample.live.limiting;
      this->show_present_();
      this->shown_.fps_tenths = 0;
    } else if (is_over) {
      this->show_mean_(age_ms);
    }
    return is_over;
  }

  const Quiet &shown() const { return this->shown_; }

 protected:
  /// Partitions, lambdas and other strings change the draw with no command to this one. Once that has stood for
  /// this long it is shown at once, but only once a minute: it may be a step of their own slow effect.
  static constexpr uint32_t STILL_MS = 1000;
  /// After this long, a mean that reaches back before the stillness would mislead.
  static constexpr uint32_t LONG_STILL_MS = 15000;
  /// By then the live frame rate is of a second that lies wholly after the command.
  static constexpr uint32_t RATE_MS = 2100;

  void show_present_() {
    this->shown_.draw_ua = this->last_.live.draw_ua;
    this->shown_.limiting = this->last_.live.limiting;
    this->begin_window_();
  }

  void show_mean_(uint32_t age_ms) {
    const uint32_t draw_ua = (this->charge_ua_ms_ + age_ms / 2) / age_ms;
    const uint32_t fps_tenths = (uint64_t{this->last_.frames - this->began_frames_} * 10000 + age_ms / 2) / age_ms;
    this->may_follow_ = draw_ua == this->shown_.draw_ua;
    this->shown_ = {draw_ua, fps_tenths, this->has_limited_};
    this->begin_window_();
  }

  void begin_window_() {
    this->began_ms_ = this->last_.now_ms;
    this->began_frames_ = this->last_.frames;
    this->charge_ua_ms_ = 0;
    this->has_limited_ = false;
    this->awaits_rate_ = false;
  }

  uint64_t charge_ua_ms_{0};
  Quiet shown_;
  Sample last_;
  uint32_t began_ms_{0};
  uint32_t began_frames_{0};
  uint32_t moved_ms_{0};
  bool has_limited_{false};
  bool may_follow_{false};
  bool awaits_rate_{false};
};

}  // namespace esphome::tm_leds
