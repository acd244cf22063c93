// Hides fixed variables without changing a size or a pattern, so that an analysis outlives any
// change of bounds. Each becomes a free variable that appears only in (x_j - value)^2 / 2, added to
// the objective. The model below projects x on its bounds, and so always gets the fixed value.
#pragma once

#include "model/model_wrapper.hpp"
#include "model/problem.hpp"

namespace keel {

class FixedModel final : public ModelWrapper {
 public:
  FixedModel(Model& inner, const Problem& problem);

  // Reads the bounds again.
  void refresh();
  std::span<const Index> fixed() const { return fixed_; }

  // For each row, the sum of |J_ij x_j| over its fixed variables, at the last evaluation of J. It
  // is at least 1 for a row with no other variable, which has no size but the user's unit.
  View fixed_terms() const { return terms_; }

  bool objective(View x, double& f) override;
  bool constraints(View x, Span c) override { return inner_.constraints(x, c); }
  bool gradient(View x, Span g) override;
  bool jacobian(View x, Span values) override;
  bool hessian(View x, double weight, View y, Span values) override;
  void jacobian_product(View x, View v, Span out) override;
  void jacobian_transposed_product(View x, View v, Span out) override;
  void hessian_product(View x, double weight, View y, View v, Span out) override;
  void precondition(View x, View v, Span out) override { inner_.precondition(x, v, out); }

 private:
  double offset(View x, Index j) const { return x[j] - problem_.bounds.lower[j]; }
  View without_fixed(View v);

  const Problem& problem_;
  std::vector<Index> fixed_;
  std::vector<char> is_fixed_;
  Vector masked_;
  Vector terms_;
  std::vector<char> is_constant_;  // by row
};

}  // namespace keel
