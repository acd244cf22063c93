#include "model/differences/first_derivatives.hpp"

namespace keel {
namespace {

// A dense row, above the rows of `below` if there are any.
Pattern with_dense_row(Index n, const Pattern* below) {
  Pattern stacked;
  stacked.rows = 1 + (below != nullptr ? below->rows : 0);
  stacked.columns = n;
  for (Index j = 0; j < n; ++j) {
    stacked.indices.push_back(0);
    for (Index p = below != nullptr ? below->starts[j] : 0;
         below != nullptr && p < below->starts[j + 1]; ++p) {
      stacked.indices.push_back(below->indices[p] + 1);
    }
    stacked.starts.push_back(stacked.nonzeros());
  }
  return stacked;
}

}  // namespace

FirstDerivatives::FirstDerivatives(Index n, bool of_objective, const Pattern* jacobian)
    : jacobian_(jacobian),
      first_row_(of_objective ? 1 : 0),
      stacked_(of_objective ? with_dense_row(n, jacobian) : Pattern()),
      differences_(of_objective ? stacked_ : *jacobian),
      gauge_(n, first_row_ + (jacobian != nullptr ? jacobian->rows : 0)),
      value_(gauge_.levels().size()),
      entries_(stacked_.nonzeros()),
      known_levels_(value_) {}

void FirstDerivatives::begin_solve(double precision, double step) {
  gauge_.reset(precision);
  differences_.forget_steps();
  step_ = step;
}

bool FirstDerivatives::evaluate(const VectorFunction& function, View x, const Bounds& bounds,
                                Span gradient, Span jacobian, Noise& noise) {
  if (!gauge_.measured()) gauge_.measure(function, x, value_, bounds, false);
  const Span entries = of_objective() ? Span(entries_) : jacobian;
  if (gauge_.noisy()) errors_.resize(entries.size());
  if (!differences_.evaluate(function, x, value_, bounds, entries, {step_, &gauge_, errors_}))
    return false;
  if (of_objective()) split(entries, gradient, jacobian);
  if (!gauge_.noisy()) return true;

  noise.begin(length(x), length(bounds.row_lower), length(jacobian));
  split(errors_, noise.gradient, noise.jacobian);
  noise.share = std::max(noise.share, gauge_.share());
  if (of_objective()) noise.objective = gauge_.levels()[0];
  copy(gauge_.levels().subspan(first_row_), noise.rows);
  return true;
}

bool FirstDerivatives::look_for_noise(const VectorFunction& function, View x, const Bounds& bounds,
                                      bool wide) {
  const bool known = gauge_.noisy();
  copy(gauge_.levels(), known_levels_);
  gauge_.measure(function, x, value_, bounds, wide);
  const auto about_known = [](double now, double before) { return now <= 3 * before; };
  if (!gauge_.noisy() || (known && std::ranges::equal(gauge_.levels(), known_levels_, about_known)))
    return false;
  differences_.forget_steps();
  return true;
}

void FirstDerivatives::split(View entries, Span gradient, Span jacobian) const {
  if (!of_objective()) return copy(entries, jacobian);
  for (Index j = 0; j < stacked_.columns; ++j) {
    const View column =
        entries.subspan(stacked_.starts[j], stacked_.starts[j + 1] - stacked_.starts[j]);
    gradient[j] = column[0];
    if (of_constraints()) copy(column.subspan(1), jacobian.subspan(jacobian_->starts[j]));
  }
}

}  // namespace keel
