// What a handle keeps between solves: the stack of models, the analysis, and the methods that have
// run, with all their memory. It only owns them. The steps of a solve are given the parts they use.
#pragma once

#include "driver/method_table.hpp"
#include "driver/plan.hpp"
#include "driver/start.hpp"

namespace keel {

struct Workspace {
  Workspace(const Problem& problem, const Plan& plan, Context& context)
      : constrained(plan.constrained),
        user(problem, plan.offers, plan.constrained, context),
        fixed(user, problem),
        model(fixed),
        kkt(model, context),
        curvature(model, context.reducer),
        scaler(problem, context, model, fixed.fixed_terms(), curvature),
        judge(model, model.units(), curvature, kkt, context.reducer),
        runaway(model, model.units(), curvature, kkt, context),
        monitor(model, model.units(), judge, runaway, context),
        environment{model, context, monitor, kkt, scaler.weights()},
        methods(environment),
        starter(problem, user.gate(), fixed, model, scaler, curvature, environment),
        w(make_iterate(model)) {}

  // Whether it was built for such a plan.
  bool serves(const Plan& plan) const {
    return plan.offers == user.offers() && plan.constrained == constrained;
  }

  bool constrained;
  UserModel user;
  FixedModel fixed;
  ScaledModel model;  // the top of the stack
  SharedKkt kkt;
  LocalCurvature curvature;
  Scaler scaler;
  Judge judge;
  Runaway runaway;
  Monitor monitor;
  Environment environment;
  Methods methods;
  Starter starter;
  Iterate w;
};

}  // namespace keel
