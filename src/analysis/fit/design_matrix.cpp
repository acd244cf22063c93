#include "analysis/fit/design_matrix.hpp"

#include "analysis/linearization.hpp"
#include "linalg/rows/row_qr.hpp"

namespace keel {
namespace {

// A bound is active if it is within this share of its variable's size, and if its multiplier over
// its gap, which is the curvature of a barrier there, is more than the curvature of the data.
constexpr double kNearBound = 1e-3;

bool is_active(double multiplier, double value, double lower, double upper, double size,
               double variance) {
  const double gap = std::max(0.0, multiplier > 0 ? upper - value : value - lower);
  return gap <= kNearBound * size && gap < std::abs(multiplier) * variance;
}

// A variable that no residual depends on counts as much over its typical size as the others do.
Vector column_scales(const FittedPoint& fit, View typical) {
  Vector scales(typical.size());
  weighted_column_squares(fit.pattern(), fit.jacobian(), fit.weights(), scales);
  double level = 0;
  for (Index j = 0; j < length(scales); ++j)
    level = std::max(level, std::sqrt(scales[j]) * typical[j]);
  for (Index j = 0; j < length(scales); ++j)
    scales[j] = scales[j] > 0 ? 1 / std::sqrt(scales[j]) : typical[j] / (level > 0 ? level : 1);
  return scales;
}

void hold_bounds(const Linearization& at, UserModel& model, const Outcome& outcome,
                 const FittedPoint& fit, Span scales) {
  const Problem& problem = at.problem;
  Vector gradient(problem.n);
  Vector part(problem.n);
  if (!model.gradient(at.x, gradient)) refuse_undefined(problem, model);
  multiply_transposed(at.pattern, at.jacobian, outcome.y, part);
  axpy(1, part, gradient);
  Vector slopes(fit.residuals().size());
  std::ranges::transform(fit.residuals(), fit.weights(), slopes.begin(), std::multiplies());
  multiply_transposed(fit.pattern(), fit.jacobian(), slopes, part);
  axpy(1, part, gradient);
  for (Index j = 0; j < problem.n; ++j) {
    if (problem.fixed(j) ||
        is_active(-gradient[j], at.x[j], problem.bounds.lower[j], problem.bounds.upper[j],
                  outcome.typical[j], scales[j] * scales[j])) {
      scales[j] = 0;
    }
  }
}

// Returns their number.
Index add_active_rows(const Linearization& at, const Outcome& outcome, View scales, Triplets& out) {
  const Bounds& bounds = at.problem.bounds;
  std::vector<Index> source;
  const Pattern by_rows = transpose(at.pattern, source);
  Index count = 0;
  for (Index i = 0; i < at.problem.m; ++i) {
    double square = 0;
    double size = 0;
    for (Index p = by_rows.starts[i]; p < by_rows.starts[i + 1]; ++p) {
      square += std::pow(at.jacobian[source[p]] * scales[by_rows.indices[p]], 2);
      size += std::abs(at.jacobian[source[p]]) * outcome.typical[by_rows.indices[p]];
    }
    const double lower = bounds.row_lower[i];
    const double upper = bounds.row_upper[i];
    if (square == 0 ||
        (lower < upper && !is_active(outcome.y[i], at.c[i], lower, upper, size, square)))
      continue;
    for (Index p = by_rows.starts[i]; p < by_rows.starts[i + 1]; ++p) {
      const Index j = by_rows.indices[p];
      out.add(j, count, at.jacobian[source[p]] * scales[j] / std::sqrt(square));
    }
    ++count;
  }
  return count;
}

// From row `first` on. Returns the number of rows.
Index add_residuals(const FittedPoint& fit, View scales, Index first, const FactorControl& control,
                    Triplets& out) {
  const RowBlocks& pattern = fit.pattern();
  if (!TallQr::suits(pattern)) {
    pattern.for_each_entry([&](Index i, Index j, Index p) {
      out.add(first + i, j, fit.jacobian()[p] * scales[j] * std::sqrt(fit.weights()[i]));
    });
    return pattern.rows();
  }
  TallQr factor(pattern.columns(), control);
  factor.add(pattern, fit.jacobian(), fit.weights(), scales);
  for (Index i = 0; i < pattern.columns(); ++i) {
    for (Index j = i; j < pattern.columns(); ++j) out.add(first + i, j, factor.r(i, j));
  }
  return pattern.columns();
}

}  // namespace

void Triplets::add(Index row, Index column, double value) {
  if (value == 0) return;
  row_of.push_back(row);
  column_of.push_back(column);
  entries.push_back(value);
}

void Triplets::compress(Index rows, Index columns) {
  std::vector<Index> slots;
  pattern = Pattern::from_triplets(rows, columns, row_of, column_of, slots);
  values.assign(pattern.nonzeros(), 0);
  for (std::size_t k = 0; k < slots.size(); ++k) values[slots[k]] += entries[k];
}

DesignMatrix::DesignMatrix(const Problem& problem, UserModel& model, const Outcome& outcome,
                           const FittedPoint& fit, const FactorControl& control)
    : scales(column_scales(fit, outcome.typical)) {
  const Linearization at(problem, model, outcome.x, outcome.typical);
  hold_bounds(at, model, outcome, fit, scales);
  active_rows = add_active_rows(at, outcome, scales, constraints);
  constraints.compress(problem.n, active_rows);
  for (std::size_t k = 0; k < constraints.entries.size(); ++k)
    stacked.add(constraints.column_of[k], constraints.row_of[k], constraints.entries[k]);
  stacked.compress(active_rows + add_residuals(fit, scales, active_rows, control, stacked),
                   problem.n);
}

}  // namespace keel
