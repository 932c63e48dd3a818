#pragma once

#include <charconv>
#include <span>
#include <string_view>

#include "edge_api_base64.h"
#include "wire_pixel.h"

namespace esphome::tm_leds {

/// The colours in one answer.
inline constexpr uint32_t PAGE_PIXELS = 768;

/// Writes JSON into a fixed buffer; ESPHome's `json` allocates, and needs a downloaded library.
/// It escapes nothing: no text of a user's goes into a reply. Inside a list, the key is nullptr.
class Reply {
 public:
  /// One reply fits the ESP32's TCP send buffer.
  static constexpr size_t CAPACITY = 4096;

  std::string_view view() const { return {this->buffer_.data(), this->size_}; }
  size_t size() const { return this->size_; }
  size_t room() const { return CAPACITY - this->size_; }
  void truncate(size_t size) { this->size_ = size; }

  void open(const char *key, char bracket) {
    this->key_(key);
    this->put_(bracket);
  }
  void close(char bracket) { this->put_(bracket); }

  void number(const char *key, uint64_t value) {
    char digits[20];
    this->literal(key, {digits, std::to_chars(digits, digits + sizeof(digits), value).ptr});
  }
  void tenths(const char *key, uint32_t value) {
    this->number(key, value / 10);
    this->put_('.');
    this->put_(static_cast<char>('0' + value % 10));
  }
  void numbers(const char *key, const PerOutput<uint32_t> &values) {
    this->open(key, '[');
    for (const uint32_t value : values)
      this->number(nullptr, value);
    this->close(']');
  }
  void flag(const char *key, bool value) { this->literal(key, value ? "true" : "false"); }
  void literal(const char *key, std::string_view value) {
    this->key_(key);
    this->put_(value);
  }
  void text(const char *key, std::string_view value) {
    this->open(key, '"');
    this->put_(value);
    this->close('"');
  }

  template <typename ColorAt>
  void colors(const char *key, size_t count, ColorAt color_at) {
    this->open(key, '"');
    for (size_t i = 0; i < count; i++) {
      const uint32_t number = rgb_to_number(color_at(i));
      for (int shift = 18; shift >= 0; shift -= 6)
        this->put_(BASE64_DIGITS[number >> shift & 63]);
    }
    this->close('"');
  }

  /// In base64, with no padding.
  void bytes(const char *key, std::span<const uint8_t> bytes) {
    this->open(key, '"');
    for (size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
      const uint32_t pair = bytes[bit / 8] << 8 | (bit / 8 + 1 < bytes.size() ? bytes[bit / 8 + 1] : 0);
      this->put_(BASE64_DIGITS[pair >> (10 - bit % 8) & 63]);
    }
    this->close('"');
  }

 protected:
  void put_(char c) {
    if (this->size_ < CAPACITY)
      this->buffer_[this->size_++] = c;
  }
  void put_(std::string_view text) {
    for (const char c : text)
      this->put_(c);
  }
  void key_(const char *key) {
    if (this->size_ != 0 && this->buffer_[this->size_ - 1] != '{' && this->buffer_[this->size_ - 1] != '[')
      this->put_(',');
    if (key == nullptr)
      return;
    this->put_('"');
    this->put_(key);
    this->put_("\":");
  }

  std::array<char, CAPACITY> buffer_{};
  size_t size_{0};
};

}  // namespace esphome::tm_leds
