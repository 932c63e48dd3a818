#include "edge_api_request.h"

#include <algorithm>
#include <charconv>

#include "edge_api_base64.h"

namespace esphome::tm_leds {

static constexpr size_t MAX_NAME_LENGTH = 16;

std::string_view split_off(std::string_view &text, char separator) {
  const size_t length = std::min(text.find(separator), text.size());
  const std::string_view front(text.data(), length);
  text.remove_prefix(std::min(length + 1, text.size()));
  return front;
}

static bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= MAX_NAME_LENGTH &&
         std::ranges::all_of(text, [](char c) { return (c >= 'a' && c <= 'z') || c == '_'; });
}

/// A number too large for 64 bits reads as the largest, which is outside every range.
static std::optional<uint64_t> parse_number(std::string_view text) {
  uint64_t value = UINT64_MAX;
  const char *end = text.data() + text.size();
  if (text.empty() || std::from_chars(text.data(), end, value).ptr != end)
    return std::nullopt;
  return value;
}

Rgb ColorList::operator[](size_t index) const {
  uint32_t number = 0;
  for (size_t i = 0; i < 4; i++)
    number = number << 6 | base64_value(this->text_[4 * index + i]);
  return rgb_from_number(number);
}

Request::Request(std::string_view text, const Request *shared) : text_(text), shared_(shared) {
  if (const size_t end = text.find(';'); end != std::string_view::npos) {
    this->body_ = text.substr(end + 1);
    text = text.substr(0, end);
  }
  this->verb_ = split_off(text, ' ');
  for (size_t count = 0; !text.empty(); count++) {
    std::string_view value = split_off(text, ' ');
    const std::string_view name = split_off(value, '=');
    if (!is_name(name)) {
      this->refuse("syntax", "");
      return;
    }
    if (value.empty() || count == this->fields_.size()) {
      this->refuse("syntax", name);
      return;
    }
    this->fields_[count] = {name, value};
  }
}

// A repeated field leaves its second copy unread, which accept() refuses.
std::string_view Request::take_(std::string_view name) {
  const auto field = std::ranges::find(this->fields_, name, &Field::name);
  if (field != this->fields_.end()) {
    field->read = true;
    return field->value;
  }
  if (this->shared_ == nullptr)
    return {};
  const auto shared = std::ranges::find(this->shared_->fields_, name, &Field::name);
  return shared == this->shared_->fields_.end() ? std::string_view() : shared->value;
}

void Request::share_fields() {
  for (Field &field : this->fields_)
    field.read = true;
}

std::optional<uint32_t> Request::maybe(std::string_view name, uint32_t min, uint32_t max) {
  const std::string_view text = this->take_(name);
  if (text.empty())
    return std::nullopt;
  const auto value = parse_number(text);
  if (!value.has_value()) {
    this->refuse("syntax", name);
  } else if (*value < min || *value > max) {
    this->refuse("range", name, min, max);
  } else {
    return *value;
  }
  return std::nullopt;
}

std::optional<uint64_t> Request::maybe_wide(std::string_view name, uint64_t max) {
  const std::string_view text = this->take_(name);
  const auto value = parse_number(text);
  if (value.has_value() && *value <= max)
    return value;
  if (!text.empty())
    this->refuse("syntax", name);
  return std::nullopt;
}

bool Request::has(std::string_view name) const {
  return std::ranges::find(this->fields_, name, &Field::name) != this->fields_.end() ||
         (this->shared_ != nullptr && this->shared_->has(name));
}

uint32_t Request::number(std::string_view name, uint32_t min, uint32_t max) {
  const auto value = this->maybe(name, min, max);
  if (!value.has_value())
    this->refuse("syntax", name);
  return value.value_or(min);
}

size_t Request::choice(std::string_view name, std::span<const std::string_view> words) {
  const auto found = std::ranges::find(words, this->take_(name));
  if (found != words.end())
    return found - words.begin();
  this->refuse("syntax", name);
  return 0;
}

