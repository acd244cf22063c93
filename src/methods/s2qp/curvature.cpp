#include "methods/s2qp/curvature.hpp"

namespace keel::s2qp {
namespace {

// The epsilon of (2.1) and (2.2).
constexpr double kLeastCurvature = 1e-5;

// Calls add(i, j, A_ij) for the entries i <= j <= i + bandwidth that may be nonzero.
template <class Add>
void visit_band(const Pattern& upper, const Symmetric& matrix, Index bandwidth, const Add& add) {
  const Index n = upper.columns;
  const LowRank& low_rank = matrix.low_rank;
  for (Index j = 0; j < n; ++j) {
    if (!matrix.values.empty()) {
      for (Index k = upper.starts[j]; k < upper.starts[j + 1]; ++k) {
        const Index i = upper.indices[k];
        if (j - i <= bandwidth) add(i, j, matrix.values[k] + (i == j ? matrix.shift : 0));
      }
      continue;
    }
    for (Index i = std::max(0, j - bandwidth); i <= j; ++i) {
      double entry = i == j ? matrix.shift : 0;
      for (std::size_t k = 0; k < low_rank.signs.size(); ++k) {
        entry += low_rank.signs[k] * low_rank.columns[k * n + i] * low_rank.columns[k * n + j];
      }
      add(i, j, entry);
    }
  }
}

}  // namespace

void average_rows(const Pattern& upper, const Symmetric& matrix, Index bandwidth, Span out) {
  fill(out, 0);
  visit_band(upper, matrix, bandwidth, [&](Index i, Index j, double entry) {
    out[i] += std::abs(entry);
    if (i != j) out[j] += std::abs(entry);
  });
  const Index last = length(out) - 1;
  for (Index i = 0; i <= last; ++i) {
    out[i] /= std::min(i, bandwidth) + 1 + std::min(last - i, bandwidth);
  }
}

Curvature::Curvature(Model& model, Context& context)
    : pattern_(model.hessian_pattern()),
      options_(context.options),
      hessian_(model, context, Hessian::Need::kMatrix),
      lbfgs_(model, context, Hessian::Need::kQuasiNewton),
      values_(pattern_.nonzeros()),
      step_(model.n()),
      diagonal_(model.n()) {}

void Curvature::reset() {
  kind_ = options_.choice<PredictorKind>(kPredictor);
  hessian_.reset();
  if (kind_ == PredictorKind::kLbfgs && !coincide()) lbfgs_.reset();
  for (Index j = 0; j < pattern_.columns; ++j) values_[pattern_.starts[j + 1] - 1] = 1;
}

void Curvature::learn(const Iterate& from, const Iterate& to) {
  hessian_.learn(from, to);
  if (kind_ == PredictorKind::kLbfgs) {
    if (!coincide()) lbfgs_.learn(from, to);
    return;
  }
  if (kind_ == PredictorKind::kScalar) {  // (2.1)
    combine(to.x, -1, from.x, step_);
    const double squared_length = dot(step_, step_);
    if (squared_length == 0) return;
    hessian_.multiply(step_, diagonal_);
    fill(diagonal_, std::abs(dot(step_, diagonal_)) / squared_length);
  } else {
    average_rows(pattern_, faithful(), options_.integer(kBandwidth), diagonal_);
  }
  for (Index j = 0; j < pattern_.columns; ++j) {
    values_[pattern_.starts[j + 1] - 1] = std::max(diagonal_[j], kLeastCurvature);
  }
}

Symmetric Curvature::convex() const {
  if (kind_ != PredictorKind::kLbfgs) return {.values = values_};
  return coincide() ? hessian_.matrix() : lbfgs_.matrix();
}

}  // namespace keel::s2qp
