#include "methods/ssqp_ir/inner_iteration.hpp"

#include "subproblem/qp/guess.hpp"

namespace keel::ssqp_ir {
namespace {

constexpr int kMostHalvings = 40;

// The theory needs a bounded Omega, for which a box around x stands in. Its radius is a multiple
// of the last step: the first after a full step, the second after a shortened one.
constexpr double kExpansion = 4;
constexpr double kContraction = 2;
constexpr double kLeastRadius = 1e-2;

// Roundings allowed for in one function value (Conn, Gould and Toint 2000, section 17.4.2).
constexpr double kRounding = 10 * kEpsilon;

}  // namespace

InnerIteration::InnerIteration(const Environment& environment, const Subproblem& subproblem)
    : model_(environment.model),
      log_(environment.context.log),
      subproblem_(subproblem),
      hessian_(model_, environment.context, Hessian::Need::kMatrix),
      qp_solver_(model_.hessian_pattern(), model_.jacobian_pattern(), environment.kkt(),
                 environment.context),
      direction_(model_.n(), model_.m()),
      restored_(model_.m()),
      trial_(make_iterate(model_)),
      lower_(model_.n()),
      upper_(model_.n()) {}

void InnerIteration::reset(const Iterate& w) {
  hessian_.reset();
  qp_solver_.reset();
  guess_active_set(w, model_.bounds(), direction_);
  direction_.y = w.y;
  radius_ = extent(model_, w.x, Reducer());
}

Outcome InnerIteration::step(Iterate& w, double tolerance, Progress& progress) {
  subproblem_.restore(w.c, restored_);
  if (!find_direction(w)) {
    reset(w);
    return Outcome::kStuck;
  }
  const bool last = direction_is_short(tolerance);
  const double t = search(w, last);
  progress.step = t;
  progress.rho = direction_.shift;
  progress.note = last ? "outer" : "inner";
  if (t == 0) return Outcome::kStuck;

  const double distance = t * norm_inf(direction_.step);
  radius_ = t == 1 ? std::max(radius_, kExpansion * distance)
                   : std::max(kLeastRadius, kContraction * distance);
  hessian_.learn(w, trial_);
  std::swap(w, trial_);
  if (w.x == trial_.x) return Outcome::kStuck;
  return last ? Outcome::kSolved : Outcome::kContinue;
}

// (18). Q is the Hessian for the last QP's multipliers: after a shortened step, those of w hold a
// part of rho h(x), which can be huge.
bool InnerIteration::find_direction(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  for (Index j = 0; j < model_.n(); ++j) {
    lower_[j] = std::max(bounds.lower[j] - w.x[j], -radius_);
    upper_[j] = std::min(bounds.upper[j] - w.x[j], radius_);
  }
  hessian_.evaluate(w.x, direction_.y);
  const Qp qp{.hessian = hessian_.matrix(),
              .jacobian = w.jacobian,
              .gradient = w.g,
              .constraints = w.c,
              .lower = lower_,
              .upper = upper_,
              .row_lower = bounds.row_lower,
              .row_upper = bounds.row_upper,
              .estimate = subproblem_.estimate(),
              .delta = 1 / subproblem_.rho()};
  return qp_solver_.solve(qp, direction_) != QpStatus::kFailed;
}

// The test of Step 2.2. Its dual part is relative, since y grows with rho where h(x) cannot vanish.
bool InnerIteration::direction_is_short(double tolerance) const {
  const double dual_tolerance = tolerance * std::max(1.0, norm_inf(direction_.y));
  for (Index i = 0; i < model_.m(); ++i) {
    if (std::abs(direction_.y[i] - restored_[i]) >= dual_tolerance) return false;
  }
  return norm_inf(direction_.step) < std::min(tolerance, radius_);
}

// Steps 2.3 and 2.4. Leaves Y + t D, evaluated, in trial_ and returns t, or 0 if no t serves. With
// `take_any` the model need only be defined there.
double InnerIteration::search(const Iterate& w, bool take_any) {
  const Merit merit(subproblem_.values(w.f, w.c, w.y),
                    subproblem_.values(w.f, w.c, restored_).objective);
  const double noise = kRounding * std::max(1.0, std::abs(w.f));
  log_.detail("direction of length ", norm_inf(direction_.step), ", theta ", merit.theta());
  for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
    const double t = std::ldexp(1.0, -halvings);
    combine(w.x, t, direction_.step, trial_.x);
    project(trial_.x, model_.bounds().lower, model_.bounds().upper);
    for (Index i = 0; i < model_.m(); ++i) {
      trial_.y[i] = (1 - t) * restored_[i] + t * direction_.y[i];
    }
    if (!evaluate_values(model_, trial_)) continue;
    const bool good =
        take_any || merit.accepts(subproblem_.values(trial_.f, trial_.c, trial_.y), noise);
    if (good && evaluate_derivatives(model_, trial_)) return t;
  }
  return 0;
}

}  // namespace keel::ssqp_ir
