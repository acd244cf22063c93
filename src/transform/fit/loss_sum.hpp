// The sum of the residuals' losses, and its derivatives by each residual and by x.
#pragma once

#include "model/loss.hpp"
#include "model/row_function.hpp"
#include "transform/fit/form.hpp"

namespace keel {

// x is that of the derived problem, in which a variable stands in for each lifted residual.
class LossSum {
 public:
  LossSum(const Problem& original, const FitForm& form, CallbackGate& gate, Statistics& statistics);

  // Follows the original's callbacks and weights, and the options.
  void refresh(const Options& options);

  RowFunction& residuals() { return residuals_; }
  const RowFunction& residuals() const { return residuals_; }
  std::span<const Index> lifted() const { return lifted_; }
  bool robust() const { return loss_.robust(); }
  Loss::Term term(Index i, double r) const { return loss_(r, original_.residuals->weight(i)); }

  bool evaluate(View x, double& sum);

  // How often evaluate() has been called at a new point.
  std::int64_t points() const { return points_; }

  // Sets all that follows.
  bool linearize(View x);
  bool linearized_at(View x) const { return linearized_ && std::ranges::equal(x, x_); }

  double value() const { return value_; }
  View gradient() const { return gradient_; }
  View values() const { return values_; }

  // By residual, and zero for a lifted one: phi', and the weights of A'WA. Those are phi'' if
  // `exact`, and else phi' / r, which is positive.
  View slopes() const { return slopes_; }
  View weights(bool exact) const { return exact && robust() ? curvatures_ : weights_; }

 private:
  double sum_at(View x) const;

  const Problem& original_;
  RowFunction residuals_;
  std::vector<Index> lifted_;
  Loss loss_;
  bool linearized_ = false;
  std::int64_t points_ = 0;
  double value_ = 0;
  Vector x_;
  Vector gradient_;
  Vector values_;
  Vector slopes_;
  Vector weights_;
  Vector curvatures_;
};

}  // namespace keel
