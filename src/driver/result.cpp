#include "driver/result.hpp"

namespace keel {

Result::Result(const Problem& problem) : x(problem.n), y(problem.m), z(problem.n), c(problem.m) {}

void Result::take(const Problem& problem, const Monitor::Record& record) {
  x = record.point.x;
  y = record.point.y;
  c = record.point.c;
  z = record.point.lagrangian_gradient;
  finish(problem.bounds, record.method);
}

// z holds g + J'y on entry.
void Result::finish(const Bounds& bounds, const char* found_by) {
  project(x, bounds.lower, bounds.upper);

  // Multipliers can overflow in a solve that fails. A .sol file with such a value is unreadable.
  for (Vector* multipliers : {&y, &z})
    std::ranges::replace_if(
        *multipliers, [](double v) { return !std::isfinite(v); }, 0.0);
  for (Index j = 0; j < length(x); ++j) {
    const double implied = -z[j];
    const bool has_bound = implied > 0 ? bounds.upper[j] < kInfinity : bounds.lower[j] > -kInfinity;
    z[j] = has_bound && implied != 0 ? implied : 0;
  }
  method = found_by;
  evaluated = true;
}

void Result::take(Workspace& work, const Iterate& w, const char* found_by) {
  to_user_units(work.model.scaling(), w, x, y, c, z);
  finish(work.problem.bounds, found_by);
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
