// The flexible line search (5.7): a step must lower the merit function M for one of a range of
// penalty parameters, the largest of which is mu.
#pragma once

#include "methods/pdsqp/step.hpp"
#include "subproblem/merit/primal_dual_merit.hpp"

namespace keel::pdsqp {

class FlexibleSearch {
 public:
  // `estimate` must outlive the search, which reads its current values.
  FlexibleSearch(const Environment& environment, View estimate);

  void begin(const Iterate& w, double nu);

  // After the estimate has changed M is a new function, and mu may rise again.
  void relax();

  // Returns the step length and leaves the point, fully evaluated, in `trial`; or returns 0.
  double search(const Iterate& w, Step& step, double delta, Iterate& trial);

 private:
  // M at w, and its derivative along the direction.
  struct Origin {
    double value = 0;
    double slope = 0;

    double rounding() const { return 10 * kEpsilon * std::max(1.0, std::abs(value)); }
  };

  struct Verdict {
    double accepted_by = 0;  // the penalty parameter; 0: none
    double next_alpha = 0;
  };

  PrimalDualMerit merit(double mu) const { return {model_.bounds(), estimate_, mu, nu_}; }
  Origin origin(const Iterate& w, const Direction& d, double mu) const;
  void choose_mu(const Iterate& w, const Direction& d, double delta, Iterate& predicted);
  Verdict judge(const Iterate& w, const Direction& d, double delta, double alpha,
                const Iterate& trial) const;

  Model& model_;
  const Reducer& reducer_;
  View estimate_;
  double nu_ = 1;
  double mu_ = 1;
  Origin origin_;        // for mu
  double expected_ = 0;  // the change of M per unit of step that Armijo's test takes a share of
  double violation_limit_ = 0;
};

}  // namespace keel::pdsqp
