#include "analysis/active_set.hpp"

namespace keel {
namespace {

// At a weakly active bound, an interior method leaves both the gap and the multiplier near the
// square root of its tolerance. Up to this many times that root, both count as small.
constexpr double kSmallFactor = 10;

// One of the two is clearly the larger when it exceeds kClearRatio times the other, plus
// kNoiseFactor times the tolerance.
constexpr double kClearRatio = 1e3;
constexpr double kNoiseFactor = 10;

// A variable's terms may all be multipliers that tend to zero, as for the slack of an inactive
// constraint. So they count as at least this share of the largest terms of any variable.
constexpr double kLeastTermShare = 1e-3;

enum class Activity { kInactive, kWeak, kActive };

// `size` is that of the bounded quantity, and `terms` that of the multiplier.
Activity classify(const NearestBound& nearest, double size, double multiplier, double terms,
                  double tolerance) {
  if (nearest.gap == kInfinity) return Activity::kInactive;
  const double gap = nearest.gap > 0 ? nearest.gap / size : 0;
  const double outward = nearest.side == KEEL_UPPER_BOUND ? multiplier : -multiplier;
  const double force = outward > 0 ? outward / terms : 0;
  const double larger = std::max(gap, force);
  if (larger <= kSmallFactor * std::sqrt(tolerance) &&
      larger <= kClearRatio * std::min(gap, force) + kNoiseFactor * tolerance) {
    return Activity::kWeak;
  }
  return force > gap ? Activity::kActive : Activity::kInactive;
}

// For each variable, the size of the terms of its entry of g + J'y, and of their change over a move
// by the lengths of the variables.
Vector gradient_terms(const StationaryPoint& point) {
  const Linearization& at = point.at;
  const Pattern& hessian = point.hessian_pattern;
  Vector terms(at.x.size());
  for (Index j = 0; j < length(terms); ++j) {
    terms[j] += std::abs(point.g[j]);
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      terms[j] += std::abs(at.jacobian[p] * point.y[at.pattern.indices[p]]);
    }
    for (Index p = hessian.starts[j]; p < hessian.starts[j + 1]; ++p) {
      const Index k = hessian.indices[p];
      terms[j] += std::abs(point.hessian[p]) * at.lengths[k];
      if (k != j) terms[k] += std::abs(point.hessian[p]) * at.lengths[j];
    }
  }
  double largest = 0;
  for (Index j = 0; j < length(terms); ++j) largest = std::max(largest, terms[j] * at.lengths[j]);
  for (Index j = 0; j < length(terms); ++j) {
    terms[j] = at.lengths[j] == 0 ? kInfinity
                                  : std::max(terms[j], kLeastTermShare * largest / at.lengths[j]);
  }
  return terms;
}

// For each row, the least multiplier that would be as large as the terms of one of its variables.
Vector multiplier_sizes(const Linearization& at, View terms) {
  Vector sizes(at.c.size(), kInfinity);
  for (Index j = 0; j < length(terms); ++j) {
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      double& size = sizes[at.pattern.indices[p]];
      if (at.jacobian[p] != 0) size = std::min(size, terms[j] / std::abs(at.jacobian[p]));
    }
  }
  return sizes;
}

}  // namespace

ActiveSet::ActiveSet(const StationaryPoint& point, double tolerance)
    : variables(point.at.x.size(), 1), rows(point.at.c.size(), 1) {
  const Linearization& at = point.at;
  const Bounds& bounds = at.problem.bounds;
  const Vector terms = gradient_terms(point);
  const Vector row_terms = multiplier_sizes(at, terms);
  const auto is_active = [&](Activity activity, const ListedBound& bound) {
    if (activity == Activity::kWeak) weak.push_back(bound);
    return static_cast<char>(activity == Activity::kActive);
  };

  for (Index i = 0; i < length(rows); ++i) {
    const double range = bounds.row_upper[i] - bounds.row_lower[i];
    if (range == 0) continue;
    const NearestBound nearest = nearest_row_bound(at, i);
    const double size = std::min(at.row_sizes[i], range);
    rows[i] = is_active(classify(nearest, size, point.y[i], row_terms[i], tolerance),
                        {true, i, nearest.side});
  }
  Vector row_forces(at.x.size());
  multiply_transposed(at.pattern, at.jacobian, point.y, row_forces);
  for (Index j = 0; j < length(variables); ++j) {
    if (at.problem.fixed(j)) continue;
    const NearestBound nearest = nearest_variable_bound(at, j);
    const double z = -(point.g[j] + row_forces[j]);
    variables[j] = is_active(classify(nearest, at.lengths[j], z, terms[j], tolerance),
                             {false, j, nearest.side});
  }
}

}  // namespace keel
