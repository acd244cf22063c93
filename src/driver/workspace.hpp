// What a handle keeps between solves: the stack of models, the analysis, and the methods that have
// run, with all their memory.
#pragma once

#include <memory>

#include "driver/plan.hpp"
#include "driver/runaway.hpp"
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

  // Takes now the memory that only some later re-solve might need.
  void reserve_for_resolves();

  const Problem& problem;
  Context& context;
  UserModel user;
  FixedModel fixed;
  ScaledModel model;  // the top of the stack
  Monitor monitor;
  Runaway runaway;
  Environment environment;
  Iterate w;
  Vector origin;  // x where the running attempt began
  Vector curvature_room;
  bool rounded = false;  // the solve ended as acceptable because of rounding
  bool scaled = false;   // the model has factors from an earlier solve

 private:
  bool constrained_;
  std::unique_ptr<KktSolver> kkt_;
  std::vector<std::pair<const MethodEntry*, std::unique_ptr<Method>>> methods_;
};

}  // namespace keel
