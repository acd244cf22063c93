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
  // Maximum norms at the current point, scaled like the stopping test.
  struct Residuals {
    double primal;
    double dual;
    double complementarity;  // the mean of gap * z
    double off_centre;       // the largest |gap * z - mu|
  };

  void begin(double mu, double floor);

  // Decides between the two modes. `stuck`: the last step was too small to matter. Returns whether
  // the held mu has changed, or the mode.
  bool observe(const Residuals& residuals, bool stuck);

  bool free() const { return free_; }

  // In the free mode: mu from the complementarity now and after the predictor.
  void probe(double before, double after);

  // Holds mu from here on, as after a failure of the residual to fall.
  void hold(double complementarity);

  void set_floor(double floor) { floor_ = floor; }
  double mu() const { return mu_; }

 private:
  static constexpr std::size_t kMemory = 4;

  double mu_ = 0;
  double floor_ = 0;
  double ceiling_ = 0;
  double infeasibility_ = 0;
  bool free_ = true;
  std::array<double, kMemory> recent_{};
  std::size_t remembered_ = 0;
};

}  // namespace keel
