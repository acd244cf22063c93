// Repeatable numbers without pattern, for directions that no symmetry of a model can hide from.
#pragma once

#include <cstdint>

namespace keel {

// In [-1, -1/2] or [1/2, 1]: never near zero. A function of its arguments alone.
inline double noise(std::uint64_t index, std::uint64_t stream = 0) {
  // Multiply and fold twice, by the odd integer nearest to 2^64 over the golden ratio.
  constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;
  std::uint64_t bits = (index + 1 + (stream << 32U)) * kGolden;
  bits = (bits ^ (bits >> 29U)) * kGolden;
  bits = (bits ^ (bits >> 32U)) * kGolden;
  const double centred = static_cast<double>(bits >> 11U) * 0x1p-53 - 0.5;
  return centred < 0 ? centred - 0.5 : centred + 0.5;
}

// Spread evenly over [0, 1].
inline double uniform(std::uint64_t index, std::uint64_t stream) {
  const double value = noise(index, stream);
  return value > 0 ? value : 1 + value;
}

}  // namespace keel