ColorList Request::colors(std::string_view name, uint32_t min, uint32_t max) {
  const std::string_view text = this->take_(name);
  const ColorList list(text);
  if (text.empty() || text.size() % 4 != 0 || std::ranges::any_of(text, [](char c) { return base64_value(c) < 0; })) {
    this->refuse("syntax", name);
  } else if (list.size() < min || list.size() > max) {
    this->refuse("range", name, min, max);
  } else {
    return list;
  }
  return {};
}

size_t Request::size_of(std::string_view name) const {
  const auto field = std::ranges::find(this->fields_, name, &Field::name);
  return field == this->fields_.end() ? 0 : field->value.size();
}

std::span<const uint8_t> Request::bytes(std::string_view name, std::span<uint8_t> room) {
  return this->decode_(name, this->take_(name), room);
}

std::span<const uint8_t> Request::decode_(std::string_view name, std::string_view text, std::span<uint8_t> room) {
  size_t size = 0;
  uint32_t bits = 0, bit_count = 0;
  for (const char digit : text) {
    const int value = base64_value(digit);
    bit_count += 6;
    if (value < 0 || (bit_count >= 8 && size == room.size())) {
      this->refuse("syntax", name);
      return {};
    }
    bits = bits << 6 | value;
    if (bit_count >= 8)
      room[size++] = bits >> (bit_count -= 8);
  }
  return room.first(size);
}

std::vector<Shape> Request::shapes(std::string_view name) {
  std::string_view text = this->take_(name);
  const size_t count = std::ranges::count(text, ',') + !text.empty();
  if (count > MAX_SHAPES)
    this->refuse("range", name, 0, MAX_SHAPES);
  std::vector<Shape> shapes;
  shapes.reserve(std::min(count, MAX_SHAPES));
  while (shapes.size() < count && !this->is_refused()) {
    std::array<uint8_t, sizeof(Shape)> room;
    if (const auto shape = Shape::read(this->decode_(name, split_off(text, ','), room))) {
      shapes.push_back(*shape);
    } else {
      this->refuse("syntax", name);
    }
  }
  return shapes;
}

std::optional<Join> Request::join(uint32_t count) {
  if (!this->has("length") && !this->has("offset"))
    return std::nullopt;
  Join join;
  join.length = this->number("length", count, UINT16_MAX);
  join.offset = this->number("offset", 0, join.length - count);
  join.line = this->maybe("line", 1, UINT16_MAX).value_or(0);
  join.backwards = this->maybe("backwards", 0, 1).value_or(0) != 0;
  return join;
}

std::span<ZonePlace> Request::zones(std::string_view name, uint32_t pixels, std::span<ZonePlace> places) {
  const auto refused = [&](const char *error, uint32_t max = 0) {
    this->refuse(error, name, 0, max);
    return std::span<ZonePlace>();
  };
  std::string_view text = this->take_(name);
  if (text.ends_with(','))
    return refused("syntax");
  size_t used = 0;
  for (; !text.empty(); used++) {
    if (used == places.size())
      return refused("range", places.size());
    std::string_view entry = split_off(text, ',');
    const uint64_t id = parse_number(split_off(entry, ':')).value_or(0);
    const auto start = parse_number(split_off(entry, ':'));
    const uint64_t count = parse_number(split_off(entry, ':')).value_or(0);
    if (id == 0 || id > UINT32_MAX || !start.has_value() || count == 0 || (entry != "0" && entry != "1"))
      return refused("syntax");
    if (*start >= pixels || count > pixels - *start)
      return refused("past_end");

    places[used] = {
        static_cast<uint32_t>(id), {static_cast<uint16_t>(*start), static_cast<uint16_t>(count)}, entry == "1"};
    for (const ZonePlace &earlier : places.first(used)) {
      if (earlier.id == id)
        return refused("syntax");
      if (earlier.range.overlaps(places[used].range))
        return refused("overlap");
    }
  }
  return places.first(used);
}

void Request::refuse(const char *error, std::string_view field, uint32_t min, uint32_t max) {
  if (!this->is_refused())
    this->refusal_ = {error, field, min, max};
}

bool Request::accept() {
  if (this->body_.has_value())
    this->refuse("syntax", "");
  for (const Field &field : this->fields_) {
    if (!field.name.empty() && !field.read)
      this->refuse("syntax", field.name);
  }
  return !this->is_refused();
}

}  // namespace esphome::tm_leds
