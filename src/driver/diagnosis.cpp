#include "driver/diagnosis.hpp"

#include "model/derivative_check.hpp"

namespace keel {
namespace {

// Two moves downhill, relative to the sizes of the variables. A smooth derivative changes a hundred
// times more over the second; one that jumps changes about as much over either.
constexpr double kShortMove = 1e-6;
constexpr double kLongMove = 1e-4;

constexpr Index kVariablesNamed = 6;

}  // namespace

// The change of the Lagrangian's gradient over a move from w.
bool Diagnosis::gradient_change(const Iterate& w, double move, Iterate& near, Span change) {
  const Bounds& bounds = model_.bounds();
  for (Index j = 0; j < length(w.x); ++j) {
    const double size =
        std::max(extent(model_.origins(), w.x, j), model_.units().scaled_typical(j));
    const double downhill =
        w.lagrangian_gradient[j] == 0 ? 0 : std::copysign(size, -w.lagrangian_gradient[j]);

    // A bound that cut both moves to the same length would make any curvature look like a jump.
    const double farthest = w.x[j] + kLongMove * downhill;
    const bool fits = bounds.lower[j] <= farthest && farthest <= bounds.upper[j];
    near.x[j] = w.x[j] + (fits ? move * downhill : 0);
  }
  if (!evaluate_derivatives(model_, near)) return false;
  combine(near.lagrangian_gradient, -1, w.lagrangian_gradient, change);
  return true;
}

bool Diagnosis::find_kink(const Iterate& w) {
  if (user_.noise() != nullptr) return false;
  const Reducer& reducer = context_.reducer;
  Iterate near;
  Vector first;
  Vector second;
  reducer.together([&] {
    near = w;
    first = second = w.x;
  });
  if (!gradient_change(w, kShortMove, near, first) ||
      !gradient_change(w, kLongMove, near, second)) {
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
    finding_ =
        text("The model seems to have a kink here: a derivative in ",
             worst >= 0 ? problem_.variable_label(worst) : "a variable of another rank",
             " jumps. Keel handles abs, min and max if the model is built from expressions, and an "
             "either-or condition if it is declared by keel_set_complementarity.");
  });
  return true;
}

bool Diagnosis::find_undefined_operation(View x) {
  std::vector<DomainError> errors;
  if (problem_.domain_errors)
    problem_.domain_errors.function(x.data(), errors, problem_.domain_errors.user);
  if (errors.empty()) return false;
  const DomainError& error = errors.front();
  finding_ = text("At the start, a ", error.operation, " in ",
                  error.row < 0 ? "the objective" : problem_.constraint_label(error.row),
                  " has the argument ", number_text(error.value, 3), ", which depends on ",
                  error.variables.empty() ? "no variable" : "");
  const Index named = std::min(kVariablesNamed, length(error.variables));
  for (Index k = 0; k < named; ++k)
    finding_ += text(k > 0 ? ", " : "", problem_.variable_label(error.variables[k]));
  finding_ += named < length(error.variables) ? " and more." : ".";
  return true;
}

bool Diagnosis::find_wrong_derivative(View x, bool with_gradient) {
  if (context_.reducer.distributed()) return false;
  const std::string fault =
      wrong_first_derivative(problem_, x, model_.units().typical, with_gradient, context_);
  user_.forget_point();
  if (fault.empty()) return false;
  finding_ = text("A derivative is wrong: near the best point, ", fault, ".");
  return true;
}

}  // namespace keel
