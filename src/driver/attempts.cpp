#include "driver/attempts.hpp"

#include <optional>

#include "core/common_options.hpp"
#include "driver/guarded_run.hpp"
#include "driver/rounding.hpp"

namespace keel {
namespace {

// The share of the iterations left that an attempt may take if others can follow. Without
// constraints a slow run is crossing a long valley, which no other method does faster.
constexpr double kShare = 1.0 / 3;
constexpr double kUnconstrainedShare = 2.0 / 3;

// Below this many iterations, a method is too young to be judged slow.
constexpr std::int64_t kLeastBudget = 400;

// What a method gets to refute local infeasibility. Far from feasibility an active-set method can
// spend a hundred factorizations on one step, so those are counted too.
constexpr std::int64_t kRefutationBudget = 60;
constexpr std::int64_t kRefutationFactorizations = 400;

constexpr std::int64_t kNoBudget = std::numeric_limits<std::int64_t>::max();

class Attempts {
 public:
  Attempts(Workspace& work, const StartPoint& start)
      : work_(work), monitor_(work.monitor), log_(work.context.log), start_(start) {}

  Status run(const Plan& plan, bool warm);

 private:
  Status attempt(const MethodEntry& entry, bool warm, std::int64_t budget);
  Status from_start(const MethodEntry& entry, const char* why, std::int64_t budget);
  Status refute(const Plan& plan);
  Status retry(const Plan& plan, Status status);
  std::int64_t budget(double share) const;
  bool return_to_best();
  bool worth_another(Status status) const;
  Status settle(Status status);

  Workspace& work_;
  Monitor& monitor_;
  const Log& log_;
  StartPoint start_;
  double share_ = 1;
  std::optional<Monitor::Record> least_violation_;
};

Status Attempts::run(const Plan& plan, bool warm) {
  work_.rounded = false;
  if (!evaluate_start(work_, start_, plan.first->interior && !warm, !(warm && work_.scaled))) {
    return Status::kEvaluationFailed;
  }
  log_.write(KEEL_LOG_ITERATIONS, "Running ", plan.first->name, ", because ", plan.reason, ".");
  share_ = plan.constrained ? kShare : kUnconstrainedShare;
  Status status = attempt(*plan.first, warm, plan.second != nullptr ? budget(share_) : kNoBudget);
  if (plan.second == nullptr) return settle(status);

  if (status == Status::kInfeasible) status = refute(plan);
  const bool infeasible = least_violation_ && !monitor_.feasible(monitor_.best()->measures);
  if (!infeasible && worth_another(status)) status = retry(plan, status);
  return settle(status);
}

Status Attempts::attempt(const MethodEntry& entry, bool warm, std::int64_t budget) {
  Status status = run_guarded(work_, entry, warm, budget);
  if (status == Status::kStalled && work_.user.gate().failing()) status = Status::kEvaluationFailed;
  if (status == Status::kStalled && !monitor_.acceptable(monitor_.best()->measures)) {
    work_.rounded = return_to_best() && limited_by_rounding(work_);
    if (work_.rounded) return Status::kAcceptable;
  }
  if (status == Status::kInfeasible && !least_violation_) {
    const Measures measures = monitor_.measure(work_.w);
    work_.context.reducer.together([&] { least_violation_ = {work_.w, measures, entry.name}; });
  }
  return status;
}

// With linear constraints a local minimizer of the violation is a global one.
bool Attempts::worth_another(Status status) const {
  if (status == Status::kInfeasible) {
    return work_.context.reducer.any(length(work_.model.linear_rows()) < work_.model.m());
  }
  return (status == Status::kStalled || status == Status::kEvaluationFailed) &&
         !monitor_.acceptable(monitor_.best()->measures);
}

std::int64_t Attempts::budget(double share) const {
  const std::int64_t used = work_.context.statistics.iterations;
  const double left = work_.context.options[option::kMaxIter] - static_cast<double>(used);
  return used + std::max(static_cast<std::int64_t>(share * left), kLeastBudget);
}

Status Attempts::from_start(const MethodEntry& entry, const char* why, std::int64_t budget) {
  if (!evaluate_start(work_, {start_.x, {}}, entry.interior, false))
    return Status::kEvaluationFailed;
  log_.write(KEEL_LOG_ITERATIONS, "Running ", entry.name, " from the start, because ", why, ".");
  return attempt(entry, false, budget);
}

// Methods that take other paths from the start may get past where the first was trapped.
Status Attempts::refute(const Plan& plan) {
  Status status = Status::kInfeasible;
  for (const MethodEntry* entry : {plan.second, plan.refuter}) {
    if (entry == nullptr || !worth_another(status) || monitor_.feasible(monitor_.best()->measures))
      break;
    monitor_.factorization_budget =
        work_.context.statistics.factorizations + kRefutationFactorizations;
    status = from_start(*entry, "a feasible point may lie elsewhere",
                        work_.context.statistics.iterations + kRefutationBudget);
  }
  monitor_.factorization_budget = kNoBudget;
  return status;
}

// A feasible point is worth going on from. If there is none, or that fails too, the other methods
// take their own ways from the start.
Status Attempts::retry(const Plan& plan, Status status) {
  const char* const why = "the last attempt stalled";
  if (monitor_.feasible(monitor_.best()->measures) && return_to_best()) {
    log_.write(KEEL_LOG_ITERATIONS, "Running ", plan.second->name, " from the best point, because ",
               why, ".");
    status = attempt(*plan.second, true, budget(share_));
  }
  if (worth_another(status)) {
    status = from_start(*plan.second, why, plan.third != nullptr ? budget(share_) : kNoBudget);
  }
  if (worth_another(status) && plan.third != nullptr)
    status = from_start(*plan.third, why, kNoBudget);
  return status;
}

bool Attempts::return_to_best() {
  Iterate& w = work_.w;
  w.x = monitor_.best()->point.x;
  w.y = monitor_.best()->point.y;
  return evaluate_values(work_.model, w) && evaluate_derivatives(work_.model, w);
}

Status Attempts::settle(Status status) {
  if (status == Status::kSolved || status == Status::kAcceptable || status == Status::kUnbounded)
    return status;
  const Measures& best = monitor_.best()->measures;
  if (least_violation_ && !monitor_.feasible(best)) {
    monitor_.make_best(*least_violation_);
    return Status::kInfeasible;
  }
  if (status == Status::kIterationLimit) return status;
  if (!monitor_.acceptable(best)) return status == Status::kInfeasible ? Status::kStalled : status;
  return best.error() <= monitor_.tolerance() ? Status::kSolved : Status::kAcceptable;
}

}  // namespace

Status run_attempts(Workspace& work, const Plan& plan, const StartPoint& start, bool warm) {
  return Attempts(work, start).run(plan, warm);
}

}  // namespace keel
