#include "driver/lower_point.hpp"

#include "subproblem/curvature/negative_curvature.hpp"

namespace keel {
namespace {

// Only noise in f can make a point lower that is within this distance, in scaled units.
constexpr double kBeside = 1e-4;

// Multipliers this many times the gradient may not exist. The look beyond such a point moves x by
// kLookBeyond, in scaled units.
constexpr double kUnboundedMultipliers = 1e3;
constexpr double kLookBeyond = 1e-2;

}  // namespace

LowerPoint::Outcome LowerPoint::seek(bool suspect, Iterate& w) {
  const Log& log = environment_.context.log;
  const double objective = monitor_.current().objective;
  const double margin = 10 * judge_.decrease().margin();
  const bool returned = objective >= left_at_;
  if (monitor_.lowest().objective < objective - margin && seen_lower(w)) {
    log.write(KEEL_LOG_ITERATIONS, "A lower feasible point has been seen: going on from there.");
    if (!starter_.return_to({monitor_.lowest().x, {}}, w)) return Outcome::kCycling;
    monitor_.make_best(w);
    left_at_ = objective - margin;
  } else if (leave_saddle(suspect, w)) {
    log.write(KEEL_LOG_ITERATIONS,
              "This point is not a minimizer: leaving it along negative curvature.");
    left_at_ = objective - margin;
  } else if (!returned && look_beyond(w)) {
    log.write(KEEL_LOG_ITERATIONS,
              "No multipliers seem to exist at this point: looking beyond it.");
    left_at_ = (objective + monitor_.measure(w).objective) / 2;
  } else {
    return Outcome::kNone;
  }
  return returned && ++returns_ > 1 ? Outcome::kCycling : Outcome::kFound;
}

bool LowerPoint::seen_lower(const Iterate& w) const {
  const View factors = monitor_.units().scaling.variables;
  double distance = 0;
  for (Index j = 0; j < length(w.x); ++j)
    distance = std::max(distance, std::abs(monitor_.lowest().x[j] * factors[j] - w.x[j]));
  return environment_.context.reducer.max(distance) > kBeside;
}

// Descent leads to a saddle only by symmetry. So without matrices, where the search is costly and
// unsure, it is kept for a point that is suspect.
bool LowerPoint::leave_saddle(bool suspect, Iterate& w) {
  Model& model = environment_.model;
  const DecreaseTest& test = judge_.decrease();
  const bool stored = model.offers().jacobian_matrix && model.offers().hessian_matrix;
  if (stored ? test.convex() : !suspect) return false;
  const Reducer& reducer = environment_.context.reducer;
  const Span start = starter_.scaled(origin_);
  return stored ? keel::leave_saddle(model, environment_.kkt(), test.matrix(w),
                                     test.shift_weights(), start, w)
                : leave_saddle_by_products(model, reducer, start, w);
}

// A bound can touch the feasible set without limiting it, as s >= 0 does where s = x^2. A barrier
// stops at the point of contact, where y is so large that even the violation that is left matters
// to f. Only going on downhill can tell such a point from a cusp.
bool LowerPoint::look_beyond(Iterate& w) {
  Model& model = environment_.model;
  const Bounds& bounds = model.bounds();
  if (!model.offers().jacobian_matrix || length(model.linear_rows()) == model.m() ||
      norm_inf(w.y) < kUnboundedMultipliers * std::max(1.0, norm_inf(w.g))) {
    return false;
  }
  double price = 0;
  for (Index i = 0; i < model.m(); ++i) {
    const double excess = w.c[i] - project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
    if (std::abs(excess) > judge_.rows().rounding(i)) price += std::abs(w.y[i] * excess);
  }
  if (price < monitor_.tolerance() * function_size(true)) return false;

  Iterate beyond = w;
  axpy(-kLookBeyond / norm_inf(w.g), w.g, beyond.x);
  project(beyond.x, bounds.lower, bounds.upper);
  fill(beyond.y, 0);
  if (!all_finite(beyond.x) || !evaluate(model, beyond) || beyond.f >= w.f) return false;
  w = beyond;
  return true;
}

}  // namespace keel
