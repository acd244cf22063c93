#include "expression/parameter_derivatives.hpp"

#include <algorithm>

namespace keel::expression {
namespace {

Tape evaluated(const Formulas& formulas, const double* x) {
  Tape tape(formulas.graph, formulas.roots());
  tape.evaluate(x);
  return tape;
}

}  // namespace

ParameterDerivatives::ParameterDerivatives(const Formulas& formulas, const double* x,
                                           const double* y)
    : m_(to_index(formulas.constraints.size())),
      tape_(evaluated(formulas, x)),
      derivatives_(tape_, 2),
      root_weights_(tape_.roots().size(), 1) {
  std::copy_n(y, m_, root_weights_.begin());
}

void ParameterDerivatives::clear() {
  for (auto* by_step : {&changes_, &weights_, &weight_changes_}) by_step->assign(tape_.size(), 0);
  for (std::size_t k = 0; k < root_weights_.size(); ++k) {
    weights_[tape_.roots()[k]] += root_weights_[k];
  }
}

void ParameterDerivatives::product(std::span<const Index> parameters, std::span<const double> dp,
                                   std::span<double> gradient_change,
                                   std::span<double> row_change) {
  clear();
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    if (const Index step = tape_.find(parameters[k]); step != kNone) changes_[step] += dp[k];
  }
  derivatives_.forward(changes_);
  derivatives_.reverse(changes_, weights_, weight_changes_);
  std::ranges::fill(gradient_change, 0.0);
  std::ranges::fill(row_change, 0.0);
  for (Index step = 0; step < tape_.size() && tape_.op(step) == Op::kVariable; ++step) {
    gradient_change[tape_.node(step)] = weight_changes_[step];
  }
  for (Index i = 0; i < m_; ++i) row_change[i] = changes_[tape_.roots()[i]];
}

// The gradient by p of L_x u + v'c.
void ParameterDerivatives::transposed_product(std::span<const double> u, std::span<const double> v,
                                              std::span<const Index> parameters,
                                              std::span<double> out) {
  clear();
  for (Index step = 0; step < tape_.size() && tape_.op(step) == Op::kVariable; ++step) {
    changes_[step] = u[tape_.node(step)];
  }
  for (Index i = 0; i < m_; ++i) weight_changes_[tape_.roots()[i]] += v[i];
  derivatives_.forward(changes_);
  derivatives_.reverse(changes_, weights_, weight_changes_);
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const Index step = tape_.find(parameters[k]);
    out[k] = step == kNone ? 0 : weight_changes_[step];
  }
}

}  // namespace keel::expression
