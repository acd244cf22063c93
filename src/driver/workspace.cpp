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
      curvature(model, shared.reducer),
      scaler(given, shared, model, fixed.fixed_terms(), curvature),
      remaining_step(given, model, scaler, curvature, shared.reducer,
                     [this]() -> KktSolver& { return kkt(); }),
      monitor(shared, model.bounds(), model.jacobian_pattern(), model.scaling(), scaler.sizes(),
              [this](const Iterate& at) { return remaining_step.measure(at); }),
      runaway(model, shared, monitor),
      environment{model, shared, monitor, [this]() -> KktSolver& { return kkt(); },
                  scaler.weights()},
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

void Workspace::review_units(Review when) {
  constexpr int kInterval = 5;
  next_review_ = when == Review::kNever
                     ? std::numeric_limits<std::int64_t>::max()
                     : context.statistics.iterations + (when == Review::kSoon ? kInterval : 0);
}

std::optional<Status> Workspace::watch(const Iterate& shown) {
  if (const std::optional<Status> verdict = runaway.verdict(shown)) return verdict;
  if (context.statistics.iterations < next_review_) return std::nullopt;
  review_units(Review::kSoon);
  return scaler.outdated(shown, patience) ? std::optional(Status::kRescale) : std::nullopt;
}

void Workspace::reserve_for_resolves() {
  if (!model.offers().jacobian_matrix || !model.offers().hessian_matrix) return;
  room.reserve(model.hessian_pattern().indices.size() + problem.n + problem.m);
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
