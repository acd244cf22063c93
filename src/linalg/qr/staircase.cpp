#include "linalg/qr/staircase.hpp"

#include <numeric>

namespace keel {

void Staircase::reset(std::span<const Index> begun) {
  ends_.resize(begun.size());
  std::exclusive_scan(begun.begin(), begun.end(), ends_.begin(), 0);
  rows_ = ends_.back() + begun.back();
  finished_ = 0;
  entries_.assign(std::size_t(rows_) * begun.size(), 0.0);
}

// The reflection I - v v' / v[0] takes a unit vector u to -sign(u[0]) e1, for v = sign(u[0]) u +
// e1. Dividing by the largest entry first keeps the squares from overflow and underflow.
Index Staircase::reduce(Index k, double tolerance) {
  const Index end = ends_[k];
  if (end == finished_) return -1;
  const Span v = part(k, end);
  const double largest = norm_inf(v);
  if (largest == 0) return -1;
  for (double& entry : v) entry /= largest;
  const double signed_norm = std::copysign(norm2(v), v[0]);
  if (std::abs(signed_norm) * largest <= tolerance) return -1;
  scale(1 / signed_norm, v);
  v[0] += 1;
  for (Index j = k + 1; j < length(ends_); ++j) {
    const Span other = part(j, end);
    axpy(-dot(v, other) / v[0], v, other);
  }
  v[0] = -signed_norm * largest;
  return finished_++;
}

}  // namespace keel
