#pragma once

#include "edge_api_orders.h"

namespace esphome::tm_leds {

/// Reads `zone`: nullptr for the whole string, and with `look` or `name`, the rest alone for 0.
Part *read_part(Request &request, Parts &parts);

/// The orders of one request, which are carried out together.
class Orders {
 public:
  explicit Orders(LedString &string) : string_(string) {}

  /// Takes an order, or refuses it. It keeps only its text: 21 orders would not fit a board's stack.
  void add(Request &request);
  /// `shared` has the fields that the orders were read with, if they were entries of a `set`.
  void carry_out(const Request *shared);

 protected:
  LedString &string_;
  std::string_view for_string_;
  /// By slot.
  std::array<std::string_view, 1 + MAX_ZONES> for_parts_{};
  ReadOrder for_rest_;
  bool fades_picture_{false};
  bool has_picture_{false};
};

}  // namespace esphome::tm_leds
