// With no objective and no estimate, the augmented Lagrangian is |r|^2 / (2 delta) + mu B. Keeping
// delta near |r| keeps the multipliers r / delta near one, whether or not r goes to zero.
#include "subproblem/feasibility.hpp"

#include "subproblem/knob.hpp"
#include "subproblem/lagrangian_descent.hpp"

namespace keel {

Feasibility minimize_violation(Model& model, Context& context, Monitor& monitor, KktSolver& kkt,
                               Iterate& w) {
  InteriorNewton newton(model, context, kkt);
  Direction direction = newton.make_direction();
  Direction corrected = newton.make_direction();
  LagrangianDescent descent(newton, direction, corrected);
  Violation violation(model, context.reducer);

  newton.begin(w, monitor, std::min(1e-4, 1e-2 * violation.measure(w.c)), 0);
  const double sides = newton.barrier().size();
  double share = sides > 0 ? KNOB(FSHARE, 0.1) : 0;  // of the merit function that the barrier may hold
  double delta = norm2(newton.residual());
  if (delta == 0) return Feasibility::kFeasible;
  fill(w.y, 0);
  if (KNOB(FY, 0) > 0) axpy(1 / delta, newton.residual(), w.y);
  update_lagrangian_gradient(model, w);
  newton.fit_bound_multipliers(w, share * delta / std::max(1.0, sides));
  descent.begin(KNOB(FDAMP, 1e-3));

  for (int failures = 0;;) {
    const double length = norm2(newton.residual());
    if (length < delta / 4) {
      scale(delta / length, w.y);
      for (double& y : w.y) y = project(y, -1, 1);
      update_lagrangian_gradient(model, w);
      delta = length;
    }
    const double merit = length * length / delta;
    const double mu = share * std::min(merit, delta) / std::max(1.0, sides);
    newton.fraction = std::max(0.99, 1 - share);
    if (sides == 0) newton.fraction = 1;
    const LagrangianDescent::Outcome outcome = descent.step(w, {{}, delta, mu});
    failures = outcome.alpha > 0 ? 0 : failures + 1;
    if (outcome.alpha > 0) {
      const Progress progress{outcome.alpha, delta, outcome.rho, sides > 0 ? mu : kNaN, "feasibility"};
      const bool finished = monitor.finished(w, progress);
      if (finished && monitor.status() != Status::kStalled) return Feasibility::kFinished;
      if (monitor.feasible(monitor.current())) return Feasibility::kFeasible;
      if (finished) failures = 100;
    }

    const double decrement = outcome.decrement / merit;
    const bool exhausted = failures >= 4;
    violation.measure(w.c);
    violation.differentiate(w);
    const double stationarity = violation.stationarity(w);
    context.log.detail("violation: length ", length, ", stationarity ", stationarity, ", decrement ", decrement);
    if (stationarity <= KNOB(FSTAT, 1e-6) && decrement <= KNOB(FDEC, 1e-8)) return Feasibility::kMinimal;
    if (exhausted) return stationarity <= KNOB(FSTAT2, 1e-4) ? Feasibility::kMinimal : Feasibility::kStuck;
    if (decrement <= KNOB(FSOLV, 1) * share || outcome.alpha == 0) share = std::max(std::min(share / 10, std::pow(share, 1.5)), sides > 0 ? 1e-13 : 0);
  }
}

}  // namespace keel
