// Dense vectors, and the operations on them that need no communication between ranks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace keel {

using Index = std::int32_t;
using Vector = std::vector<double>;
using Span = std::span<double>;
using View = std::span<const double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

template <class Range>
Index length(const Range& range) {
  return static_cast<Index>(range.size());
}

inline void copy(View from, Span to) { std::copy(from.begin(), from.end(), to.begin()); }
inline void fill(Span v, double value) { std::fill(v.begin(), v.end(), value); }

// The nearest point of [lower, upper].
inline double project(double v, double lower, double upper) {
  return std::min(std::max(v, lower), upper);
}

void scale(double a, Span v);                      // v *= a
void axpy(double a, View x, Span y);               // y += a x
void combine(View x, double a, View d, Span out);  // out = x + a d
void project(Span v, View lower, View upper);
bool all_finite(View v);

// Over this rank's entries alone. Code that can run distributed uses a Reducer instead.
double dot(View a, View b);
double norm2(View v);
double norm1(View v);
double norm_inf(View v);

}  // namespace keel
