#include "driver/diagnosis.hpp"

#include "model/derivative_check.hpp"

namespace keel {
namespace {

// Two moves downhill, relative to the sizes of the variables. A smooth derivative changes a hundred
// times more over the second; one that jumps changes about as much over either.
constexpr double kShortMove = 1e-6;
constexpr double kLongMove = 1e-4;

// The change of the Lagrangian's gradient over a move from w.
bool gradient_change(Workspace& work, double move, Iterate& near, Span change) {
  const Iterate& w = work.w;
  const Bounds& bounds = work.model.bounds();
  for (Index j = 0; j < length(w.x); ++j) {
    const double size = std::max(std::abs(w.x[j]), work.scaler.typical(j));
    const double downhill =
        w.lagrangian_gradient[j] == 0 ? 0 : std::copysign(size, -w.lagrangian_gradient[j]);

    // A bound that cut both moves to the same length would make any curvature look like a jump.
    const double farthest = w.x[j] + kLongMove * downhill;
    const bool fits = bounds.lower[j] <= farthest && farthest <= bounds.upper[j];
    near.x[j] = w.x[j] + (fits ? move * downhill : 0);
  }
  if (!evaluate_derivatives(work.model, near)) return false;
  combine(near.lagrangian_gradient, -1, w.lagrangian_gradient, change);
  return true;
}

}  // namespace

bool find_kink(Workspace& work) {
  const Iterate& w = work.w;
  const Reducer& reducer = work.context.reducer;
  Iterate near;
  Vector first;
  Vector second;
  reducer.together([&] {
    near = w;
    first = second = w.x;
  });
  if (!gradient_change(work, kShortMove, near, first) ||
      !gradient_change(work, kLongMove, near, second)) {
    return false;
  }
  // The jump must be large enough to turn downhill into uphill, and to matter beside the gradient.
  Index worst = -1;
  double largest = reducer.norm_inf(w.g) / 100;
  for (Index j = 0; j < length(w.x); ++j) {
    const double jump = std::abs(first[j]);
    if (jump > std::max(largest, std::abs(w.lagrangian_gradient[j]) / 2) &&
        std::abs(second[j] - first[j]) < jump / 2) {
      worst = j;
      largest = jump;
    }
  }
  if (!reducer.any(worst >= 0)) return false;
  reducer.together([&] {
    work.finding =
        text("The model seems to have a kink here: a derivative in ",
             worst >= 0 ? work.problem.variable_label(worst) : "a variable of another rank",
             " jumps. Write abs, min, max or a branch with an extra variable and inequalities.");
  });
  return true;
}

bool find_wrong_derivative(Workspace& work, bool with_gradient) {
  if (work.context.reducer.distributed()) return false;
  const std::string fault =
      wrong_first_derivative(work.problem, work.monitor.best()->point.x,
                             work.scaler.sizes().variables, with_gradient, work.context);
  work.user.begin_solve();  // the callbacks have been at other points
  if (fault.empty()) return false;
  work.finding = text("A derivative is wrong: near the best point, ", fault, ".");
  return true;
}

}  // namespace keel
