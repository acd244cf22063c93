#include "analysis/sensitivity.hpp"

#include "analysis/one_sided.hpp"

namespace keel {
namespace {

// The least curvature counts as zero if one more Newton step changes it by this share. Such a step
// removes all of it on a curve of solutions, and half of it near the minimizer of x^4.
constexpr double kUnsettledShare = 0.25;

// An active row must follow its shift to this share of its terms.
constexpr double kRowTolerance = 1e-6;

double entry(View values, Index k) { return values.empty() ? 0 : values[k]; }

double curvature(const Pattern& pattern, View hessian, View direction) {
  Vector product(direction.size());
  multiply(pattern, Symmetric{hessian, 0, {}}, direction, product);
  return dot(direction, product);
}

}  // namespace

Sensitivity::Sensitivity(const StationaryPoint& point, const ActiveSet& active, UserModel& model,
                         KktSolver& kkt)
    : point_(point),
      at_(point.at),
      active_(active),
      kkt_(point, active, kkt),
      step_(at_.x.size() + at_.c.size()),
      held_moves_(at_.x.size()),
      row_changes_(at_.c.size()),
      row_terms_(at_.c.size()) {
  require_positive_curvature(model);
}

void Sensitivity::require_positive_curvature(UserModel& model) {
  std::string cause = "singular or indefinite, so the solution is not a strict minimizer";
  if (kkt_.convex()) {
    const auto [direction, variable, singular] = kkt_.flattest_direction();
    if (!singular && (direction.empty() || curvature_is_settled(model, direction))) return;
    cause = text("singular: to second order, the objective is flat along a direction that moves ",
                 at_.problem.variable_label(variable), " most");
  }
  if (!active_.weak.empty()) {
    cause += text(". These weakly active bounds were counted as inactive: ",
                  describe(at_.problem, active_.weak));
  }
  throw Error(KEEL_ERROR_UNSUPPORTED,
              text("there are no sensitivities, because the reduced Hessian is ", cause));
}

// x and y are only within the tolerance of a solution, so a reduced Hessian that is singular there
// is merely small here. Its least curvature then changes greatly over the step that remains.
bool Sensitivity::curvature_is_settled(UserModel& model, View direction) {
  Vector x = at_.x;
  Vector y = point_.y;
  for (Index i = 0; i < length(y); ++i) {
    if (active_.rows[i] == 0) y[i] = 0;
    dual()[i] = active_.rows[i] == 0 ? 0 : nearest_row_bound(at_, i).bound - at_.c[i];
  }
  multiply_transposed(at_.pattern, at_.jacobian, y, primal());
  axpy(1, point_.g, primal());
  scale(-1, primal());
  kkt_.solve(step_);
  axpy(1, primal(), x);
  axpy(1, dual(), y);

  Vector hessian(point_.hessian.size());
  if (!model.hessian(x, 1, y, hessian)) return true;
  const double here = curvature(point_.hessian_pattern, point_.hessian, direction);
  const double there = curvature(point_.hessian_pattern, hessian, direction);
  return std::abs(there - here) < kUnsettledShare * here;
}

void Sensitivity::forward(View variable_shift, View constraint_shift, View force, Span dx, Span dy,
                          Span dz) {
  set_held_moves(variable_shift);
  multiply(point_.hessian_pattern, Symmetric{point_.hessian, 0, {}}, held_moves_, primal());
  multiply(at_.pattern, at_.jacobian, held_moves_, dual());
  scale(-1, step_);
  for (Index j = 0; j < length(force); ++j) {
    if (active_.variables[j] == 0) step_[j] += force[j];
  }
  if (!constraint_shift.empty()) axpy(1, constraint_shift, dual());
  kkt_.solve(step_);
  axpy(1, held_moves_, primal());
  const Combination pushes = press_on_weak_bounds(at_, active_.weak, kkt_, variable_shift,
                                                  constraint_shift, row_changes_, step_);
  require_rows_follow(constraint_shift);

  if (!dx.empty()) copy(primal(), dx);
  if (!dy.empty()) copy(dual(), dy);
  if (dz.empty()) return;
  write_held_forces(force, dz);
  for (const auto& [j, push] : pushes) dz[j] = push;
  if (point_.knows_fixed_block) return;
  bool moves_fixed = false;
  for (Index j = 0; j < length(dz); ++j)
    moves_fixed = moves_fixed || (at_.problem.fixed(j) && held_moves_[j] != 0);
  for (Index j = 0; j < length(dz) && moves_fixed; ++j) dz[j] = at_.problem.fixed(j) ? kNaN : dz[j];
}

void Sensitivity::set_held_moves(View variable_shift) {
  for (Index j = 0; j < length(held_moves_); ++j) {
    held_moves_[j] = active_.variables[j] != 0 ? entry(variable_shift, j) : 0;
    if (held_moves_[j] == 0 || point_.undefined_in[j] == 0) continue;
    throw Error(KEEL_ERROR_UNSUPPORTED,
                text(at_.problem.variable_label(j),
                     " cannot be shifted, because the Jacobian or the Hessian has an undefined "
                     "entry for it. Differences cannot move a fixed variable: hold it by an "
                     "equation instead, or give the derivatives"));
  }
}

// Dependent rows can follow only shifts that agree with each other.
void Sensitivity::require_rows_follow(View constraint_shift) {
  fill(row_changes_, 0);
  fill(row_terms_, 0);
  double largest_move = 0;  // relative to the lengths
  for (Index j = 0; j < length(held_moves_); ++j) {
    if (at_.lengths[j] > 0)
      largest_move = std::max(largest_move, std::abs(step_[j]) / at_.lengths[j]);
    for (Index p = at_.pattern.starts[j]; p < at_.pattern.starts[j + 1]; ++p) {
      const double term = at_.jacobian[p] * step_[j];
      row_changes_[at_.pattern.indices[p]] += term;
      row_terms_[at_.pattern.indices[p]] += std::abs(term);
    }
  }
  Index worst = -1;
  double worst_share = kRowTolerance;
  for (Index i = 0; i < length(row_changes_); ++i) {
    const double shift = entry(constraint_shift, i);
    const double miss = std::abs(row_changes_[i] - shift);
    const double terms = std::abs(shift) + row_terms_[i] + largest_move * at_.row_sizes[i];
    if (active_.rows[i] == 0 || miss <= worst_share * terms) continue;
    worst = i;
    worst_share = miss / terms;
  }
  if (worst < 0) return;
  throw Error(KEEL_ERROR_ARGUMENT,
              text("no move of x follows this shift: ", at_.problem.constraint_label(worst),
                   " depends on other active constraints or bounds, and their shifts contradict "
                   "each other"));
}

View Sensitivity::respond_to(View force) {
  copy(force, primal());
  fill(dual(), 0);
  kkt_.solve(step_);
  return step_;
}

// The system is symmetric, so the transpose solves it with w as a force on x.
void Sensitivity::adjoint(View w, Span by_variable_shift, Span by_constraint_shift) {
  const Span force = held_moves_;  // a copy, since a result may share its array with w
  fill(force, 0);
  copy(w, force);
  respond_to(force);
  if (!by_constraint_shift.empty()) copy(dual(), by_constraint_shift);
  if (!by_variable_shift.empty()) write_held_forces(force, by_variable_shift);
}

// out = applied - H dx - J'dy on the held variables, and 0 on the others.
void Sensitivity::write_held_forces(View applied, Span out) {
  point_.gradient_change(primal(), dual(), out);
  for (Index j = 0; j < length(out); ++j) {
    out[j] = active_.variables[j] != 0 ? entry(applied, j) - out[j] : 0;
    if (point_.undefined_in[j] != 0) out[j] = kNaN;
  }
}

void Sensitivity::inverse_reduced_hessian(std::span<const Index> variables, Span matrix) {
  const std::size_t count = variables.size();
  for (std::size_t a = 0; a < count; ++a) {
    fill(step_, 0);
    step_[variables[a]] = 1;
    kkt_.solve(step_);
    for (std::size_t b = 0; b <= a; ++b) {
      matrix[a * count + b] = matrix[b * count + a] = step_[variables[b]];
    }
  }
}

}  // namespace keel
