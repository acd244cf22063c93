// Chooses sigma, rho and delta. The aim is that Newton's step to feasibility descends on the
// penalty, which rules out the infeasible stationary points of (11a):
//
//     sigma  outweighs the curvature of the Lagrangian;
//     delta  hides the directions in which J changes too fast, or has lost rank;
//     rho    brings back iterates that the penalty leads far from feasibility.
//
// Delta and rho are released each time the violation reaches a new low. Each function that returns
// a bool says whether it changed its parameter.
#pragma once

#include "methods/fletcher/terms.hpp"

namespace keel::fletcher {

// What the search for the last step saw.
struct StepReport {
  bool poor = false;      // the model overestimated the decrease
  bool hampered = false;  // and the Lagrangian fell, but the term in sigma took the gain back
  bool strayed = false;   // the step led towards the cap on the violation
};

class Control {
 public:
  // The rho given is also the least one.
  explicit Control(const Parameters& first = {}) : p_(first), least_rho_(first.rho) {}

  const Parameters& parameters() const { return p_; }

  // Replaces a sigma of 0 by the curvature that would cancel g within the size of x.
  void guess_sigma(const Terms& terms, double gradient_norm);

  // Sets sigma and rho by the step just taken, and lowers delta.
  bool react(const Terms& terms, const StepReport& report);

  // Raises delta where J is singular, or has no factor: then `terms` is null.
  bool regularize(const Terms* terms);

  // Raises delta where J changes too fast along Newton's step.
  bool smooth(const Terms& terms, const NormalSlope& slope);

  // Lowers delta where nothing else holds the violation up.
  bool sharpen(const Terms& terms, const NormalSlope& slope);

  // Raises sigma where it is too small, and lowers it where it hampers the steps.
  bool steer(const Terms& terms, const NormalSlope& slope);

  // After a step that broke down: takes back the last fall of delta to zero, if there was one, and
  // allows no other. J can be singular unseen while r lies in its range.
  bool undo_zero_delta();

  // Rule (31), which takes the place of all the above with fletcher_updates=paper.
  bool follow_gradient(double gradient_norm);

 private:
  void lower_delta(const Terms& terms, double factor);
  void hold_until_progress(const Terms& terms);
  double drag(const Terms& terms) const;

  Parameters p_;
  double least_rho_;
  double least_sigma_ = 0;
  bool sigma_lowered_ = false;
  double last_delta_ = 0;  // before it fell to zero
  bool keeps_delta_ = false;
  double level_ = kInfinity;  // the least rr at which delta or rho was in use
  StepReport last_;
};

}  // namespace keel::fletcher
