#include "linalg/vector.hpp"

#include <array>

namespace keel {
namespace {

// Folds term(0), ..., term(size - 1) in independent lanes, which the compiler can vectorize
// without reordering anything: results are the same on every machine.
template <class Term, class Join>
double fold(std::size_t size, Term term, Join join) {
  constexpr std::size_t kLanes = 4;
  std::array<double, kLanes> lanes{};
  std::size_t i = 0;
  for (; i + kLanes <= size; i += kLanes) {
    for (std::size_t k = 0; k < kLanes; ++k) lanes[k] = join(lanes[k], term(i + k));
  }
  for (; i < size; ++i) lanes[0] = join(lanes[0], term(i));
  return join(join(lanes[0], lanes[1]), join(lanes[2], lanes[3]));
}

constexpr auto kAdd = [](double a, double b) { return a + b; };
constexpr auto kLarger = [](double a, double b) { return std::max(a, b); };

}  // namespace

void scale(double a, Span v) {
  for (double& entry : v) entry *= a;
}

void axpy(double a, View x, Span y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += a * x[i];
}

void combine(View x, double a, View d, Span out) {
  for (std::size_t i = 0; i < x.size(); ++i) out[i] = x[i] + a * d[i];
}

void project(Span v, View lower, View upper) {
  for (std::size_t i = 0; i < v.size(); ++i) v[i] = project(v[i], lower[i], upper[i]);
}

bool all_finite(View v) {
  // Zero times NaN or infinity is NaN.
  const auto term = [&](std::size_t i) { return 0 * v[i]; };
  return fold(v.size(), term, kAdd) == 0;
}

double dot(View a, View b) {
  const auto term = [&](std::size_t i) { return a[i] * b[i]; };
  return fold(a.size(), term, kAdd);
}

double norm2(View v) { return std::sqrt(dot(v, v)); }

double norm1(View v) {
  const auto term = [&](std::size_t i) { return std::abs(v[i]); };
  return fold(v.size(), term, kAdd);
}

double norm_inf(View v) {
  const auto term = [&](std::size_t i) { return std::abs(v[i]); };
  return fold(v.size(), term, kLarger);
}

}  // namespace keel
