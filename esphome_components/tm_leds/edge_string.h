#pragma once

#include "edge_light.h"
#include "edge_memory.h"
#include "edge_report_timer.h"
#include "edge_results.h"
#include "edge_save_plan.h"
#include "edge_store.h"

#ifdef USE_TM_LEDS_STREAM
#include "edge_stream_string.h"
#endif

namespace esphome::tm_leds {

/// One string of chips: the light that users configure. Our action commands it, and the hub takes it
/// through each frame.
class LedString : public StringLight {
 public:
  explicit LedString(StringPixels *pixels) : StringLight(pixels), store_(*this, pixels->pipeline()) {}

  void setup() override;
  void dump_config() override;

  /// The hub takes every string through each of these in turn, so what is needed gets its memory first.
  void start(uint32_t now_us);
  /// False if its stream has to wait until the network has taken what it needs.
  bool take_stream_memory();
  void take_second_frame();
  /// Writes the next frame, and returns true, if there is one and it would be sent.
  bool write_frame(bool runs_effects);
  /// Measures, reports, and keeps the loop from sleeping for `sleep_us` if that would hold up a frame.
  /// Returns whether a command has come to show.
  bool finish_pass(uint32_t sleep_us);
  /// A command has come to show on a string with the same supply.
  void note_neighbours_result() { this->quiet_meter_.expect_change(); }

  /// As Engine::apply_all(). With `is_for_string`, the triggers that it fires may command the string.
  void give_orders(const Order *for_string, const OrderOf &order_of, bool is_for_string);
  /// `light` is a zone, or Parts::rest() for the whole string.
  void command(Part &light, const Command &command);
  void paint(Part &light, Range range, const ColorAt &color_at);
  /// Steps the light's playlist, or returns to its last. False if it has never had one.
  bool next_look(Part &light, Engine::Skip skip, std::optional<int64_t> time);
  /// Gives the canvas its past, if there is memory, until no fade needs it.
  void lend_past();
  /// False, and nothing changes, if a current is out of range.
  bool set_current(const PerOutput<std::optional<uint32_t>> &current_ma);
  void set_zones(std::span<const ZonePlace> places);
  void set_overlay(Part &light, const Overlay &overlay);
  void set_probe(const Probe &probe);
#ifdef USE_TM_LEDS_STREAM
  void set_stream(StringStream *stream) { this->stream_ = stream; }
  StringStream *stream() const { return this->stream_; }
#endif

  /// Tells clients now, and again when the change shows.
  void report_change(Unsaved unsaved);
  /// As Store::save(), for all that the string keeps.
  bool save();

  template <typename F>
  void add_on_report_callback(F &&callback) {
    this->report_callbacks_.add(std::forward<F>(callback));
  }
  /// One count serves all strings, and rises with each report.
  static uint32_t newest_revision() { return newest_revision_; }
  uint32_t revision() const { return this->revision_; }
  Unsaved take_unsaved() { return std::exchange(this->unsaved_, Unsaved::NOTHING); }

  Pipeline &pipeline() const { return this->pixels_.pipeline(); }
  Store &store() { return this->store_; }
  const Store &store() const { return this->store_; }
  bool has_memory() const { return this->engine_().canvas().is_attached(); }
  uint32_t draw_ua() const { return this->pixels_.has_power() ? this->pipeline().output().draw_ua() : 0; }
  /// What keeps frames from the wire.
  Problem line_problem() const;
  /// That, or else what is wrong above it.
  Problem problem() const;
  uint32_t late_refills() const { return this->pipeline().output().driver().watch().late_frames(); }
  const Quiet &quiet() const { return this->quiet_meter_.shown(); }
  /// Changes with each command, and once a minute while an effect may be changing the looks.
  uint8_t edition() const { return this->edition_; }

 protected:
  void on_call_(bool by_effect) override;
  void take_memory_();
  void await_result_();
  QuietMeter::Sample sample_(uint32_t now_ms, bool is_settled) const;
  Quiet live_() const;
  Readings readings_() const;
  void next_edition_() { this->edition_ = (this->edition_ + 1) % EDITIONS; }
  void report_();
  void log_missing_calls_() const;
  void log_late_refills_(uint32_t now_ms);

  /// Two digits, since a status with 20 zones all but fills an answer.
  static constexpr uint8_t EDITIONS = 100;
  static inline uint32_t newest_revision_ = 0;

  Store store_;
  RAMUniquePtr<Rgb[]> past_;
#ifdef USE_TM_LEDS_STREAM
  StringStream *stream_{nullptr};
#endif
  HighFrequencyLoopRequester fast_loop_;
  LazyCallbackManager<void()> report_callbacks_;
  ReportTimer report_timer_;
  Results results_;
  QuietMeter quiet_meter_;
  /// 0 until the string has started.
  uint32_t revision_{0};
  uint32_t logged_late_refills_{0};
  uint32_t late_refills_logged_ms_{0};
  uint8_t edition_{0};
  Unsaved unsaved_{Unsaved::NOTHING};
  /// Whether the linker has sent ESPHome's calls to us; see edge_effect_light.h.
  bool gets_calls_{false};
};

}  // namespace esphome::tm_leds
