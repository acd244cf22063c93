// Least-squares multipliers. With the diagonal matrices P and Q, they solve
//
//     [ I + P   J' ] [ r ]     [ pull - g ]
//     [   J    -Q  ] [ y ]  =  [    0     ].
//
// So y minimizes |g - pull + J'y|^2 + y'Q y over the variables with P_j = 0. An infinite P_j leaves
// out a variable that a bound holds, and an infinite Q_i a row that is not active.
#pragma once

#include "core/model.hpp"
#include "linalg/kkt.hpp"

namespace keel {

// The Q of an equation. It gives dependent rows the multipliers of least norm (section 6 of Arreckx
// and Orban, 2016).
inline constexpr double kZeta = 1e-8;

// Backward errors: of steps, and of solutions that only inform a choice.
inline constexpr double kFineSolve = 1e-10;
inline constexpr double kRoughSolve = 1e-6;

// An empty P is zero. False if the matrix cannot be used.
inline bool factor_fit(KktSolver& kkt, const Iterate& w, View p, View q) {
  return kkt.factor({{.shift = 1}, w.jacobian, p, q}) == Inertia::kCorrect;
}

// Follows factor_fit(), and sets w.y and the Lagrangian's gradient. `rhs` holds the pull on entry,
// and it and `room` have n + m entries.
inline void fit_multipliers(Model& model, KktSolver& kkt, Span rhs, Span room, double accuracy,
                            Iterate& w) {
  axpy(-1, w.g, rhs);
  kkt.solve(rhs, room, accuracy);
  copy(room.last(w.y.size()), w.y);
  update_lagrangian_gradient(model, w);
}

}  // namespace keel
