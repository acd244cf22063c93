// The generalized primal-dual augmented Lagrangian, (3.1) of Gill and Robinson (2010), for the
// Lagrangian f + y'c and with r = c(x) - s:
//
//     M(x, y) = min over s in [row_lower, row_upper] of
//               f + r'estimate + |r|^2 / (2 mu) + nu |r - mu (y - estimate)|^2 / (2 mu).
//
// The slacks s are minimized out in closed form, which leaves M once differentiable. With
// pi = estimate + r / mu and the weights w = pi + nu (pi - y), its gradient is
// (g + J'w, nu mu (y - pi)). Inequality rows need nu > -1; equations take any nu.
#pragma once

#include "core/iterate.hpp"
#include "linalg/reducer.hpp"

namespace keel {

// What one row adds to M, and the derivatives of that in c_i and y_i.
struct MeritRow {
  double value;
  double weight;         // in c_i: w_i, which is zero on an inactive row
  double dual_gradient;  // in y_i
  double residual;       // r_i
  double gap;            // mu (pi_i - y_i)
  bool active;           // the slack is at a bound, as it always is for an equation
};

// A view: build one wherever it is needed.
struct PrimalDualMerit {
  const Bounds& bounds;
  View estimate;
  double mu;
  double nu = 1;

  MeritRow row(Index i, double c, double y) const;

  // Row i with its slack given, through the residual.
  MeritRow equation(Index i, double residual, double y) const;

  // Reads w.f, w.c and w.y. Collective.
  double value(const Iterate& w, const Reducer& reducer) const;

  // The gradient in x is g + J'weights, and the Hessian of the Lagrangian is taken at `weights`.
  void gradient(View c, View y, Span weights, Span dual_gradient) const;

  // The derivative along (dx, dy), given J dx. Reads w.g, w.c and w.y. Collective.
  double slope(const Iterate& w, View dx, View jacobian_dx, View dy, const Reducer& reducer) const;

  // The Hessian (3.2b) times (dx, dy) is (H dx + J'weights_change, dual_change).
  void curvature(View c, View y, View jacobian_dx, View dy, Span weights_change,
                 Span dual_change) const;
};

// Inline, so that a caller computes only the parts that it uses.
inline MeritRow PrimalDualMerit::equation(Index i, double residual, double y) const {
  const double gap = residual - mu * (y - estimate[i]);
  return {.value = residual * estimate[i] + (residual * residual + nu * gap * gap) / (2 * mu),
          .weight = y + (1 + nu) * gap / mu,
          .dual_gradient = -nu * gap,
          .residual = residual,
          .gap = gap,
          .active = true};
}

[[gnu::always_inline]] inline MeritRow PrimalDualMerit::row(Index i, double c, double y) const {
  const double lower = bounds.row_lower[i];
  const double upper = bounds.row_upper[i];
  if (lower == upper) return equation(i, c - lower, y);
  const double free_residual = mu * (nu * y / (1 + nu) - estimate[i]);  // makes the weight zero
  MeritRow term = equation(i, project(free_residual, c - upper, c - lower), y);
  term.active = term.residual != free_residual;
  if (!term.active) term.weight = 0;
  return term;
}

}  // namespace keel
