#include "driver/start.hpp"

#include <utility>

#include "linalg/noise.hpp"
#include "subproblem/barrier/margin.hpp"

namespace keel {
namespace {

// Distances from an undefined start, relative to |x|, each tried in a few directions.
constexpr double kDistances[] = {1e-2, 1e-1, 1, 1e-4, 10, 1e-8};
constexpr int kDirections = 6;

// The first direction is positive, where logarithms and roots live, and the second is its opposite.
double direction(int number, Index j) {
  if (number == 0) return std::abs(noise(j));
  return number == 1 ? -std::abs(noise(j)) : noise(j, number);
}

// Where the model is undefined nothing tells the size of a variable at zero, so its unit stands in.
bool evaluate_nearby(Workspace& work) {
  const Bounds& bounds = work.model.bounds();
  Iterate& w = work.w;
  const Fault first = work.user.gate().fault;
  work.context.log.write(KEEL_LOG_SUMMARY, "At the start ", first.describe(work.problem),
                         "; trying points nearby.");
  Vector centre;
  work.context.reducer.together([&] { centre = w.x; });
  for (const double distance : kDistances) {
    for (int number = 0; number < kDirections; ++number) {
      for (Index j = 0; j < length(centre); ++j) {
        if (work.problem.fixed(j)) continue;
        const double size = centre[j] != 0 ? std::abs(centre[j]) : 1;
        w.x[j] = inside(centre[j] + distance * size * direction(number, j), bounds.lower[j],
                        bounds.upper[j], std::min(distance, kColdMargin));
      }
      if (evaluate(work.model, w)) return true;
    }
  }
  work.user.gate().fault = first;
  return false;
}

// `defined`: the model is defined at w, which has been evaluated.
bool evaluate_inside(Workspace& work, bool defined) {
  const Bounds& bounds = work.model.bounds();
  Iterate& w = work.w;
  bool moved = false;
  for (Index j = 0; j < length(w.x); ++j) {
    const double x = inside(w.x[j], bounds.lower[j], bounds.upper[j], kColdMargin);
    moved = std::exchange(w.x[j], x) != x || moved;
  }
  return (work.context.reducer.any(moved) ? evaluate(work.model, w) : defined) ||
         evaluate_nearby(work);
}

bool at_bound(double v, double lower, double upper, double tol) {
  return std::min(v - lower, upper - v) <= tol * std::max(1.0, std::abs(v));
}

// The least-squares multipliers of the active rows, for the variables that no bound holds.
void fit_multipliers(Workspace& work, double tol) {
  const Bounds& bounds = work.model.bounds();
  Iterate& w = work.w;
  const Index n = length(w.x);
  const Index m = length(w.y);
  const std::size_t order = w.x.size() + w.y.size();
  work.room.assign(3 * order, 0);
  const Span diagonal = Span(work.room).first(order);
  const Span rhs = Span(work.room).subspan(order, order);
  const Span solution = Span(work.room).last(order);
  Index active = m;
  for (Index i = 0; i < m; ++i) {
    if (at_bound(w.c[i], bounds.row_lower[i], bounds.row_upper[i], tol)) continue;
    diagonal[n + i] = kInfinity;
    --active;
  }
  for (Index j = 0; j < n; ++j) {
    if (at_bound(w.x[j], bounds.lower[j], bounds.upper[j], tol)) diagonal[j] = kInfinity;
    rhs[j] = -w.g[j];
  }
  const KktMatrix matrix{{{}, 1, {}}, w.jacobian, diagonal.first(n), diagonal.last(m)};
  if (active == 0 || work.kkt().factor(matrix) != Inertia::kCorrect) return;
  work.kkt().solve(rhs, solution);
  copy(solution.last(m), w.y);
  update_lagrangian_gradient(work.model, w);
}

// Whether a cold start is a solution already; if so it gets its multipliers. A variable on a bound
// with no multiplier and no curvature does not count, since that is often a saddle.
bool is_solution(Workspace& work) {
  const Bounds& bounds = work.model.bounds();
  const Monitor& monitor = work.monitor;
  Iterate& w = work.w;
  const double tol = monitor.tolerance();
  const Measures measures = monitor.measure(w);
  if (std::max(measures.violation, measures.relative_violation) > tol) return false;
  if (work.model.offers().jacobian_matrix && !monitor.converged(measures))
    fit_multipliers(work, tol);

  bool solution = monitor.converged(monitor.measure(w));
  for (Index j = 0; solution && work.problem.objective && j < length(w.x); ++j) {
    solution = !at_bound(w.x[j], bounds.lower[j], bounds.upper[j], tol) ||
               std::abs(w.lagrangian_gradient[j]) > tol || work.curvature.diagonal(j) > 0;
  }
  if (!work.context.reducer.any(!solution)) return true;
  fill(w.y, 0);
  w.lagrangian_gradient = w.g;
  return false;
}

}  // namespace

bool evaluate_start(Workspace& work, const StartPoint& start, bool cold, bool interior) {
  const Problem& problem = work.problem;
  ScaledModel& model = work.model;
  Iterate& w = work.w;
  const bool sized = !cold && work.scaler.chosen();
  work.fixed.refresh();
  if (!sized) work.scaler.reset();
  model.refresh();

  copy(start.x, w.x);
  project(w.x, problem.bounds.lower, problem.bounds.upper);
  for (const Index j : work.fixed.fixed()) w.x[j] = problem.bounds.lower[j];
  fill(w.y, 0);
  copy(start.y, w.y);
  model.scale_point(w.x, w.y);
  if (!evaluate(model, w) && !evaluate_inside(work, false)) return false;

  if (sized) {
    work.scaler.resume();
  } else {
    work.scaler.choose(w);
  }
  if (!cold || is_solution(work) || !interior) return true;
  if (!evaluate_inside(work, true)) return false;
  work.scaler.update(w);
  return true;
}

}  // namespace keel
