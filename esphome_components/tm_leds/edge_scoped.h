#pragma once

#include <type_traits>
#include <utility>

namespace esphome::tm_leds {

/// Gives a variable a value until the end of the scope.
template <typename T>
class Scoped {
 public:
  Scoped(T &variable, std::type_identity_t<T> value) : variable_(variable), was_(std::exchange(variable, value)) {}
  Scoped(const Scoped &) = delete;
  ~Scoped() { this->variable_ = this->was_; }

 protected:
  T &variable_;
  T was_;
};

}  // namespace esphome::tm_leds
