// The choice of the barrier parameter mu, after Nocedal, Wächter and Waltz (2009).
//
// While the residual keeps falling, mu is free: each step takes it from how far a step with mu = 0
// would get. When the residual stops falling, mu is held until its barrier problem is solved.
#pragma once

#include <array>

#include "linalg/vector.hpp"

namespace keel {

class BarrierRule {
 public:
  // At the current point. All but the mean are maximum norms.
  struct Residuals {
    double primal;
    double dual;
    double complementarity;  // the mean of gap * z
    double off_centre;       // the largest |gap * z - mu|
  };

  void begin(double mu);

  // Before each step: decides between the two modes. mu stays above `floor`. `stuck`: the last step
  // was too small to matter. Returns whether the step is for another barrier problem than the last.
  bool observe(const Residuals& residuals, double floor, bool stuck);

  // In the free mode: mu from the complementarity now and after the predictor. `convex`: the
  // predictor needed no shift.
  void probe(double before, double after, bool convex);

  // After each step, with the share of it that the bounds allowed. Returns whether mu was raised.
  bool note_reach(double reach);

  // Holds mu from here on.
  void hold(double complementarity);

  bool free() const { return free_; }
  double mu() const { return mu_; }

 private:
  static constexpr std::size_t kMemory = 4;

  double mu_ = 0;
  double floor_ = 0;
  double ceiling_ = 0;
  double infeasibility_ = 0;  // primal or dual
  bool free_ = true;
  std::array<double, kMemory> recent_{};  // errors at the last free steps
  std::size_t remembered_ = 0;
  int jammed_ = 0;
  int raises_ = 0;
};

}  // namespace keel
