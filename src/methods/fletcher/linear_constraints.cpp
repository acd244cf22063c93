#include "methods/fletcher/linear_constraints.hpp"

#include <array>

namespace keel::fletcher {
namespace {

constexpr double kRemainder = 1e-3;  // of the residual, after a step to the affine set

}  // namespace

LinearConstraints::LinearConstraints(Model& model, Context& context)
    : model_(model), context_(context), system_(model, context, JacobianSystem::Rows::kLinear) {}

void LinearConstraints::reset(const Iterate& w) {
  const auto choice = context_.options.choice<LinearRows>(kLinearConstraints);
  const bool wanted = choice == LinearRows::kAuto ? model_.offers().jacobian_matrix
                                                  : choice == LinearRows::kExplicit;
  active_ = wanted && context_.reducer.any(!model_.linear_rows().empty());
  if (!active_) return;
  system_.reset();
  context_.reducer.together([&] {
    residual_.resize(model_.linear_rows().size());
    multipliers_.resize(residual_.size());
    work_.resize(model_.n());
  });
  active_ = system_.prepare(w, 0);
}

bool LinearConstraints::step_to_feasibility(const Iterate& w, Span step) {
  const auto rows = system_.linear_rows();
  for (Index i = 0; i < length(rows); ++i) {
    residual_[i] = model_.bounds().row_lower[rows[i]] - w.c[rows[i]];
  }
  system_.follow(w);
  return system_->least_norm(residual_, step, multipliers_);
}

bool LinearConstraints::hold(const Iterate& before, const Iterate& after) const {
  std::array largest{0.0, 0.0};
  for (const Index i : system_.linear_rows()) {
    const double bound = model_.bounds().row_lower[i];
    largest[0] = std::max(largest[0], std::abs(before.c[i] - bound));
    largest[1] = std::max(largest[1], std::abs(after.c[i] - bound));
  }
  context_.reducer.max(largest);
  return largest[1] <= std::max(kRemainder * largest[0], std::sqrt(kEpsilon));
}

void LinearConstraints::project(const Iterate& w, Span v) {
  if (!active_) return;
  system_.follow(w);
  system_->least_squares(v, work_, multipliers_);
  copy(work_, v);
}

}  // namespace keel::fletcher
