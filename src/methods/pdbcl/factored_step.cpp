#include "methods/pdbcl/factored_step.hpp"

namespace keel {

FactoredStep::FactoredStep(Model& model, Context& context, KktSolver& kkt)
    : solver_(model.hessian_pattern(), model.jacobian_pattern(), kkt, context),
      lower_(model.n()),
      upper_(model.n()) {}

void FactoredStep::reset() { solver_.reset(); }

bool FactoredStep::minimize(const MeritModel& model, double radius, ModelPoint& point) {
  for (Index j = 0; j < length(lower_); ++j) {
    lower_[j] = std::max(model.lower(j), -radius);
    upper_[j] = std::min(model.upper(j), radius);
  }
  const Qp qp{.hessian = model.hessian.matrix(),
              .jacobian = model.w.jacobian,
              .gradient = model.w.g,
              .constraints = model.c,
              .lower = lower_,
              .upper = upper_,
              .row_lower = model.merit.bounds.row_lower,
              .row_upper = model.merit.bounds.row_upper,
              .estimate = model.merit.estimate,
              .delta = model.merit.mu,
              .y_lower = {},
              .y_upper = {}};
  if (!solver_.solve(qp)) return false;
  copy(solver_.step(), point.p);
  copy(solver_.y(), point.y);
  model.evaluate(point);
  return true;
}

}  // namespace keel
