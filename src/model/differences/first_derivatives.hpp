// The gradient, the Jacobian or both, for a model that does not give them. If one callback gives f
// and c, they are differenced together, so that each probe costs one call.
#pragma once

#include "core/noise.hpp"
#include "model/differences/differences.hpp"

namespace keel {

class FirstDerivatives {
 public:
  // `jacobian` is null if only the gradient is wanted, and must outlive this object.
  FirstDerivatives(Index n, bool of_objective, const Pattern* jacobian);
  FirstDerivatives(const FirstDerivatives&) = delete;
  FirstDerivatives& operator=(const FirstDerivatives&) = delete;

  bool of_objective() const { return first_row_ > 0; }
  bool of_constraints() const { return jacobian_ != nullptr; }

  // The function's outputs are f, if its gradient is wanted, and then c, if its Jacobian is. The
  // caller writes those at x here before each call below.
  Span value() { return value_; }

  // See the options function_precision and difference_step.
  void begin_solve(double precision, double step);

  // Measures the noise at the first call of a solve, and writes what it finds to `noise`.
  bool evaluate(const VectorFunction& function, View x, const Bounds& bounds, Span gradient,
                Span jacobian, Noise& noise);

  // Measures it again, and says whether the function has turned out to be noisier than was known.
  bool look_for_noise(const VectorFunction& function, View x, const Bounds& bounds, bool wide);

 private:
  void split(View entries, Span gradient, Span jacobian) const;

  const Pattern* jacobian_;
  Index first_row_;  // that of c among the outputs
  Pattern stacked_;  // if the gradient is wanted
  Differences differences_;
  NoiseGauge gauge_;
  double step_ = 0;
  Vector value_;
  Vector entries_;
  Vector errors_;
  Vector known_levels_;
};

}  // namespace keel
