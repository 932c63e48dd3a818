#pragma once

#include "edge_api_request.h"
#include "edge_memory.h"

namespace esphome::tm_leds {

/// Puts a long request together from its pieces, in memory that it borrows for no longer than that takes.
/// ESPHome would keep a buffer as large as the longest message that it has ever received.
class Pieces {
 public:
  /// Takes a `piece`, and returns the whole request if that was its last. The text lasts until drop().
  std::optional<std::string_view> add(Request &request, size_t most_bytes, uint32_t now_ms) {
    const uint32_t id = request.number("id", 0, UINT32_MAX);
    const uint32_t size = request.number("size", 1, most_bytes);
    const uint32_t at = request.number("at", 0, size - 1);
    const std::string_view piece = request.body();
    if (piece.empty() || piece.size() > size - at)
      request.refuse("syntax", "size");
    if (at != 0 && (this->text_ == nullptr || id != this->id_ || size != this->size_ || at != this->filled_))
      request.refuse("gone", "id");
    if (!request.accept())
      return std::nullopt;

    if (at == 0) {
      this->drop();
      this->text_ = borrow<char>(size);
      if (this->text_ == nullptr) {
        request.refuse("memory", "size");
        return std::nullopt;
      }
    }
    std::ranges::copy(piece, this->text_.get() + at);
    this->id_ = id;
    this->size_ = size;
    this->filled_ = at + piece.size();
    this->last_ms_ = now_ms;
    return this->filled_ == size ? std::optional(std::string_view(this->text_.get(), size)) : std::nullopt;
  }

  void drop() { this->text_.reset(); }
  void drop_if_left(uint32_t now_ms) {
    if (now_ms - this->last_ms_ >= PATIENCE_MS)
      this->drop();
  }

 protected:
  static constexpr uint32_t PATIENCE_MS = 10000;

  RAMUniquePtr<char[]> text_;
  uint32_t id_{0};
  uint32_t size_{0};
  uint32_t filled_{0};
  uint32_t last_ms_{0};
};

}  // namespace esphome::tm_leds
