#include "methods/pdbcl/bound_subproblem.hpp"

#include <array>

namespace keel {

BoundSubproblem::BoundSubproblem(const Environment& environment, Hessian& hessian)
    : model_(environment.model),
      reducer_(environment.context.reducer),
      hessian_(hessian),
      projected_(model_, environment.context, hessian),
      point_(model_.n(), model_.m()),
      shifted_c_(model_.m()) {
  const Offers& offers = model_.offers();
  if (offers.jacobian_matrix && (offers.hessian_matrix || !hessian.exact())) {
    factored_.emplace(model_, environment.context, environment.kkt());
  }
}

void BoundSubproblem::begin(const Iterate& /*w*/, const MeritParameters& parameters,
                            Origin origin) {
  parameters_ = &parameters;
  if (origin != Origin::kStart) return;
  constrained_ = reducer_.any(model_.m() > 0);
  projected_.reset();
  if (factored_) factored_->reset();
}

double BoundSubproblem::value(const Iterate& w) { return merit().value(w, reducer_); }

// The right-hand side of (3.4), which vanishes with the merit function's gradient.
Subproblem::Residuals BoundSubproblem::residuals(const Iterate& w) {
  const PrimalDualMerit m = merit();
  std::array norms{stationarity_error(w, w.lagrangian_gradient, model_.bounds(), reducer_), 0.0};
  auto& [error, violation] = norms;
  for (Index i = 0; i < model_.m(); ++i) {
    const MeritRow row = m.row(i, w.c[i], w.y[i]);
    error = std::max(error, std::abs(row.gap));
    violation = std::max(violation, std::abs(row.residual));
  }
  reducer_.max(norms);
  return {error, violation};
}

// The merit function's own are the weights, which tend to y but carry c's errors over mu.
View BoundSubproblem::curvature_multipliers(const Iterate& w) { return w.y; }

double BoundSubproblem::propose(const Iterate& w, double radius, Iterate& trial) {
  const MeritModel model = model_at(w, w.c);
  model.set_origin(point_);
  const double origin = point_.value;
  by_factoring_ = factored_ && factored_->minimize(model, radius, point_) &&
                  point_.value <= origin + rounding_error(w.f + origin);
  if (!by_factoring_) projected_.minimize(model, radius, point_);
  model.place(point_, trial);
  return origin - point_.value;
}

// The second-order correction. A step along curved constraints leaves them by |p|^2, which costs
// |p|^4 / mu; adding that departure to the model's c cancels it.
bool BoundSubproblem::correct(const Iterate& w, double radius, Iterate& trial) {
  if (!constrained_) return false;
  combine(trial.c, -1, point_.c, shifted_c_);
  axpy(1, w.c, shifted_c_);
  const MeritModel model = model_at(w, shifted_c_);
  if (!(by_factoring_ ? factored_->minimize(model, radius, point_)
                      : projected_.correct(model, point_))) {
    return false;
  }
  model.place(point_, trial);
  return true;
}

MeritModel BoundSubproblem::model_at(const Iterate& w, View c) const {
  return {model_, hessian_, reducer_, w, c, merit(), parameters_->gamma};
}

// 2 pi - y, for nu = 1.
void BoundSubproblem::update_estimate(const Iterate& w, Span estimate) {
  const PrimalDualMerit m = merit();
  for (Index i = 0; i < model_.m(); ++i) estimate[i] = m.row(i, w.c[i], w.y[i]).weight;
}

}  // namespace keel
