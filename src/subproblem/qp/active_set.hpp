// The primal-dual active-set iteration (Hintermueller, Ito and Kunisch 2002), which is Newton's
// method on the piecewise linear optimality conditions of a Qp: solve the equations of one active
// set, then move every variable and row that contradicts it. It ends at once from the right set,
// and may cycle from a poor one.
#pragma once

#include "subproblem/qp/convex_kkt.hpp"

namespace keel {

class ActiveSetNewton {
 public:
  struct Outcome {
    Index changes = 0;        // made to the active set
    bool stationary = false;  // the equations of the free variables hold
    bool consistent = false;  // those of the active rows hold

    bool optimal() const { return changes == 0 && stationary && consistent; }
  };

  explicit ActiveSetNewton(ConvexKkt& kkt);

  // Replaces each activity that this Qp does not have by one that it has.
  static void admit(const Qp& qp, QpSolution& point);

  // Puts the point on its active set, and gives the KKT matrix the diagonals of that set. A
  // positive `proximity` will hold the point in the directions that the set barely determines.
  void set_face(const Qp& qp, double proximity, QpSolution& point);

  // Once that matrix is factored, moves the point to the solution of the set's equations.
  void solve_face(const Qp& qp, QpSolution& point);

  // Sets z, and changes the activities that the point contradicts.
  Outcome revise(const Qp& qp, QpSolution& point);

  // Whether the objective falls from d = 0 along the step that was last revised.
  bool descends(const Qp& qp, const QpSolution& point) const;

  // Removes the violations of bounds and signs that revise() tolerates.
  static void clip(const Qp& qp, QpSolution& point);

 private:
  void evaluate(const Qp& qp, QpSolution& point);
  void revise_variables(const Qp& qp, QpSolution& point, Outcome& outcome) const;
  void revise_rows(const Qp& qp, QpSolution& point, Outcome& outcome) const;

  ConvexKkt& kkt_;
  Vector curvature_;       // H d
  Vector change_;          // J d
  Vector change_scale_;    // |J| |d|
  double dual_scale_ = 0;  // of the terms of g + H d + J'y
};

}  // namespace keel
