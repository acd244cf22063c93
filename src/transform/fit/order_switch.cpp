#include "transform/fit/order_switch.hpp"

#include <utility>

namespace keel {
namespace {

// f has settled once a step changes it by less than kSettled of itself. Below kRounding, what the
// step shows may be noise.
constexpr double kSettled = 1e-2;
constexpr double kRounding = 1e-13;

// A step is slow if the model's curvature along it is off by this share.
constexpr double kSlowRate = 0.1;

// An iteration costs about as much as this many Jacobians.
constexpr Index kIterationCost = 3;

}  // namespace

void OrderSwitch::reset() {
  f_ = change_ = kNaN;
  slow_steps_ = 0;
  settled_ = second_order_ = false;
}

bool OrderSwitch::move_to(View x, double f, View gradient) {
  if (!std::isnan(f_) && std::ranges::equal(x, x_)) return false;
  const double change = std::abs(f - f_);
  combine(x, -1, x_, step_);
  combine(gradient, -1, gradient_, gradient_);
  seen_ = dot(step_, gradient_);
  copy(x, x_);
  copy(gradient, gradient_);
  f_ = f;
  settled_ = change <= kSettled * f;
  resolved_ = change > kRounding * f;
  converging_ = change <= std::exchange(change_, change);
  second_order_ = second_order_ && settled_;
  return settled_;
}

bool OrderSwitch::judge(double first, double second, Index cost) {
  const double without = std::abs(seen_ - first);
  const double with = std::abs(seen_ - first - second);
  if (resolved_) second_order_ = with < without;
  if (std::min(with, without) <= kSlowRate * std::max(std::abs(seen_), std::abs(first)))
    return false;

  // Along a curved valley f falls slowly too, but no less with each step, and S only misleads.
  if (!converging_) second_order_ = false;
  if (!converging_ || ++slow_steps_ <= 1 + cost / kIterationCost) return false;
  slow_steps_ = 0;
  return second_order_ = true;
}

}  // namespace keel
