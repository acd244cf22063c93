#include "subproblem/qp/active_set.hpp"

#include "subproblem/qp/rows.hpp"

namespace keel {
namespace {

// Relative to the terms of a condition: the violation of a bound or sign that counts as rounding,
// and the residual of an equation that counts as solved.
constexpr double kSignTolerance = 1e-12;
constexpr double kEquationTolerance = 1e-9;

// Enough to revise a set by. The solution for the last set is checked, and refined if need be.
constexpr double kBackwardError = 1e-10;

// H d and J'y may cancel to nothing, which leaves only their rounding errors to be allowed for.
// The diagonal of H stands for the size of its row.
constexpr double kCancellation = 1e-2;

bool at_bound(Activity activity) {
  return activity == Activity::kAtLower || activity == Activity::kAtUpper;
}

double row_target(const QpRow& row, Activity activity) {
  return activity == Activity::kAtLower ? row.lower : row.upper;
}

// The multiplier of a row that is not at a bound.
double held_multiplier(const QpRow& row, Activity activity) {
  if (activity == Activity::kFree) return 0;
  return activity == Activity::kBelow ? row.y_lower : row.y_upper;
}

// Whether phi has this piece.
bool has_piece(const QpRow& row, Activity activity) {
  const bool negative = row.y_lower < 0 && row.lower > -kInfinity;
  const bool positive = row.y_upper > 0 && row.upper < kInfinity;
  if (activity == Activity::kAtLower) return row.equation() || negative;
  if (activity == Activity::kAtUpper) return !row.equation() && positive;
  if (activity == Activity::kFree) return !row.equation() && row.y_lower <= 0 && row.y_upper >= 0;
  const double y = held_multiplier(row, activity);
  return std::isfinite(y) && (y == 0 ? row.equation() : y < 0 ? negative : positive);
}

// The piece on which y leaves `held` upwards, and downwards.
Activity piece_above(const QpRow& row, double held) {
  return held < 0 || row.equation() ? Activity::kAtLower : Activity::kAtUpper;
}
Activity piece_below(const QpRow& row, double held) {
  return held <= 0 || row.equation() ? Activity::kAtLower : Activity::kAtUpper;
}

// For a row whose multiplier is held at y, and whose slack is s.
Activity next_held(const QpRow& row, Activity activity, double y, double s, double tolerance) {
  const Activity above = piece_above(row, y);
  if (y < row.y_upper && s > row_target(row, above) + tolerance) return above;
  const Activity below = piece_below(row, y);
  if (y > row.y_lower && s < row_target(row, below) - tolerance) return below;
  return activity;
}

// The nearest multiplier to y that a row at this bound may have.
double allowed_multiplier(const QpRow& row, Activity activity, double y) {
  if (!row.equation()) y = activity == Activity::kAtLower ? std::min(y, 0.0) : std::max(y, 0.0);
  return project(y, row.y_lower, row.y_upper);
}

}  // namespace

ActiveSetNewton::ActiveSetNewton(ConvexKkt& kkt)
    : kkt_(kkt),
      curvature_(kkt.jacobian().columns),
      change_(kkt.jacobian().rows),
      change_scale_(kkt.jacobian().rows) {}

void ActiveSetNewton::admit(const Qp& qp, QpSolution& point) {
  for (Index j = 0; j < length(point.step); ++j) {
    Activity& activity = point.variables[j];
    if (qp.lower[j] == qp.upper[j]) {
      activity = Activity::kAtLower;
    } else if (!at_bound(activity) ||
               std::isinf(activity == Activity::kAtLower ? qp.lower[j] : qp.upper[j])) {
      activity = Activity::kFree;
    }
  }
  for (Index i = 0; i < length(point.y); ++i) {
    const QpRow row(qp, i);
    if (has_piece(row, point.rows[i])) continue;
    point.rows[i] =
        row.equation() ? Activity::kAtLower : row.piece(project(0, row.y_lower, row.y_upper));
  }
}

void ActiveSetNewton::set_face(const Qp& qp, double proximity, QpSolution& point) {
  const Index n = length(point.step);
  const Index m = length(point.y);
  for (Index j = 0; j < n; ++j) {
    const Activity activity = point.variables[j];
    if (at_bound(activity)) {
      point.step[j] = activity == Activity::kAtLower ? qp.lower[j] : qp.upper[j];
    }
    kkt_.primal_diagonal[j] = at_bound(activity) ? kInfinity : proximity;
  }
  for (Index i = 0; i < m; ++i) {
    const bool active = at_bound(point.rows[i]);
    if (!active) point.y[i] = held_multiplier(QpRow(qp, i), point.rows[i]);
    kkt_.dual_diagonal[i] = active ? qp.delta + proximity : kInfinity;
  }
}

void ActiveSetNewton::solve_face(const Qp& qp, QpSolution& point) {
  const Index n = length(point.step);
  const Index m = length(point.y);
  if (norm_inf(point.step) > 0) {
    evaluate(qp, point);
  } else {  // the usual start, where two of the three products vanish
    multiply_transposed(kkt_.jacobian(), qp.jacobian, point.y, point.z);
    for (Index j = 0; j < n; ++j) point.z[j] = -(qp.gradient[j] + point.z[j]);
    fill(change_, 0);
  }
  for (Index j = 0; j < n; ++j) kkt_.rhs[j] = at_bound(point.variables[j]) ? 0 : point.z[j];
  for (Index i = 0; i < m; ++i) {
    const QpRow row(qp, i);
    const double gap = row_target(row, point.rows[i]) - qp.constraints[i];
    kkt_.rhs[n + i] = at_bound(point.rows[i]) ? gap - row.slack(change_[i], point.y[i]) : 0;
  }
  kkt_.solve(kBackwardError);
  axpy(1, View(kkt_.solution).first(n), point.step);
  axpy(1, View(kkt_.solution).last(m), point.y);
}

// z = -(g + H d + J'y), J d, and the sizes of their terms, in one pass over J.
void ActiveSetNewton::evaluate(const Qp& qp, QpSolution& point) {
  const Pattern& jacobian = kkt_.jacobian();
  kkt_.multiply_hessian(qp, point.step, curvature_);
  fill(change_, 0);
  fill(change_scale_, 0);
  const std::vector<Index>& starts = kkt_.hessian().starts;
  const bool diagonal = !qp.hessian.values.empty();
  double largest = 0;
  for (Index j = 0; j < jacobian.columns; ++j) {
    const double step = point.step[j];
    double sum = qp.gradient[j] + curvature_[j];
    double size = diagonal ? std::abs(qp.hessian.values[starts[j + 1] - 1] * step) : 0;
    for (Index p = jacobian.starts[j]; p < jacobian.starts[j + 1]; ++p) {
      const Index i = jacobian.indices[p];
      const double pull = qp.jacobian[p] * point.y[i];
      const double move = qp.jacobian[p] * step;
      sum += pull;
      size += std::abs(pull);
      change_[i] += move;
      change_scale_[i] += std::abs(move);
    }
    point.z[j] = -sum;
    largest = std::max(largest,
                       std::abs(qp.gradient[j]) + std::abs(curvature_[j]) + kCancellation * size);
  }
  dual_scale_ = largest;
}

ActiveSetNewton::Outcome ActiveSetNewton::revise(const Qp& qp, QpSolution& point) {
  evaluate(qp, point);
  Outcome outcome{.stationary = true, .consistent = true};
  revise_variables(qp, point, outcome);
  revise_rows(qp, point, outcome);
  return outcome;
}

void ActiveSetNewton::revise_variables(const Qp& qp, QpSolution& point, Outcome& outcome) const {
  const double overshoot = qp.tolerance + kSignTolerance * norm_inf(point.step);
  const double wrong_sign = qp.tolerance + kSignTolerance * dual_scale_;
  const double residual = qp.tolerance + kEquationTolerance * dual_scale_;
  for (Index j = 0; j < length(point.step); ++j) {
    const Activity activity = point.variables[j];
    Activity next = activity;
    if (activity == Activity::kFree) {
      if (!(std::abs(point.z[j]) <= residual)) outcome.stationary = false;
      if (point.step[j] < qp.lower[j] - overshoot) next = Activity::kAtLower;
      if (point.step[j] > qp.upper[j] + overshoot) next = Activity::kAtUpper;
    } else if (qp.lower[j] < qp.upper[j] &&
               (activity == Activity::kAtLower ? point.z[j] : -point.z[j]) > wrong_sign) {
      next = Activity::kFree;
    }
    outcome.changes += next != activity ? 1 : 0;
    point.variables[j] = next;
  }
}

void ActiveSetNewton::revise_rows(const Qp& qp, QpSolution& point, Outcome& outcome) const {
  const double wrong_sign = qp.tolerance + kSignTolerance * dual_scale_;
  const double scale = norm_inf(change_scale_);
  for (Index i = 0; i < length(point.y); ++i) {
    const QpRow row(qp, i);
    const Activity activity = point.rows[i];
    const double y = point.y[i];
    const double s = row.slack(qp.constraints[i] + change_[i], y);
    const double rounding = qp.tolerance + 4 * kEpsilon * std::abs(qp.constraints[i]);
    Activity next = activity;
    if (at_bound(activity)) {
      const double residual = std::abs(s - row_target(row, activity));
      if (!(residual <= rounding + kEquationTolerance * scale)) outcome.consistent = false;
      const double allowed = allowed_multiplier(row, activity, y);
      if (std::abs(y - allowed) > wrong_sign) next = row.piece(allowed);
    } else {
      next = next_held(row, activity, y, s, rounding + kSignTolerance * scale);
    }
    outcome.changes += next != activity ? 1 : 0;
    point.rows[i] = next;
  }
}

// By stationarity the slope g'd + phi'(c)'J d is -(d'H d + z'd + (y - phi'(c))'J d). The last two
// terms are not negative, and this form does not cancel near a solution.
bool ActiveSetNewton::descends(const Qp& qp, const QpSolution& point) const {
  double descent = dot(point.step, curvature_);
  if (descent >= 0) return true;
  descent += dot(point.step, point.z);
  for (Index i = 0; i < length(point.y); ++i) {
    descent += std::abs((point.y[i] - QpRow(qp, i).multiplier(qp.constraints[i])) * change_[i]);
  }
  return descent > 0;
}

void ActiveSetNewton::clip(const Qp& qp, QpSolution& point) {
  for (Index j = 0; j < length(point.step); ++j) {
    point.step[j] = project(point.step[j], qp.lower[j], qp.upper[j]);
    const Activity activity = point.variables[j];
    double& z = point.z[j];
    if (qp.lower[j] == qp.upper[j]) continue;
    z = project(z, activity == Activity::kAtLower ? -kInfinity : 0,
                activity == Activity::kAtUpper ? kInfinity : 0);
  }
  for (Index i = 0; i < length(point.y); ++i) {
    if (!at_bound(point.rows[i])) continue;
    point.y[i] = allowed_multiplier(QpRow(qp, i), point.rows[i], point.y[i]);
  }
}

}  // namespace keel
