// The search along RegSQP's inexact step, on the augmented Lagrangian (11) of Arreckx and Orban
// (2016) with rho = 0:
//
//     phi(x) = f + estimate'c + c'P^-1 c / (2 delta).
//
// The full step is tried first, so it serves as the extrapolation (13) and the inner step (16).
#pragma once

#include "methods/regsqp/iterative_step.hpp"

namespace keel {

// The two parts of the residual F of the optimality conditions.
struct KktResidual {
  double dual = 0;    // |g + J'y|
  double primal = 0;  // sqrt(c'P^-1 c)

  // `weight` turns a gradient into a distance.
  double total(double weight) const { return weight * dual + primal; }
};

// What stays fixed from one outer iteration to the next.
struct OuterIteration {
  Vector estimate;
  double delta = 0;
  double weight = 1;
  double target = 0;  // for the total residual, as in (14) and (15)

  bool reached(const KktResidual& residual) const { return residual.total(weight) <= target; }
};

class IterativeSearch {
 public:
  enum class Outcome { kFound, kNoDecrease, kUndefined };

  IterativeSearch(Model& model, const Reducer& reducer, IterativeStep& step);

  KktResidual residual_of(const Iterate& w);

  // `primal` belongs to w. With `extrapolating`, a first trial that reaches the outer iteration's
  // target is taken even if phi rises.
  Outcome run(const Iterate& w, double primal, const OuterIteration& outer, bool extrapolating);

  // What was found: a fully evaluated point with the multipliers estimate + dy.
  Iterate& point() { return trial_; }
  const KktResidual& residual() const { return residual_; }
  double length() const { return length_; }

 private:
  struct Merit {
    double value = kNaN;
    double primal = kNaN;
  };

  double longest_length(const Iterate& w) const;
  double lagrangian_share(const Iterate& point, const OuterIteration& outer) const;
  Merit merit_of_trial(View preconditioner_at, const OuterIteration& outer);
  bool decreases_with_old_preconditioner(const Iterate& w, const Merit& merit, double bound,
                                         const OuterIteration& outer);
  bool complete_trial(const Merit& merit);

  Model& model_;
  const Reducer& reducer_;
  IterativeStep& step_;
  Iterate trial_;
  KktResidual residual_;
  double length_ = 0;
};

}  // namespace keel
