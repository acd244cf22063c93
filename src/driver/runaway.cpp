#include "driver/runaway.hpp"

#include "core/common_options.hpp"

namespace keel {
namespace {

// Iterations between two looks along the ray, and the growth of |x| that prompts one.
constexpr int kStreak = 8;
constexpr double kGrowth = 1.2;

// Below this |x| the iterates are not running away.
constexpr double kFar = 1e3;

constexpr double kStride = 100;
constexpr double kFarthest = 1e150;

// The share of its decrease so far, per unit of the ray, that the objective must keep up.
constexpr double kPace = 1e-3;

// Of the scaled violation over |x|: a hundred roundings, with Jacobian entries of up to 100.
constexpr double kRoundings = 1e4 * kEpsilon;

}  // namespace

Runaway::Runaway(Model& model, Context& context, Monitor& monitor)
    : model_(model), context_(context), monitor_(monitor), anchor_(model.n()) {}

bool Runaway::unbounded(const Iterate& w) {
  const double reach = monitor_.current().reach;
  const bool onward = streak_ > 0 && w.f < last_f_ && reach > last_reach_;
  last_f_ = w.f;
  last_reach_ = reach;
  if (reach < kFar) {
    streak_ = 0;
    return false;
  }
  if (monitor_.current().objective < context_.options[option::kUnboundedObjective] &&
      monitor_.feasible(monitor_.best()->measures) && feasible_up_to_rounding(w, reach)) {
    return true;
  }
  if (onward && ++streak_ <= kStreak) return false;
  if (onward && reach > kGrowth * first_reach_ && follow_ray(w)) return true;
  streak_ = 1;
  first_reach_ = reach;
  anchor_ = w.x;
  anchor_f_ = w.f;
  return false;
}

bool Runaway::feasible_up_to_rounding(const Iterate& w, double reach) const {
  const Measures measures = monitor_.measure(w);
  return monitor_.feasible(measures) || measures.scaled_violation <= kRoundings * reach;
}

bool Runaway::follow_ray(const Iterate& w) {
  const Bounds& bounds = model_.bounds();
  Iterate far;
  Monitor::Record last_feasible;
  context_.reducer.together([&] {
    far = w;
    last_feasible = {w, monitor_.current(), monitor_.method()};
  });
  for (double t = kStride; t < kFarthest; t *= kStride) {
    for (Index j = 0; j < model_.n(); ++j) far.x[j] = w.x[j] + t * (w.x[j] - anchor_[j]);
    project(far.x, bounds.lower, bounds.upper);
    if (!model_.constraints(far.x, far.c) || !feasible_up_to_rounding(far, t * last_reach_) ||
        !model_.objective(far.x, far.f) || far.f > w.f + kPace * t * (w.f - anchor_f_) ||
        !evaluate_derivatives(model_, far)) {
      return false;
    }
    const Measures measures = monitor_.measure(far);
    if (monitor_.feasible(measures)) last_feasible = {far, measures, monitor_.method()};
    if (measures.objective < context_.options[option::kUnboundedObjective]) {
      if (monitor_.feasible(last_feasible.measures)) monitor_.make_best(last_feasible);
      return monitor_.feasible(monitor_.best()->measures);
    }
  }
  return false;
}

}  // namespace keel
