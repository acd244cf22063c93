// What a handle keeps between solves: the stack of models, the analysis, and the methods that have
// run, with all their memory.
#pragma once

#include <memory>

#include "driver/plan.hpp"
#include "driver/remaining_step.hpp"
#include "driver/runaway.hpp"
#include "driver/scaler.hpp"
#include "model/fixed_model.hpp"
#include "model/scaled_model.hpp"
#include "model/user_model.hpp"

namespace keel {

class Workspace {
 public:
  Workspace(const Problem& given, const Plan& plan, Context& shared);

  // Whether it was built for such a plan.
  bool serves(const Plan& plan) const;

  Method& method(const MethodEntry& entry);
  KktSolver& kkt();

  // With linear rows, a local minimizer of the violation is a global one. Collective.
  bool all_rows_linear() const {
    return !context.reducer.any(length(model.linear_rows()) < model.m());
  }

  // When watch() next checks that the units still suit the iterates.
  enum class Review { kNow, kSoon, kNever };
  void review_units(Review when);

  // The monitor's watcher.
  std::optional<Status> watch(const Iterate& shown);

  // Takes now the memory that only some later re-solve might need.
  void reserve_for_resolves();

  const Problem& problem;
  Context& context;
  UserModel user;
  FixedModel fixed;
  ScaledModel model;  // the top of the stack
  LocalCurvature curvature;
  Scaler scaler;
  RemainingStep remaining_step;
  Monitor monitor;
  Runaway runaway;
  Environment environment;
  Iterate w;
  Vector origin;        // x where the running attempt began, in the user's units
  double patience = 1;  // of watch() with units that are off; see Scaler::outdated
  Vector room;          // for the look at a start or a solution
  std::string finding;  // what is wrong with the model, if a failed solve has shown that

  bool derivatives_agree = false;  // this solve ran the derivative check, and it passed

 private:
  bool constrained_;
  std::int64_t next_review_ = 0;  // an iteration
  std::unique_ptr<KktSolver> kkt_;
  std::vector<std::pair<const MethodEntry*, std::unique_ptr<Method>>> methods_;
};

}  // namespace keel
