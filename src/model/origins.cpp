#include "model/origins.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// A variable is far from its origin if it is this many times its length. The length of one that
// appears only linearly is less certain, and counts as at least kLeastLinearLength.
constexpr double kFar = 10;
constexpr double kFarIfLinear = 100;
constexpr double kLeastLinearLength = 0.1;

// A length below this share of x comes from a derivative that is zero but for rounding.
constexpr double kUnresolved = 1e-13;

// The longest move of a probe, over LocalCurvature's usual step.
constexpr double kLongestProbe = 100;

}  // namespace

OriginFinder::OriginFinder(const Problem& problem, Model& model, LocalCurvature& curvature,
                           SizeFit& fit, const Reducer& reducer)
    : problem_(problem),
      model_(model),
      curvature_(curvature),
      fit_(fit),
      reducer_(reducer),
      row_weights_(problem.m),
      row_lengths_(problem.n) {}

bool OriginFinder::find(const Iterate& w, Span lengths) {
  const Bounds& bounds = model_.bounds();
  const auto size = [&](Index j) { return problem_.fixed(j) ? 0 : std::abs(w.x[j]); };
  for (Index j = 0; j < problem_.n; ++j) lengths[j] = std::min(size(j), kLongestProbe);
  if (reducer_.norm_inf(lengths) == 0 || model_.offers().preconditioner) {
    fill(lengths, 0);
    return curvature_.evaluate_matrix(w);
  }
  measure_rows(w);
  const bool has_matrix = curvature_.evaluate_matrix(w);
  if (!has_matrix) curvature_.estimate_diagonal(w, lengths);

  for (Index j = 0; j < problem_.n; ++j) lengths[j] = problem_.fixed(j) ? -1 : 0;
  if (model_.offers().jacobian_matrix)
    fit_.complete(bounds, model_.jacobian_pattern(), w, &curvature_, row_lengths_, lengths);
  for (Index j = 0; j < problem_.n; ++j) {
    double length =
        std::max(lengths[j], row_lengths_[j] > 0 ? row_lengths_[j] : length_from_objective(w, j));
    length = std::min(length > 0 ? length : kInfinity, bounds.upper[j] - bounds.lower[j]);
    const bool resolved = length > kUnresolved * size(j);
    const bool linear = row_lengths_[j] == 0 && curvature_.diagonal(j) == 0;
    if (linear) length = std::max(length, kLeastLinearLength);
    lengths[j] = resolved && size(j) > (linear ? kFarIfLinear : kFar) * length ? length : 0;
  }
  return has_matrix;
}

// The move over which the second-order term of f grows as large as f, or as its first-order term.
double OriginFinder::length_from_objective(const Iterate& w, Index j) const {
  const double curvature = std::abs(curvature_.diagonal(j));
  if (curvature == 0) return 0;
  const double newton = model_.offers().jacobian_matrix ? 0 : std::abs(w.g[j]) / curvature;
  return std::max(std::sqrt(std::abs(w.f) / curvature), newton);
}

// The same for a sum of all the rows, each divided by its largest derivative. The distance of a row
// from its bound takes the place of f.
void OriginFinder::measure_rows(const Iterate& w) {
  const Pattern& pattern = model_.jacobian_pattern();
  const Bounds& bounds = model_.bounds();
  fill(row_lengths_, 0);
  fill(row_weights_, 0);
  if (length(model_.linear_rows()) == problem_.m) return;
  for (Index p = 0; p < pattern.nonzeros(); ++p) {
    double& largest = row_weights_[pattern.indices[p]];
    largest = std::max(largest, std::abs(w.jacobian[p]));
  }
  for (Index i = 0; i < problem_.m; ++i)
    row_weights_[i] = row_weights_[i] > kNegligible ? noise(i) / row_weights_[i] : 0;
  if (!curvature_.evaluate_matrix(w.x, 0, row_weights_)) return;
  for (Index j = 0; j < problem_.n; ++j) {
    const double curvature = std::abs(curvature_.diagonal(j));
    double slope = 0;
    double distance = 0;
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1] && curvature > 0; ++p) {
      const Index i = pattern.indices[p];
      const double gap =
          std::min(std::abs(w.c[i] - bounds.row_lower[i]), std::abs(w.c[i] - bounds.row_upper[i]));
      slope += std::abs(row_weights_[i] * w.jacobian[p]) / curvature;
      distance += gap < kInfinity ? std::abs(row_weights_[i]) * gap / curvature : 0;
    }
    row_lengths_[j] = std::max(slope, std::sqrt(distance));
  }
}

}  // namespace keel
