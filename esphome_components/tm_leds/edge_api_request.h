#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "engine_view.h"

namespace esphome::tm_leds {

inline constexpr uint32_t MAX_COLOR = 0xFFFFFF;
inline constexpr uint32_t HOUR_MS = 3600000;
inline constexpr uint32_t DAY_MS = 24 * HOUR_MS;

/// Removes the text up to `separator`, and the separator, and returns that text.
std::string_view split_off(std::string_view &text, char separator);

/// Why a request is refused.
struct Refusal {
  const char *error{nullptr};
  /// Lower-case letters and underscores only, so it is safe to echo.
  std::string_view field;
  uint32_t min{0};
  uint32_t max{0};
};

/// Colours in base64, four characters each, decoded as they are read.
class ColorList {
 public:
  ColorList() = default;
  explicit ColorList(std::string_view text) : text_(text) {}
  size_t size() const { return this->text_.size() / 4; }
  Rgb operator[](size_t index) const;

 protected:
  std::string_view text_;
};

/// A verb and its `field=value` pairs, and for some verbs a body behind a semicolon; see docs/protocol.md.
///
/// A handler reads every field it knows, then acts only if accept() is true. A read that fails notes
/// the first refusal and returns a harmless value.
class Request {
 public:
  /// An entry of a `set` also has the fields of that, which is `shared`.
  explicit Request(std::string_view text, const Request *shared = nullptr);

  std::string_view text() const { return this->text_; }
  std::string_view verb() const { return this->verb_; }
  /// Whether the client speaks protocol 3.
  bool has_snapshots() const { return this->has("protocol"); }
  std::string_view body() { return std::exchange(this->body_, std::nullopt).value_or(std::string_view()); }
  /// Leaves its fields to its entries, which need not use them all.
  void share_fields();

  std::optional<uint32_t> maybe(std::string_view name, uint32_t min, uint32_t max);
  std::optional<uint64_t> maybe_wide(std::string_view name, uint64_t max);
  bool has(std::string_view name) const;
  /// The length of one of its own fields' text.
  size_t size_of(std::string_view name) const;
  uint32_t number(std::string_view name, uint32_t min, uint32_t max);
  /// The value's index in `words`.
  size_t choice(std::string_view name, std::span<const std::string_view> words);
  ColorList colors(std::string_view name, uint32_t min, uint32_t max);
  /// Decodes base64 into the front of `room`, and returns that part.
  std::span<const uint8_t> bytes(std::string_view name, std::span<uint8_t> room);
  /// As many as a string keeps.
  std::vector<Shape> shapes(std::string_view name);
  /// Where a light of `count` pixels is on a longer line, if that is given.
  std::optional<Join> join(uint32_t count);
  /// Fills the front of `places`, whose size is the most allowed, and returns that part.
  std::span<ZonePlace> zones(std::string_view name, uint32_t pixels, std::span<ZonePlace> places);

  void refuse(const char *error, std::string_view field, uint32_t min = 0, uint32_t max = 0);
  /// Whether every field was read and none refused.
  bool accept();
  bool is_refused() const { return this->refusal_.error != nullptr; }
  const Refusal &refusal() const { return this->refusal_; }

 protected:
  struct Field {
    std::string_view name;
    std::string_view value;
    bool read{false};
  };

  /// Empty if the field is missing.
  std::string_view take_(std::string_view name);
  std::span<const uint8_t> decode_(std::string_view name, std::string_view text, std::span<uint8_t> room);

  std::string_view text_;
  const Request *shared_;
  std::string_view verb_;
  /// Until it is read.
  std::optional<std::string_view> body_;
  std::array<Field, 16 + SETTING_COUNT> fields_{};
  Refusal refusal_;
};

}  // namespace esphome::tm_leds
