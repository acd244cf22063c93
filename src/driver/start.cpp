#include "driver/start.hpp"

#include "core/common_options.hpp"
#include "linalg/noise.hpp"
#include "model/automatic_scaling.hpp"
#include "subproblem/interior.hpp"

namespace keel {
namespace {

// Distances from an undefined start, relative to max(1, |x|), each tried in a few directions.
constexpr double kDistances[] = {1e-2, 1e-1, 1, 1e-4, 10, 1e-8};
constexpr int kDirections = 6;

bool evaluate(Model& model, Iterate& w) {
  return evaluate_values(model, w) && evaluate_derivatives(model, w);
}

// The first direction is positive, where logarithms and roots live, and the second is its opposite.
double direction(int number, Index j) {
  if (number == 0) return std::abs(noise(j));
  return number == 1 ? -std::abs(noise(j)) : noise(j, number);
}

bool evaluate_nearby(Workspace& work) {
  const Bounds& bounds = work.model.bounds();
  Iterate& w = work.w;
  Vector centre;
  work.context.reducer.together([&] { centre = w.x; });
  for (const double distance : kDistances) {
    for (int number = 0; number < kDirections; ++number) {
      for (Index j = 0; j < length(centre); ++j) {
        if (work.problem.fixed(j)) continue;
        const double moved =
            centre[j] + distance * std::max(1.0, std::abs(centre[j])) * direction(number, j);
        w.x[j] = inside(moved, bounds.lower[j], bounds.upper[j], std::min(distance, kColdMargin));
      }
      if (evaluate(work.model, w)) return true;
    }
  }
  return false;
}

}  // namespace

bool evaluate_start(Workspace& work, const StartPoint& start, bool interior, bool rescale) {
  const Problem& problem = work.problem;
  ScaledModel& model = work.model;
  Scaling& scaling = model.scaling();
  Iterate& w = work.w;
  const bool automatic =
      work.context.options.choice<option::Scaling>(option::kScaling) == option::Scaling::kAuto;

  work.fixed.refresh();
  if (rescale) {
    work.scaled = false;
    scaling.objective = 1;
    fill(scaling.rows, 1);
    choose_variable_scaling(problem, start.x, automatic, scaling);
  }
  model.refresh();

  copy(start.x, w.x);
  project(w.x, problem.bounds.lower, problem.bounds.upper);
  for (const Index j : work.fixed.fixed()) w.x[j] = problem.bounds.lower[j];
  fill(w.y, 0);
  copy(start.y, w.y);
  model.scale_point(w.x, w.y);
  if (interior) {
    const Bounds& bounds = model.bounds();
    for (Index j = 0; j < problem.n; ++j) {
      w.x[j] = inside(w.x[j], bounds.lower[j], bounds.upper[j], kColdMargin);
    }
  }

  if (!evaluate(model, w)) {
    const Fault first = work.user.gate().fault;
    work.context.log.write(KEEL_LOG_SUMMARY, "At the start ", first.describe(problem),
                           "; trying points nearby.");
    if (!evaluate_nearby(work)) {
      work.user.gate().fault = first;
      return false;
    }
  }
  if (rescale && automatic &&
      work.context.reducer.any(problem.variable_scales.empty() &&
                               scale_tiny_variables(model.jacobian_pattern(), w, scaling))) {
    model.refresh();
    if (!evaluate(model, w)) return false;
  }
  if (rescale) {
    choose_function_scaling(problem, model, automatic, work.context.reducer, w, scaling);
    model.refresh();
    work.scaled = true;
  }
  return true;
}

}  // namespace keel
