#include "analysis/active_kkt.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// A row whose terms in the free variables are below this share of its largest term restricts only
// variables that are held already.
constexpr double kEmptyRow = 1e-7;

// The residual to aim for, relative to the right-hand side and the solution.
constexpr double kAccuracy = 1e-14;

// With dependent rows the factor is that of a slightly shifted matrix. Each correction removes most
// of the error that this leaves.
constexpr int kMostCorrections = 5;

// Rounding leaves a residual of about 1e-16 times the condition number. So a residual of this share
// of the right-hand side shows a condition above 1e13.
constexpr double kSingularResidual = 1e-3;

// H has entries of at most 1, so a unit force moves x about as far along any free direction. A move
// below this shows that there is none.
constexpr double kLeastMove = 1e-4;
constexpr int kInverseIterations = 2;

}  // namespace

ActiveKkt::ActiveKkt(const StationaryPoint& point, const ActiveSet& active, KktSolver& kkt)
    : hessian_pattern_(point.hessian_pattern),
      jacobian_pattern_(point.at.pattern),
      kkt_(kkt),
      factors_(point.at.x.size() + point.at.c.size()),
      hessian_(point.hessian),
      jacobian_(point.at.jacobian),
      rhs_(factors_.size()),
      solution_(factors_.size()),
      residual_(factors_.size()),
      trial_(factors_.size()) {
  choose_units(point, active);
  const Index n = hessian_pattern_.columns;
  Vector diagonal(factors_.size());
  for (Index k = 0; k < length(factors_); ++k) diagonal[k] = factors_[k] == 0 ? kInfinity : 0;
  const KktMatrix matrix{
      {hessian_, 0, {}}, jacobian_, View(diagonal).first(n), View(diagonal).subspan(n)};
  convex_ = kkt_.factor(matrix) == Inertia::kCorrect;
}

void ActiveKkt::choose_units(const StationaryPoint& point, const ActiveSet& active) {
  const Index n = hessian_pattern_.columns;
  const Span rows = Span(factors_).subspan(n);
  for (Index j = 0; j < n; ++j) {
    factors_[j] = active.variables[j] != 0 ? 0 : point.at.lengths[j];
    for (Index p = hessian_pattern_.starts[j]; p < hessian_pattern_.starts[j + 1]; ++p) {
      hessian_[p] *= factors_[j] * factors_[hessian_pattern_.indices[p]];
    }
    for (Index p = jacobian_pattern_.starts[j]; p < jacobian_pattern_.starts[j + 1]; ++p) {
      double& largest = rows[jacobian_pattern_.indices[p]];
      jacobian_[p] *= factors_[j];
      largest = std::max(largest, std::abs(jacobian_[p]));
    }
  }
  for (Index i = 0; i < length(rows); ++i) {
    const bool kept = active.rows[i] != 0 && rows[i] > kEmptyRow * point.at.row_sizes[i];
    rows[i] = kept ? 1 / rows[i] : 0;
  }
  for (Index p = 0; p < length(jacobian_); ++p) jacobian_[p] *= rows[jacobian_pattern_.indices[p]];
  objective_ = norm_inf(hessian_);
  if (objective_ == 0) objective_ = 1;
  scale(1 / objective_, hessian_);
}

void ActiveKkt::solve(Span step) {
  const Index n = hessian_pattern_.columns;
  for (Index k = 0; k < length(step); ++k) rhs_[k] = factors_[k] * step[k];
  scale(1 / objective_, Span(rhs_).first(n));
  solve_scaled();
  for (Index k = 0; k < length(step); ++k) step[k] = factors_[k] * solution_[k] + 0.0;
  scale(objective_, step.subspan(n));
}

// From rhs_ to solution_. Returns the largest residual.
double ActiveKkt::solve_scaled() {
  kkt_.solve(rhs_, solution_, kAccuracy);
  double error = update_residual(solution_);
  const double target = kAccuracy * (norm_inf(rhs_) + norm_inf(solution_));
  for (int k = 0; k < kMostCorrections && error > target; ++k) {
    kkt_.solve(residual_, trial_, kAccuracy);
    axpy(1, solution_, trial_);
    const double reached = update_residual(trial_);
    if (reached > error / 2) break;
    error = reached;
    std::swap(solution_, trial_);
  }
  return error;
}

double ActiveKkt::update_residual(View solution) {
  const Index n = hessian_pattern_.columns;
  multiply(hessian_pattern_, Symmetric{hessian_, 0, {}}, solution.first(n),
           Span(residual_).first(n));
  fill(Span(residual_).subspan(n), 0);
  for (Index j = 0; j < n; ++j) {
    for (Index p = jacobian_pattern_.starts[j]; p < jacobian_pattern_.starts[j + 1]; ++p) {
      const Index row = n + jacobian_pattern_.indices[p];
      residual_[j] += jacobian_[p] * solution[row];
      residual_[row] += jacobian_[p] * solution[j];
    }
  }
  combine(rhs_, -1, residual_, residual_);
  return norm_inf(residual_);
}

// Inverse iteration. With b = 0 the system has a solution whatever the rank of J, unless the
// reduced Hessian is singular.
ActiveKkt::Flattest ActiveKkt::flattest_direction() {
  const Index n = hessian_pattern_.columns;
  Flattest flattest;
  fill(rhs_, 0);
  for (Index j = 0; j < n; ++j) rhs_[j] = factors_[j] == 0 ? 0 : noise(j);
  for (int k = 0; k < kInverseIterations && !flattest.singular; ++k) {
    flattest.singular = solve_scaled() > kSingularResidual;
    const View move = View(solution_).first(n);
    const double largest = norm_inf(move);
    if (largest < kLeastMove) return flattest;
    for (Index j = 0; j < n; ++j) {
      rhs_[j] = move[j] / largest;
      if (std::abs(move[j]) == largest) flattest.variable = j;
    }
  }
  flattest.direction.resize(n);
  for (Index j = 0; j < n; ++j) flattest.direction[j] = factors_[j] * rhs_[j];
  return flattest;
}

}  // namespace keel
