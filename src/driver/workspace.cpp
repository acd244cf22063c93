#include "driver/workspace.hpp"

#include "core/common_options.hpp"
#include "driver/method_table.hpp"

namespace keel {

Workspace::Workspace(const Problem& given, const Plan& plan, Context& shared)
    : problem(given),
      context(shared),
      user(given, plan.offers, plan.constrained, shared),
      fixed(user, given),
      model(fixed),
      monitor(shared, model.bounds(), model.jacobian_pattern(), model.scaling()),
      runaway(model, shared, monitor),
      environment{model, shared, monitor, [this]() -> KktSolver& { return kkt(); }},
      w(make_iterate(model)),
      origin(given.n),
      constrained_(plan.constrained) {
  methods_.reserve(kMethodCount);
}

bool Workspace::serves(const Plan& plan) const {
  return plan.offers == user.offers() && plan.constrained == constrained_;
}

Method& Workspace::method(const MethodEntry& entry) {
  if (kkt_) kkt_->set_threads(context.options.integer(option::kThreads));
  for (const auto& [known, method] : methods_) {
    if (known == &entry) return *method;
  }
  std::unique_ptr<Method> made;
  context.reducer.together([&] { made = entry.make(environment); });
  return *methods_.emplace_back(&entry, std::move(made)).second;
}

void Workspace::reserve_for_resolves() {
  if (!model.offers().jacobian_matrix || !model.offers().hessian_matrix) return;
  curvature_room.reserve(model.hessian_pattern().indices.size() + problem.n + problem.m);
}

KktSolver& Workspace::kkt() {
  if (!kkt_) {
    kkt_ = std::make_unique<KktSolver>(model.hessian_pattern(), model.jacobian_pattern(),
                                       context.statistics.factorizations, context);
    ++context.statistics.analyses;
    kkt_->set_threads(context.options.integer(option::kThreads));
  }
  return *kkt_;
}

}  // namespace keel
