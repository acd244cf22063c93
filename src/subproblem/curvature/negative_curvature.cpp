#include "subproblem/curvature/negative_curvature.hpp"

#include <utility>

#include "linalg/noise.hpp"
#include "subproblem/merit/backtracking.hpp"

namespace keel {
namespace {

// Curvature above minus this share of the Hessian's largest entry may be rounding.
constexpr double kFlat = 1e-6;

// How strictly active constraints are kept, relative to the Hessian.
constexpr double kStiffness = 1e8;

constexpr int kBisections = 5;
constexpr int kInverseIterations = 12;
constexpr int kConjugateSteps = 20;

// Steps to try, relative to max(1, |x|).
constexpr double kSteps[] = {1e-1, 1e-2, 1e-3};

// The curvature that a barrier would give a bound with this multiplier.
double barrier_curvature(double multiplier, double v, double lower, double upper) {
  if (multiplier == 0) return 0;
  return std::abs(multiplier) / std::max(0.0, multiplier > 0 ? upper - v : v - lower);
}

// `curvature` is that of the Lagrangian along d. `trial` is working room.
bool step_along(Model& model, const Reducer& reducer, View d, double curvature, Iterate& trial,
                Iterate& w) {
  const Bounds& bounds = model.bounds();
  const double unit = std::max(1.0, reducer.norm_inf(w.x)) / reducer.norm_inf(d);
  trial.y = w.y;
  for (const double step : kSteps) {
    for (const double t : {step * unit, -step * unit}) {
      combine(w.x, t, d, trial.x);
      project(trial.x, bounds.lower, bounds.upper);
      if (!evaluate_values(model, trial)) continue;
      const double change = trial.f - w.f + reducer.sum(dot(w.y, trial.c) - dot(w.y, w.c));
      const double enough = 0.01 * t * t * curvature - 10 * rounding_of(w.f);
      if (change < enough && evaluate_derivatives(model, trial)) {
        std::swap(w, trial);
        return true;
      }
    }
  }
  return false;
}

}  // namespace

bool leave_saddle(Model& model, KktSolver& kkt, Vector& room, Iterate& w) {
  const Bounds& bounds = model.bounds();
  const Index n = model.n();
  const Index m = model.m();
  const Index entries = model.hessian_pattern().nonzeros();
  room.resize(static_cast<std::size_t>(entries) + n + m);
  const Span hessian = Span(room).first(entries);
  if (!model.hessian(w.x, 1, w.y, hessian)) return false;
  const double size = norm_inf(hessian);
  if (size == 0) return false;

  const Span primal = Span(room).subspan(entries, n);
  const Span dual = Span(room).last(m);
  fill(dual, 1 / (kStiffness * size));
  for (Index j = 0; j < n; ++j) {
    primal[j] =
        barrier_curvature(-w.lagrangian_gradient[j], w.x[j], bounds.lower[j], bounds.upper[j]);
  }
  for (Index i = 0; i < m; ++i) {
    if (bounds.row_lower[i] == bounds.row_upper[i]) continue;
    dual[i] += 1 / barrier_curvature(w.y[i], w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
  }
  const auto convex_with = [&](double shift) {
    return kkt.factor({{hessian, shift, {}}, w.jacobian, primal, dual}) == Inertia::kCorrect;
  };
  double low = kFlat * size;
  if (convex_with(low)) return false;

  // A shift just past the lowest eigenvalue makes inverse iteration find its vector quickly.
  double high = 2 * size * n;
  for (int count = 0; count < kBisections; ++count) {
    const double middle = std::sqrt(low * high);
    (convex_with(middle) ? high : low) = middle;
  }
  if (!convex_with(high)) return false;
  Vector rhs(n + m);
  Vector solution(n + m);
  const Span d = Span(rhs).first(n);
  for (Index j = 0; j < n; ++j) d[j] = noise(j);
  for (int count = 0; count < kInverseIterations; ++count) {
    kkt.solve(rhs, solution);
    const double length = norm2(View(solution).first(n));
    if (!(length > 0)) return false;
    for (Index j = 0; j < n; ++j) d[j] = solution[j] / length;
  }

  const Span product = Span(solution).first(n);
  multiply(model.hessian_pattern(), {hessian, 0, {}}, d, product);
  const double curvature = dot(d, product);
  if (!(curvature < 0)) return false;
  Iterate trial = make_iterate(model);
  return step_along(model, Reducer(), d, curvature, trial, w);
}

bool leave_saddle_by_products(Model& model, const Reducer& reducer, Iterate& w) {
  constexpr double kDifference = 1e-5;
  constexpr double kPenalty = 1e3;
  const Bounds& bounds = model.bounds();
  Iterate near;
  Vector residual;
  Vector d;
  reducer.together([&] {
    near = make_iterate(model);
    residual.resize(model.n());
    d.resize(model.n());
  });

  // The product of the Hessian of an augmented Lagrangian with d, in near.g.
  const double distance = kDifference * std::max(1.0, reducer.norm_inf(w.x));
  const auto multiply_by_differences = [&] {
    const double t = distance / reducer.norm_inf(d);
    combine(w.x, t, d, near.x);
    if (!model.constraints(near.x, near.c)) return false;
    for (Index i = 0; i < model.m(); ++i) {
      const bool active = bounds.row_lower[i] == bounds.row_upper[i] || w.y[i] != 0;
      near.y[i] = w.y[i] + (active ? kPenalty * (near.c[i] - w.c[i]) : 0);
    }
    if (!evaluate_derivatives(model, near)) return false;
    combine(near.lagrangian_gradient, -1, w.lagrangian_gradient, near.g);
    scale(1 / t, near.g);
    return true;
  };

  // Conjugate gradients meet negative curvature, if there is any, before they converge.
  for (Index j = 0; j < model.n(); ++j) residual[j] = noise(j, reducer.rank());
  double squared = 1;
  for (int count = 0; count < kConjugateSteps; ++count) {
    for (Index j = 0; j < model.n(); ++j) {
      if (std::min(w.x[j] - bounds.lower[j], bounds.upper[j] - w.x[j]) < distance) residual[j] = 0;
    }
    const double previous = std::exchange(squared, reducer.dot(residual, residual));
    if (squared <= kFlat * kFlat) break;
    combine(residual, squared / previous, d, d);
    if (!multiply_by_differences()) break;
    const double curvature = reducer.dot(d, near.g);
    if (!(curvature > 0)) return curvature < 0 && step_along(model, reducer, d, curvature, near, w);
    axpy(-squared / curvature, near.g, residual);
  }
  return false;
}

}  // namespace keel
