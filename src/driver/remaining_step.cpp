#include "driver/remaining_step.hpp"

#include <array>

namespace keel {
namespace {

// Where the KKT matrix is not convex, each diagonal entry of H is raised by these shares of its
// row's size in turn.
constexpr double kShifts[] = {0, 1e-13, 1e-9, 1e-5, 1};

// The share of sum |H_jj| x_j^2 that counts among the terms of f.
constexpr double kSecondOrderShare = 1e-8;

// A nonconvex point with a step above this share of the typical size is on a plateau.
constexpr double kPlateauStep = 1e-3;

// See divide_by_diagonal().
constexpr double kTiedShare = 1e-2;

// A bound is clearly active when its multiplier is this many times gap * curvature.
constexpr double kClearlyActive = 1e3;

// A tiny variable matters if doubling it changes its derivative by this share of the gradient.
constexpr double kFelt = 1e-2;

// The distance from v to the bound that a multiplier of this sign belongs to.
double gap_for(double multiplier, double v, double lower, double upper) {
  return std::max(0.0, multiplier > 0 ? upper - v : v - lower);
}

}  // namespace

RemainingStep::RemainingStep(const Problem& problem, ScaledModel& model, const Scaler& scaler,
                             LocalCurvature& curvature, const Reducer& reducer,
                             std::function<KktSolver&()> kkt)
    : problem_(problem),
      model_(model),
      scaler_(scaler),
      curvature_(curvature),
      reducer_(reducer),
      kkt_(std::move(kkt)),
      lengths_(model.n()),
      diagonal_(model.n() + model.m()),
      rhs_(model.offers().jacobian_matrix ? diagonal_.size() : 0),
      step_(diagonal_.size()) {}

Remainder RemainingStep::measure(const Iterate& w) {
  const Index n = model_.n();
  for (Index j = 0; j < n; ++j) {
    const double least = least_length(scaler_.sizes().variables[j]) * model_.scaling().variables[j];
    lengths_[j] = problem_.fixed(j) ? 0 : std::max(std::abs(w.x[j]), least);
  }
  const bool exact = curvature_.evaluate_matrix(w);
  if (!exact) curvature_.estimate_diagonal(w, lengths_);
  hold_active_bounds(w);
  convex_ = true;
  if (!model_.offers().jacobian_matrix || !solve(w)) divide_by_diagonal(w);

  enum Largest { kRelative, kTypical, kOutward };
  enum Total { kDecrease, kFirstOrder, kSecondOrder };
  std::array<double, 3> largest{};
  std::array<double, 3> total{};
  for (Index j = 0; j < n; ++j) {
    if (problem_.fixed(j)) continue;
    const double move = std::abs(step_[j]);
    largest[kRelative] = std::max(largest[kRelative], move / lengths_[j]);
    largest[kTypical] =
        std::max(largest[kTypical], move / std::max(lengths_[j], scaler_.typical(j)));
    if (lengths_[j] > kFarOut * kFarOut * scaler_.typical(j))
      largest[kOutward] = std::max(largest[kOutward], step_[j] / w.x[j]);
    // The step without rows does not keep them, so the Lagrangian must judge it.
    total[kDecrease] -= (rhs_.empty() ? w.lagrangian_gradient[j] : w.g[j]) * step_[j];
    total[kFirstOrder] += std::abs(w.g[j]) * lengths_[j];
    total[kSecondOrder] += std::abs(curvature_.diagonal(j)) * w.x[j] * w.x[j];
  }
  reducer_.max(largest);
  reducer_.sum(total);

  const double decrease = std::abs(total[kDecrease]);
  const auto share_of = [&](double whole) { return decrease > 0 ? decrease / whole : 0; };

  // Near a zero of f, its second-order terms say what rounding and tol leave of it.
  const double terms =
      std::max({std::abs(w.f), total[kFirstOrder], kSecondOrderShare * total[kSecondOrder]});

  // On a plateau the next step promises little too, but the curvature shows that more is to come.
  // The same holds on the way to an asymptote, where a variable very far out keeps growing.
  const bool plateau = std::max(convex_ ? 0 : largest[kTypical], largest[kOutward]) > kPlateauStep;
  const double factor = model_.scaling().objective;
  const double typical = scaler_.sizes().objective * factor;
  const double size = std::max({typical, std::abs(w.f), total[kFirstOrder]});
  const double unit = function_size(model_.offers().jacobian_matrix);
  return {.step = largest[kRelative],
          .decrease = plateau ? kInfinity : share_of(terms),
          .typical_step = largest[kTypical],
          .typical_decrease = share_of(typical),
          .tiny_step = tiny_step(w, exact),
          .objective_terms = terms / factor,
          .unit_excess = size > 0 && scaler_.automatic() ? std::max(1.0, unit / size) : 1};
}

// Each bound gets the curvature multiplier / gap of a barrier. So an active bound holds its
// variable or row, an inactive one does not, and no step crosses the bound that it heads for. A gap
// counts as no more than the variable's size, which keeps the step finite where the solution is not
// unique.
void RemainingStep::hold_active_bounds(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  const Index n = model_.n();
  for (Index j = 0; j < n; ++j) {
    const double z = -w.lagrangian_gradient[j];
    const double gap = std::min(gap_for(z, w.x[j], bounds.lower[j], bounds.upper[j]),
                                std::max(lengths_[j], scaler_.typical(j)));
    diagonal_[j] = problem_.fixed(j) || gap == 0 ? kInfinity : std::abs(z) / gap;
  }
  for (Index i = 0; i < model_.m() && !rhs_.empty(); ++i) {
    const double lower = bounds.row_lower[i];
    const double upper = bounds.row_upper[i];
    const double inside = project(w.c[i], lower, upper);
    const double gap = lower == upper ? 0 : gap_for(w.y[i], inside, lower, upper);
    const bool released = lower < upper && (w.y[i] == 0 || gap == kInfinity);
    diagonal_[n + i] = released ? kInfinity : gap > 0 ? gap / std::abs(w.y[i]) : 0;
    rhs_[n + i] = released ? 0 : inside - w.c[i] + std::copysign(gap, w.y[i]);
  }
}

bool RemainingStep::solve(const Iterate& w) {
  const Index n = model_.n();
  const Pattern& pattern = model_.hessian_pattern();
  const Span row_sizes = Span(rhs_).first(n);
  fill(row_sizes, 0);
  for (Index j = 0; j < n; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      const Index k = pattern.indices[p];
      const double entry = std::abs(curvature_.values()[p]);
      row_sizes[j] += entry;
      if (k != j) row_sizes[k] += entry;
    }
  }
  KktSolver& kkt = kkt_();
  const Span primal = Span(diagonal_).first(n);
  const KktMatrix matrix{{curvature_.values(), kEpsilon * kEpsilon, {}},
                         w.jacobian,
                         primal,
                         View(diagonal_).subspan(n)};
  for (const double shift : kShifts) {
    axpy(shift, row_sizes, primal);
    if (kkt.factor(matrix) != Inertia::kCorrect) continue;
    convex_ = shift < 1;
    for (Index j = 0; j < n; ++j) rhs_[j] = -w.lagrangian_gradient[j];
    kkt.solve(rhs_, step_);
    return true;
  }
  return false;
}

