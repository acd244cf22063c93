// One row of a Qp. Its multiplier y = phi'(t) rises with t = c + J d through five linear pieces,
// which in the order of t are kBelow, kAtLower, kFree, kAtUpper and kAbove.
#pragma once

#include "subproblem/qp/qp.hpp"

namespace keel {

struct QpRow {
  QpRow(const Qp& qp, Index i)
      : lower(qp.row_lower[i]),
        upper(qp.row_upper[i]),
        y_lower(qp.y_lower.empty() ? -kInfinity : qp.y_lower[i]),
        y_upper(qp.y_upper.empty() ? kInfinity : qp.y_upper[i]),
        estimate(qp.estimate[i]),
        delta(qp.delta) {}

  bool equation() const { return lower == upper; }

  // phi'(t).
  double multiplier(double t) const {
    const double y =
        std::max(estimate + (t - upper) / delta, std::min(estimate + (t - lower) / delta, 0.0));
    return project(y, y_lower, y_upper);
  }

  // The s of the definition of phi that goes with t and y.
  double slack(double t, double y) const { return t - delta * (y - estimate); }

  // The piece that holds this multiplier.
  Activity piece(double y) const {
    if (y == 0 && !equation()) return Activity::kFree;
    if (y <= y_lower) return Activity::kBelow;
    if (y >= y_upper) return Activity::kAbove;
    return y < 0 || equation() ? Activity::kAtLower : Activity::kAtUpper;
  }

  double lower;
  double upper;
  double y_lower;
  double y_upper;
  double estimate;
  double delta;
};

}  // namespace keel
