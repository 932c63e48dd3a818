#pragma once

#include "edge_api_request.h"
#include "edge_string.h"

// The requests that give a light an order: `light`, `play` and `look`.

namespace esphome::tm_leds {

/// An order, with what its picture is read from. That is the request's text, which must outlast it.
struct ReadOrder : Order {
  ColorList colors{};
  ZonePlace line{};
};

bool is_order(std::string_view verb);
/// `part` is nullptr for the whole string. `for_rest` is the order to the rest that comes with it, if one does.
void read_order(Request &request, const LedString &string, const Part *part, const ReadOrder *for_rest,
                ReadOrder &order);

}  // namespace esphome::tm_leds
