#pragma once

#include "edge_api_reply.h"
#include "edge_api_request.h"
#include "engine_pipeline.h"

namespace esphome::tm_leds {

/// Answers `wire`. A frame is gone before its second page is asked for, so the first answer keeps the next two.
class WirePages {
 public:
  static constexpr uint32_t KEPT_PIXELS = 2 * PAGE_PIXELS;

  /// Room for KEPT_PIXELS, which all strings share. Without it, only one page is sure to be of one frame.
  void attach(Rgb *room) { this->kept_ = room; }
  void run(Request &request, const Pipeline &pipeline, Reply &reply);

 protected:
  struct Source {
    const Pipeline *pipeline{nullptr};
    uint32_t frame{0};
    uint32_t step{0};

    bool operator==(const Source &) const = default;
  };

  Rgb *kept_{nullptr};
  Source source_;
};

}  // namespace esphome::tm_leds
