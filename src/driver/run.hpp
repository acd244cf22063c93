// One method, run with the safeguards that all methods share:
//
// - When the sizes of the model have changed, it pauses for a change of units.
// - If it gives up, or ends on differences, the noise of the model is measured there. If there is
//   more than was known, the method goes on with that knowledge.
// - If it gives up at an infeasible point, restoration minimizes the violation alone. The method
//   goes on as soon as that has gained enough. If it gains little, the linear rows are solved
//   alone, since a conflict among them is a proof.
// - If it ends at a point beside which a lower one is known or can be found, it goes on from there.
#pragma once

#include "driver/domain.hpp"
#include "driver/lower_point.hpp"
#include "driver/method_table.hpp"
#include "subproblem/feasibility/violation.hpp"

namespace keel {

class Runner {
 public:
  Runner(const Environment& environment, Methods& methods, Starter& starter, Scaler& scaler,
         const Judge& judge, UserModel& user, const RowSolver& satisfy, Iterate& w);

  // Goes on from w, which began at `origin` in the user's units. After kSolved or kAcceptable, w
  // has passed the verdict, and no lower point is known. After kInfeasible it is a stationary point
  // of the violation. Collective.
  Status run(const MethodEntry& entry, bool warm, View origin);

  // After kInfeasible: whether no other start could find a feasible point.
  bool proven() const { return proven_; }

  // After kInfeasible: whether w is a stationary point only of the linear rows' violation.
  bool only_linear_rows() const { return only_linear_rows_; }

 private:
  Status run_method(const MethodEntry& entry, const Start& start);
  bool found_noise(bool stuck);
  Status settle(Status failure);
  Feasibility restore(const MethodEntry& entry, View origin);
  bool linear_rows_conflict(bool stay);
  void put_back_idle_variables(View origin);

  const Environment& environment_;
  Monitor& monitor_;
  const Log& log_;
  Methods& methods_;
  Starter& starter_;
  Scaler& scaler_;
  const Judge& judge_;
  UserModel& user_;
  const RowSolver& satisfy_;
  Iterate& w_;
  bool proven_ = false;
  bool only_linear_rows_ = false;
  bool linear_rows_tested_ = false;
  double went_back_at_ = kNaN;  // the best point's violation when this run last went back
  bool left_a_point_ = false;   // which had passed the verdict, and may come back as the best one
};

}  // namespace keel
