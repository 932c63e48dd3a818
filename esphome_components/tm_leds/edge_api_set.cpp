#include "edge_api_set.h"

namespace esphome::tm_leds {

Part *read_part(Request &request, Parts &parts) {
  const auto id = request.maybe("zone", is_order(request.verb()) || request.verb() == "name" ? 0 : 1, UINT32_MAX);
  if (!id.has_value())
    return nullptr;
  Part *part = *id == 0 ? &parts.rest() : parts.find(*id);
  if (part == nullptr)
    request.refuse("no_zone", "zone");
  return part;
}

void Orders::add(Request &request) {
  Parts &parts = this->string_.pipeline().engine().parts();
  const Part *part = read_part(request, parts);
  std::string_view &text = part == nullptr ? this->for_string_ : this->for_parts_[parts.slot_of(*part)];
  if (!text.empty())
    request.refuse("syntax", "zone");
  ReadOrder order;
  read_order(request, this->string_, part, &this->for_rest_, order);
  if (!request.accept())
    return;
  text = request.text();
  this->has_picture_ |= order.picture != nullptr;
  this->fades_picture_ |= order.picture != nullptr && order.command.transition_ms != 0;
  if (part == &parts.rest())
    read_order(request, this->string_, part, nullptr, this->for_rest_);
}

void Orders::carry_out(const Request *shared) {
  const Parts &parts = this->string_.pipeline().engine().parts();
  const auto read = [&](std::string_view text, const Part *part, ReadOrder &order) -> const Order * {
    if (text.empty())
      return nullptr;
    Request request(text, shared);
    read_order(request, this->string_, part, &this->for_rest_, order);
    return &order;
  };
  const auto is_given = [](std::string_view text) { return !text.empty(); };
  const bool reaches_parts = std::ranges::any_of(this->for_parts_, is_given);
  if (!reaches_parts && this->for_string_.empty())
    return;

  ReadOrder for_string, for_part;
  const auto order_of = [&](const Part &part) { return read(this->for_parts_[parts.slot_of(part)], &part, for_part); };
  if (this->fades_picture_)
    this->string_.lend_past();
  // As with a paint, a trigger must not undo what is more than one command to the string.
  const bool is_for_string = !this->has_picture_ && !(reaches_parts && parts.has_zones());
  this->string_.give_orders(read(this->for_string_, nullptr, for_string), std::cref(order_of), is_for_string);
}

}  // namespace esphome::tm_leds
