// The first guess of a QP's active set, before any QP has been solved.
#pragma once

#include "core/iterate.hpp"
#include "subproblem/qp/qp.hpp"

namespace keel {

// A bound counts as active when a projected step along its multiplier reaches it.
inline void guess_active_set(const Iterate& w, const Bounds& bounds, QpSolution& solution) {
  const auto activity = [](double moved, double lower, double upper) {
    if (moved < lower || lower == upper) return Activity::kAtLower;
    return moved > upper ? Activity::kAtUpper : Activity::kFree;
  };
  for (Index j = 0; j < length(w.x); ++j) {
    solution.variables[j] =
        activity(w.x[j] - w.lagrangian_gradient[j], bounds.lower[j], bounds.upper[j]);
  }
  for (Index i = 0; i < length(w.y); ++i) {
    solution.rows[i] = activity(w.c[i] + w.y[i], bounds.row_lower[i], bounds.row_upper[i]);
  }
}

}  // namespace keel
