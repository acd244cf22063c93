#include "transform/fit/loss_sum.hpp"

namespace keel {

LossSum::LossSum(const Problem& original, const FitForm& form, CallbackGate& gate,
                 Statistics& statistics)
    : original_(original),
      residuals_(*original.residuals,
                 {"residual", "residual Jacobian", &statistics.residual_evals,
                  &statistics.residual_jacobian_evals, &statistics.residual_products},
                 original, gate),
      x_(original.n + form.lifted),
      gradient_(x_),
      values_(residuals_.count()),
      slopes_(values_),
      weights_(values_) {
  const RowBlocks& pattern = residuals_.pattern();
  for (Index b = 0; form.lifted > 0 && b < pattern.blocks(); ++b) {
    for (Index k = 0; form.lifts(pattern[b]) && k < pattern[b].height; ++k)
      lifted_.push_back(pattern[b].first_row + k);
  }
}

void LossSum::refresh(const Options& options) {
  const Residuals& given = *original_.residuals;
  residuals_.refresh(given, options);
  loss_ = Loss(given, options);
  linearized_ = false;
  if (robust()) curvatures_.resize(values_.size());
  for (Index i = 0; i < given.count; ++i) weights_[i] = given.weight(i);
  for (const Index i : lifted_) weights_[i] = 0;
}

// In pieces, so that the rounding error grows slowly with the number of residuals.
double LossSum::sum_at(View x) const {
  constexpr Index kPiece = 512;
  const View r = residuals_.values();
  const bool plain = !robust() && !original_.residuals->weights && lifted_.empty();
  double sum = 0;
  for (Index first = 0, k = 0; first < length(r); first += kPiece) {
    const View piece = r.subspan(first, std::min(kPiece, length(r) - first));
    double part = plain ? dot(piece, piece) / 2 : 0;
    for (Index i = first; !plain && i < first + length(piece); ++i) {
      const bool lifted = k < length(lifted_) && lifted_[k] == i;
      part += term(i, lifted ? x[original_.n + k++] : r[i]).value;
    }
    sum += part;
  }
  return sum;
}

bool LossSum::evaluate(View x, double& sum) {
  if (!residuals_.has_values(x)) ++points_;
  if (!residuals_.evaluate(x)) return false;
  sum = sum_at(x);
  return true;
}

bool LossSum::linearize(View x) {
  if (linearized_at(x)) return true;
  linearized_ = false;
  if (!evaluate(x, value_)) return false;
  copy(residuals_.values(), values_);
  if (robust()) {
    for (Index i = 0; i < length(values_); ++i) {
      const Loss::Term at = term(i, values_[i]);
      weights_[i] = at.weight;
      curvatures_[i] = at.curvature;
    }
    for (const Index i : lifted_) weights_[i] = curvatures_[i] = 0;
  }
  for (std::size_t i = 0; i < values_.size(); ++i) slopes_[i] = weights_[i] * values_[i];
  if (!residuals_.multiply_transposed(x, slopes_, Span(gradient_).first(residuals_.columns())))
    return false;
  for (Index k = 0; k < length(lifted_); ++k) {
    const double t = x[original_.n + k];
    gradient_[original_.n + k] = term(lifted_[k], t).weight * t;
  }
  copy(x, x_);
  return linearized_ = true;
}

}  // namespace keel
