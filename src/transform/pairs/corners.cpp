#include "transform/pairs/corners.hpp"

#include "core/common_options.hpp"
#include "transform/pairs/cone.hpp"

namespace keel::pairs {

Corners::Corners(const PairProblem& problem, const Branch& branch, const Result& at,
                 Context& context)
    : problem_(problem), branch_(branch), at_(at) {
  const auto closed_side = [&](Index k) { return problem.pairs()[k][branch[k]]; };
  const auto at_corner = [&](Index k) { return holds(problem.pairs()[k][1 - branch[k]]); };
  for (Index k = 0; k < length(branch) && problem.has_objective(); ++k) {
    const Side side = closed_side(k);
    if (force(at, side) < 0 && at_corner(k) && problem.can_open(side)) doubtful_.push_back(k);
  }
  if (doubtful_.empty()) return;
  for (Index k = 0; k < length(branch); ++k) {
    if (at_corner(k)) corners_.push_back(k);
  }
  if (!linearize(context)) pattern_ = nullptr;
  const double tol = context.options[option::kTol];
  std::erase_if(doubtful_, [&](Index k) {
    const Side side = closed_side(k);
    const double pull = -force(at, side);
    const bool small = pull <= tol * std::max(1.0, largest_gradient_);
    within_tolerance_ = within_tolerance_ && small;
    return small && pull * at.typical[side.variable] <= kTolShare * tol * scale_;
  });
}

bool Corners::holds(Side side) const {
  return std::isfinite(problem_.bound(side)) &&
         problem_.gap(side, at_.x.data()) <= kHolding * at_.typical[side.variable] +
                                                 kRoundingLevel * std::abs(problem_.bound(side));
}

bool Corners::linearize(Context& context) {
  const Problem& derived = problem_.problem();
  Offers offers;
  offers.jacobian_matrix = derived.jacobian_in_use().has_value();
  UserModel model(derived, offers, derived.m > 0, context);
  model.begin_solve();
  Vector terms(derived.n);
  if (!model.gradient(at_.x, terms)) return false;
  largest_gradient_ = norm_inf(terms);
  if (offers.jacobian_matrix) {
    pattern_ = &derived.jacobian_in_use()->pattern;
    jacobian_.resize(pattern_->nonzeros());
    if (!model.jacobian(at_.x, jacobian_)) return false;
  }
  for (Index j = 0; j < derived.n; ++j) {
    double sum = std::abs(terms[j]);
    for (Index p = 0; pattern_ != nullptr && p < pattern_->starts[j + 1] - pattern_->starts[j];
         ++p) {
      const Index entry = pattern_->starts[j] + p;
      sum = std::max(sum, std::abs(jacobian_[entry] * at_.y[pattern_->indices[entry]]));
    }
    scale_ = std::max(scale_, sum * at_.typical[j]);
  }
  return true;
}

Corners::Finding Corners::search(Rounds& rounds, Branch& descending) const {
  return pattern_ == nullptr ? Finding::kUndecided : Cone(*this).search(rounds, descending);
}

}  // namespace keel::pairs
