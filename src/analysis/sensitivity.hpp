// Derivatives of a solution with respect to its bounds. While the active set stays the same, the
// optimality conditions change by
//
//     H dx + J'dy + dz = 0,    J dx = shift on the active rows,    dx = shift on the held
//     variables,
//
// with dy = 0 on the other rows and dz = 0 on the other variables. All is in the user's units.
// forward() also respects the weakly active bounds; see one_sided.hpp.
#pragma once

#include "analysis/active_kkt.hpp"

namespace keel {

class Sensitivity {
 public:
  // Factors one matrix. Throws an Error unless the reduced Hessian is positive definite. The
  // arguments must outlive this object.
  Sensitivity(const StationaryPoint& point, const ActiveSet& active, UserModel& model,
              KktSolver& kkt);

  // In these two, an empty input is zero and an empty result is not wanted. `force` takes the place
  // of the zero in the first equation.
  void forward(View variable_shift, View constraint_shift, View force, Span dx, Span dy, Span dz);
  void adjoint(View w, Span by_variable_shift, Span by_constraint_shift);

  // (dx, dy) for this force alone. It is valid until the next call.
  View respond_to(View force);

  // A square block of Z (Z'HZ)^-1 Z', where the columns of Z span the free directions.
  void inverse_reduced_hessian(std::span<const Index> variables, Span matrix);

 private:
  void require_positive_curvature(UserModel& model);
  bool curvature_is_settled(UserModel& model, View direction);
  void set_held_moves(View variable_shift);
  void require_rows_follow(View constraint_shift);
  void write_held_forces(View applied, Span out);
  Span primal() { return Span(step_).first(held_moves_.size()); }
  Span dual() { return Span(step_).subspan(held_moves_.size()); }

  const StationaryPoint& point_;
  const Linearization& at_;
  const ActiveSet& active_;
  ActiveKkt kkt_;
  Vector step_;  // (dx, dy)
  Vector held_moves_;
  Vector row_changes_;
  Vector row_terms_;
};

}  // namespace keel
