// The fuzzer's bytes as choices. Past their end every choice is the first.
#pragma once

#include <cstdint>
#include <span>

#include "linalg/vector.hpp"

namespace keel::test {

class Choices {
 public:
  explicit Choices(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  bool exhausted() const { return bytes_.empty(); }

  int below(int count) {
    if (exhausted()) return 0;
    const int byte = bytes_.front();
    bytes_ = bytes_.subspan(1);
    return byte % count;
  }

  template <class Pointer>
  Pointer or_null(Pointer pointer) {
    return below(4) == 3 ? nullptr : pointer;
  }

  // Mostly ordinary.
  double number() {
    constexpr double kOdd[] = {kNaN,   kInfinity, -kInfinity, 1e20, -1e20, 9e19,      -1e300, 1e300,
                               1e-300, 5e-324,    1e-12,      1e-6, 1e12,  1 + 1e-15, -0.0,   1e3};
    const int choice = below(128);
    return choice < 112 ? (choice % 2 == 0 ? 0.25 : -0.25) * std::floor(choice / 4.0)
                        : kOdd[choice - 112];
  }

  Vector numbers(Index size) {
    Vector v(size);
    for (double& entry : v) entry = number();
    return v;
  }

  // Mostly from 0 to size - 1.
  std::int64_t index(Index size) {
    const std::int64_t odd[] = {-1, size, 1LL << 32, INT64_MIN + 1};
    const int choice = below(256);
    return choice < 252 ? choice % std::max(size, 1) : odd[choice - 252];
  }

 private:
  std::span<const std::uint8_t> bytes_;
};

}  // namespace keel::test
