#include "driver/result.hpp"

namespace keel {

Result::Result(const Problem& problem) : x(problem.n), y(problem.m), z(problem.n), c(problem.m) {}

void Result::take(Workspace& work, const Iterate& w, const char* found_by) {
  const Bounds& bounds = work.problem.bounds;
  const Scaling& scaling = work.model.scaling();
  x = w.x;
  y = w.y;
  work.model.unscale_point(x, y);
  project(x, bounds.lower, bounds.upper);
  for (Index i = 0; i < length(c); ++i) c[i] = w.c[i] / scaling.rows[i];
  for (Index j = 0; j < length(x); ++j) {
    const double implied = -w.lagrangian_gradient[j] * scaling.variables[j] / scaling.objective;
    const bool has_bound = implied > 0 ? bounds.upper[j] < kInfinity : bounds.lower[j] > -kInfinity;
    z[j] = has_bound && implied != 0 ? implied : 0;
  }
  method = found_by;
  evaluated = true;
}

void Result::take_unevaluated(const Problem& problem, View start) {
  copy(start, x);
  project(x, problem.bounds.lower, problem.bounds.upper);
  fill(y, 0);
  fill(z, 0);
  fill(c, kNaN);
  method = "";
  evaluated = false;
}

void Result::complete(Workspace& work) {
  if (!work.context.reducer.any(!work.fixed.fixed().empty())) return;

  // The working iterate is free by now, and serves here for the unscaled model.
  Iterate& w = work.w;
  w.x = x;
  w.y = y;
  if (!evaluate_derivatives(work.user, w)) return;
  for (const Index j : work.fixed.fixed()) z[j] = -w.lagrangian_gradient[j];
}

}  // namespace keel
