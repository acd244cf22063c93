// The two regularizations of pdSQP's subproblem. Both stay out of the way of Newton's method until
// a step shows that it needs them.
#pragma once

namespace keel::pdsqp {

// What an iteration did.
struct StepReport {
  double alpha = 0;
  double violation_before = 0;
  double violation_predicted = 0;  // of the linearized constraints, after the full step
  double violation = 0;
  double stationarity = 0;
  double objective = 0;
};

// delta, the paper's mu_R. The step leaves delta (y - estimate) of the linearized constraints
// unmet, so a tiny delta gives Newton's step, and a larger one bounds the change of y.
class DualRegularization {
 public:
  double value() const { return delta_; }

  // Where the linearized constraints are nearly inconsistent, y changes by their residual over
  // delta. Raises delta to make such a change as small as y itself, and says whether it did.
  bool restrain(double change, double estimate_size, double violation);

  // After a step that updated the estimate.
  void lower(const StepReport& step);

  // For a phase that minimizes M with a fixed estimate, which a tiny delta makes ill-conditioned.
  // Each phase gets a smaller value, as in an augmented Lagrangian method.
  void begin_phase();

 private:
  // Small enough that a quadratic program takes one step to the default tolerance.
  static constexpr double kNominal = 1e-10;

  double delta_ = kNominal;
  int phases_ = 0;
};

// rho, a multiple of I added to the Hessian: it shortens the steps once the line search has to.
class Damping {
 public:
  double value() const { return rho_; }

  // `shift` is all that was added to the Hessian, and `curvature` the result's Rayleigh quotient.
  void update(double alpha, double shift, double curvature);

 private:
  double rho_ = 0;
};

}  // namespace keel::pdsqp
