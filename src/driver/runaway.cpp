#include "driver/runaway.hpp"

#include <utility>

#include "core/common_options.hpp"
#include "linalg/noise.hpp"

namespace keel {
namespace {

// Iterations between two looks along the ray, and the growth of |x| that prompts one.
constexpr int kStreak = 8;
constexpr double kGrowth = 1.2;

// A streak that keeps this share of the violation gets no more feasible.
constexpr double kKept = 0.99;

// Once a feasible point is known, the way to a far solution may be infeasible, but not this far.
constexpr double kHopeless = 1e15;

constexpr double kStride = 100;
constexpr double kFarthest = 1e150;

// The share of its decrease so far, per unit of the ray, that the objective must keep up.
constexpr double kPace = 1e-3;

// The relative change of x that counts as rounding. The ray's direction has its own error.
constexpr double kRoundings = 1e4 * kEpsilon;
constexpr int kProbes = 2;

}  // namespace

Runaway::Runaway(ScaledModel& model, Context& context, Monitor& monitor)
    : model_(model), context_(context), monitor_(monitor) {
  anchor_.reserve(model.n());
}

std::optional<Status> Runaway::verdict(const Iterate& w) {
  const Measures now = monitor_.current();
  const Measures last = std::exchange(last_, now);
  if (now.reach < kFarOut) {
    streak_ = 0;
    return std::nullopt;
  }
  const bool feasible_seen = monitor_.feasible(monitor_.best()->measures);
  if (now.objective < context_.options[option::kUnboundedObjective] && feasible_seen &&
      feasible_up_to_rounding(w)) {
    return Status::kUnbounded;
  }
  const bool onward = streak_ > 0 && now.objective < last.objective && now.reach > last.reach;
  if (onward && ++streak_ <= kStreak) return std::nullopt;
  if (onward && now.reach > kGrowth * first_.reach) {
    if (follow_ray(w)) return Status::kUnbounded;
    if ((!feasible_seen || now.reach > kHopeless) && now.violation >= kKept * first_.violation) {
      streak_ = 0;
      return Status::kStalled;
    }
  }
  streak_ = 1;
  first_ = now;
  anchor_ = w.x;
  model_.unscale_point(anchor_, {});
  anchor_f_ = now.objective;
  return std::nullopt;
}

// A row is excused as much as it changes when x is rounded.
bool Runaway::feasible_up_to_rounding(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  Iterate excused;
  Vector move;
  Vector change;
  context_.reducer.together([&] {
    excused = w;
    move.resize(model_.n());
    change.resize(model_.m());
  });
  for (int probe = 0; probe < kProbes; ++probe) {
    for (Index j = 0; j < model_.n(); ++j) move[j] = kRoundings * w.x[j] * noise(j, probe);
    multiply_jacobian(model_, w, move, change);
    for (Index i = 0; i < model_.m(); ++i) {
      const double inside = project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]);
      if (std::abs(w.c[i] - inside) <= std::abs(change[i])) excused.c[i] = inside;
    }
  }
  return monitor_.feasible(monitor_.measure(excused));
}

bool Runaway::follow_ray(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  Iterate far;
  Monitor::Record last_feasible;
  context_.reducer.together([&] {
    far = w;
    monitor_.record(w, monitor_.current(), monitor_.method(), last_feasible);
  });
  model_.scale_point(anchor_, {});
  const double fall = w.f - anchor_f_ * model_.scaling().objective;
  for (double t = kStride; t < kFarthest; t *= kStride) {
    for (Index j = 0; j < model_.n(); ++j) far.x[j] = w.x[j] + t * (w.x[j] - anchor_[j]);
    project(far.x, bounds.lower, bounds.upper);
    if (!evaluate_values(model_, far) || far.f > w.f + kPace * t * fall ||
        !evaluate_derivatives(model_, far) || !feasible_up_to_rounding(far)) {
      return false;
    }
    const Measures measures = monitor_.measure(far);
    if (monitor_.feasible(measures))
      monitor_.record(far, measures, monitor_.method(), last_feasible);
    if (measures.objective < context_.options[option::kUnboundedObjective]) {
      if (monitor_.feasible(last_feasible.measures)) monitor_.make_best(last_feasible);
      return monitor_.feasible(monitor_.best()->measures);
    }
  }
  return false;
}

}  // namespace keel
