#include "subproblem/feasibility/violation.hpp"

namespace keel {

Violation::Violation(Model& model, const Reducer& reducer)
    : model_(model), reducer_(reducer), values_(model.m()), gradient_(model.n()) {}

double Violation::measure(View c) {
  const Bounds& bounds = model_.bounds();
  for (Index i = 0; i < length(c); ++i) {
    values_[i] = c[i] - project(c[i], bounds.row_lower[i], bounds.row_upper[i]);
  }
  length_ = reducer_.norm2(values_);
  return length_;
}

void Violation::differentiate(const Iterate& w) {
  multiply_jacobian_transposed(model_, w, values_, gradient_);
}

double Violation::stationarity(const Iterate& w) const {
  const Bounds& bounds = model_.bounds();
  const std::vector<Index>& starts = model_.jacobian_pattern().starts;
  double worst = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    const double slope = gradient_[j] / length_;
    if (slope == 0) continue;
    const double gap = slope > 0 ? w.x[j] - bounds.lower[j] : bounds.upper[j] - w.x[j];
    const double reach = std::min(gap, std::max(1.0, extent(model_.origins(), w.x, j)));
    const double column = norm2(View(w.jacobian).subspan(starts[j], starts[j + 1] - starts[j]));
    worst = std::max(worst, std::abs(slope) * std::min(1 / column, reach / length_));
  }
  return reducer_.max(worst);
}

}  // namespace keel
