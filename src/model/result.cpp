#include "model/result.hpp"

namespace keel {

Result::Result(const Problem& problem)
    : x(problem.n), y(problem.m), z(problem.n), c(problem.m), typical(problem.n) {}

void Result::take(const Bounds& bounds, const Record& record) {
  x = record.point.x;
  y = record.point.y;
  c = record.point.c;
  z = record.point.lagrangian_gradient;
  objective = record.measures.objective;
  violation = record.measures.violation;
  stationarity = record.measures.stationarity;
  finish(bounds, record.method);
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

void Result::take(const Bounds& bounds, const Scaling& scaling, const Iterate& w,
                  const char* found_by) {
  to_user_units(scaling, w, x, y, c, z);
  finish(bounds, found_by);
}

void Result::take_unevaluated(const Bounds& bounds, View start) {
  copy(start, x);
  project(x, bounds.lower, bounds.upper);
  fill(y, 0);
  fill(z, 0);
  fill(c, kNaN);
  method = "";
  objective = violation = stationarity = kNaN;
  evaluated = feasible = false;
}

void Result::take_figures(const Result& other) {
  status = other.status;
  objective = other.objective;
  violation = other.violation;
  stationarity = other.stationarity;
  method = other.method;
  evaluated = other.evaluated;
  feasible = other.feasible;
}

void Result::take_figures(const Statistics& latest) {
  objective = latest.objective;
  violation = latest.violation;
  stationarity = latest.stationarity;
}

void Result::complete(Model& user, std::span<const Index> fixed, Iterate& room) {
  room.x = x;
  room.y = y;
  if (!evaluate_derivatives(user, room)) return;
  for (const Index j : fixed) z[j] = -room.lagrangian_gradient[j];
}

}  // namespace keel
