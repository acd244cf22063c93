// The residuals of a point: the published ones, and those that steer the methods.
#pragma once

#include "core/model.hpp"
#include "core/scaling.hpp"
#include "core/verdict/resolution.hpp"

namespace keel {

// No point is called infeasible, and none loses to another for its violation, below this.
inline constexpr double kFeasible = 1e-6;

struct Measures {
  // In the user's units.
  double objective = kNaN;

  // The largest distance of a constraint outside its bounds, over max(1, |bound|).
  double violation = kInfinity;

  // The largest multiplier, of a constraint or a variable, times min(1, relative distance to the
  // bound its sign needs), over the size of the gradient. It covers complementarity and signs. The
  // whole definition is in docs/notation.md.
  double stationarity = kInfinity;

  // The larger of the two in the scaled units.
  double scaled_error = kInfinity;
  double scaled_violation = kInfinity;

  // The largest violation beyond the rounding of its row, over the row's terms: see
  // verdict/resolution.hpp.
  double relative_violation = kInfinity;

  double reach = 0;  // the largest extent of a variable, over its typical size

  double error() const { return std::max(violation, stationarity); }

  bool feasible(double tol) const {
    return std::max(violation, relative_violation) <= std::max(tol, kFeasible) ||
           (relative_violation == 0 && reach <= kFarOut);
  }
};

// One constraint's part in the violation. `unit` is its scale factor.
double relative_violation(double c, double lower, double upper, double unit);

// The terms of each row at w. Without a stored Jacobian they are only those of c itself.
void measure_rows(const Iterate& w, const Pattern& jacobian, const Units& units,
                  std::span<RowTerms> rows);

class Meter {
 public:
  // `model` is the scaled one.
  Meter(const Model& model, const Units& units, const Reducer& reducer)
      : model_(model), units_(units), reducer_(reducer), rows_(model.m()) {}

  // Reads all of w. Collective.
  Measures measure(const Iterate& w) const;

 private:
  double relative_violation(const Iterate& w) const;

  const Model& model_;
  const Units& units_;
  const Reducer& reducer_;
  mutable std::vector<RowTerms> rows_;
};

}  // namespace keel
