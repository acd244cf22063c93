// The violation v = c - (c projected on its bounds), and when a point minimizes its length.
#pragma once

#include "core/model.hpp"
#include "core/monitor.hpp"

namespace keel {

// How a search for a feasible point ends.
enum class Feasibility {
  kFeasible,
  kReduced,   // not feasible yet, but better by as much as was asked
  kMinimal,   // at a stationary point of |v| that is not feasible
  kProven,    // the same where the rows are linear, so that no feasible point exists
  kStuck,     // neither, and no step can be taken
  kFinished,  // the monitor has ended the run
};

class Violation {
 public:
  // Of stationarity(): at a minimizer, and at one that rounding keeps from being sharpened.
  static constexpr double kStationary = 1e-6;
  static constexpr double kNearlyStationary = 1e-4;

  Violation(Model& model, const Reducer& reducer);

  // Sets v for these values of the constraints, and returns |v|. Collective.
  double measure(View c);

  // Sets J'v, for the v of w.
  void differentiate(const Iterate& w);

  // How far w is from a stationary point of |v| within the bounds, as a pure number. For each
  // variable that is the lesser of the cosine between v and its column of J, and the share of |v|
  // that a move of max(1, |x|), or to its bound, would remove to first order. Collective.
  double stationarity(const Iterate& w) const;

  View values() const { return values_; }
  View gradient() const { return gradient_; }

 private:
  Model& model_;
  const Reducer& reducer_;
  Vector values_;
  Vector gradient_;
  double length_ = 0;
};

}  // namespace keel