// With no matrix to factor, each variable takes its own Newton step. The rows tie a variable to
// others in a way that is not known here, so one that appears in them gets a share of the largest
// curvature.
void RemainingStep::divide_by_diagonal(const Iterate& w) {
  // With g = 0, as in a system of equations, y = 0 is exact, and what is left of y says nothing.
  if (reducer_.norm_inf(w.g) == 0) {
    fill(step_, 0);
    return;
  }
  double stiffest = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    stiffest = std::max(stiffest, std::abs(curvature_.diagonal(j)) * lengths_[j] * lengths_[j]);
  }
  stiffest = reducer_.max(stiffest);
  for (Index j = 0; j < model_.n(); ++j) {
    const double residual = w.lagrangian_gradient[j];
    const double row_terms = std::abs(residual - w.g[j]);
    const double size = std::max(lengths_[j], scaler_.typical(j));
    const double rows =
        row_terms > 0 ? row_terms / lengths_[j] + kTiedShare * stiffest / (size * size) : 0;
    const double curvature = std::abs(curvature_.diagonal(j)) + rows + diagonal_[j];
    step_[j] = residual == 0 || problem_.fixed(j) ? 0 : -residual / curvature;
  }
}

// Some variables matter however close to zero or to a bound they are, as x does in x log x. Their
// curvature grows like 1 / x. Returns the largest step of such a variable, relative to that
// distance.
double RemainingStep::tiny_step(const Iterate& w, bool exact) {
  const Bounds& bounds = model_.bounds();
  const Span distances = lengths_;
  for (Index j = 0; j < model_.n(); ++j) {
    const double distance =
        std::min({std::abs(w.x[j]), w.x[j] - bounds.lower[j], bounds.upper[j] - w.x[j]});
    distances[j] = !problem_.fixed(j) && distance < kZeroShare * scaler_.typical(j) ? distance : 0;
  }
  if (reducer_.norm_inf(distances) == 0) return 0;
  if (!exact) curvature_.estimate_diagonal(w, distances, 0.5);

  const double gradient = std::max(1.0, reducer_.norm_inf(w.g));
  double largest = 0;
  for (Index j = 0; j < model_.n(); ++j) {
    const double change = curvature_.diagonal(j) * distances[j];
    const double residual = std::abs(w.lagrangian_gradient[j]);
    if (change <= kFelt * gradient || residual >= kClearlyActive * change) continue;
    largest = std::max(largest, std::min(std::abs(step_[j]) / distances[j], residual / change));
  }
  return reducer_.max(largest);
}

}  // namespace keel
