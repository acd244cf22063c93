#include "subproblem/curvature/negative_curvature.hpp"

#include <utility>

#include "linalg/noise.hpp"
#include "subproblem/backtracking.hpp"

namespace keel {
namespace {

// The range of shifts that is bisected. Less negative curvature than the first may be rounding.
constexpr double kFlat = 1e-8;
constexpr double kConvex = 2;
constexpr int kBisections = 6;

constexpr int kInverseIterations = 12;
constexpr int kConjugateSteps = 20;

// Steps to try, relative to the extents of the variables. Those are only estimates, so the range is
// wide.
constexpr double kSteps[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1, 1e2};

// `curvature` is that of the Lagrangian along d. `trial` is working room.
bool step_along(Model& model, const Reducer& reducer, View d, double curvature, View start,
                Iterate& trial, Iterate& w) {
  const Bounds& bounds = model.bounds();
  double size = 0;
  for (Index j = 0; j < model.n(); ++j)
    size = std::max(size, std::abs(d[j]) / std::max(1.0, extent(model.origins(), w.x, j)));
  const double unit =
      std::copysign(1 / reducer.max(size), reducer.sum(dot(d, start) - dot(d, w.x)));
  double terms = 0;
  for (Index i = 0; i < model.m(); ++i) terms += std::abs(w.y[i] * w.c[i]);
  const Noise* errors = model.noise();
  const double rounding = 10 * (rounding_of(std::abs(w.f) + reducer.sum(terms)) +
                                (errors != nullptr ? errors->lagrangian(w.y) : 0));
  const double row_share = reducer.norm_inf(w.g) > 0 ? 1 : 0;  // with g = 0, y is only noise
  trial.y = w.y;
  for (const double step : kSteps) {
    for (const double t : {step * unit, -step * unit}) {
      combine(w.x, t, d, trial.x);
      project(trial.x, bounds.lower, bounds.upper);
      if (!evaluate_values(model, trial)) continue;
      const double change =
          trial.f - w.f + row_share * reducer.sum(dot(w.y, trial.c) - dot(w.y, w.c));
      const double enough = 0.01 * t * t * curvature - rounding;
      if (change < enough && evaluate_derivatives(model, trial)) {
        std::swap(w, trial);
        return true;
      }
    }
  }
  return false;
}

}  // namespace

bool leave_saddle(Model& model, KktSolver& kkt, const KktMatrix& matrix, View weights, View start,
                  Iterate& w) {
  const Index n = model.n();
  const Index m = model.m();
  Vector shifted(n);
  const auto convex_with = [&](double shift) {
    combine(matrix.primal_diagonal, shift, weights, shifted);
    return kkt.factor({matrix.hessian, w.jacobian, shifted, matrix.dual_diagonal}) ==
           Inertia::kCorrect;
  };

  // A shift just past the lowest eigenvalue makes inverse iteration find its vector quickly.
  double low = kFlat;
  double high = kConvex;
  for (int count = 0; count < kBisections; ++count) {
    const double middle = std::sqrt(low * high);
    (convex_with(middle) ? high : low) = middle;
  }
  if (!convex_with(high)) return false;
  Vector rhs(n + m);
  Vector solution(n + m);
  const Span d = Span(solution).first(n);
  for (Index j = 0; j < n; ++j) d[j] = weights[j] > 0 ? noise(j) / std::sqrt(weights[j]) : 0;
  for (int count = 0; count < kInverseIterations; ++count) {
    const double length = norm_inf(d);
    if (!(length > 0)) return false;
    for (Index j = 0; j < n; ++j) rhs[j] = weights[j] * d[j] / length;
    kkt.solve(rhs, solution);
  }

  const Span product = Span(rhs).first(n);
  multiply(model.hessian_pattern(), matrix.hessian, d, product);
  const double curvature = dot(d, product);
  if (!(curvature < 0)) return false;
  Iterate trial = make_iterate(model);
  return step_along(model, Reducer(), d, curvature, start, trial, w);
}

namespace {

// `difference` is the length of the differences, relative to the extent of x.
bool search_by_products(Model& model, const Reducer& reducer, double difference, View start,
                        Iterate& w) {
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
  const double distance = difference * extent(model, w.x, reducer);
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
    if (!(curvature > 0))
      return curvature < 0 && step_along(model, reducer, d, curvature, start, near, w);
    axpy(-squared / curvature, near.g, residual);
  }
  return false;
}

}  // namespace

// The long difference suits noisy gradients, and the short one a variable far from its origin.
bool leave_saddle_by_products(Model& model, const Reducer& reducer, View start, Iterate& w) {
  return search_by_products(model, reducer, 1e-5, start, w) ||
         search_by_products(model, reducer, 1e-12, start, w);
}

}  // namespace keel
