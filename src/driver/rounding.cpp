#include "driver/rounding.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

constexpr int kProbes = 3;
constexpr double kRoundings = 16 * kEpsilon;  // relative size of a probe
constexpr double kMargin = 4;                 // on the largest change seen

// Derivatives by differences are no better than this, in the scaled units.
constexpr double kDifferenceError = 1e-10;

// Past this scaled error, a model that is so sensitive is at a singularity, not at a solution.
constexpr double kLargestError = 1e-6;

void raise_to_changes(View before, View after, Span changes) {
  for (Index k = 0; k < length(before); ++k) {
    changes[k] = std::max(changes[k], kMargin * std::abs(after[k] - before[k]));
  }
}

}  // namespace

bool limited_by_rounding(Workspace& work) {
  Model& model = work.model;
  const Bounds& bounds = model.bounds();
  const Iterate& w = work.w;
  if (work.monitor.measure(w).scaled_error > kLargestError) return false;
  Iterate near;
  Vector row_noise;
  Vector gradient_noise;
  work.context.reducer.together([&] {
    near = w;
    row_noise.resize(model.m());
    gradient_noise.resize(model.n(), work.problem.differenced() ? kDifferenceError : 0);
  });
  for (int probe = 0; probe < kProbes; ++probe) {
    for (Index j = 0; j < model.n(); ++j) near.x[j] = w.x[j] * (1 + kRoundings * noise(j, probe));
    if (!model.constraints(near.x, near.c) || !evaluate_derivatives(model, near)) return false;
    raise_to_changes(w.c, near.c, row_noise);
    raise_to_changes(w.lagrangian_gradient, near.lagrangian_gradient, gradient_noise);
  }

  // The point again, with what rounding explains taken out.
  near = w;
  for (Index i = 0; i < model.m(); ++i) {
    const double inside = project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    if (std::abs(w.c[i] - inside) <= row_noise[i]) near.c[i] = inside;
  }
  for (Index j = 0; j < model.n(); ++j) {
    if (std::abs(w.lagrangian_gradient[j]) <= gradient_noise[j]) near.lagrangian_gradient[j] = 0;
  }
  return work.monitor.acceptable(work.monitor.measure(near));
}

}  // namespace keel
