#include "driver/attempts.hpp"

#include <optional>

#include "core/common_options.hpp"
#include "driver/guarded_run.hpp"
#include "driver/rounding.hpp"

namespace keel {
namespace {

// The share of max_iter after which the first method gives way, if there is a second.
constexpr double kFirstShare = 2.0 / 3;

// Below this many iterations, a method is too young to be judged slow.
constexpr std::int64_t kLeastBudget = 500;

// Iterations that the second method gets to refute local infeasibility.
constexpr std::int64_t kRefutationBudget = 100;

constexpr std::int64_t kNoBudget = std::numeric_limits<std::int64_t>::max();

class Attempts {
 public:
  Attempts(Workspace& work, const StartPoint& start)
      : work_(work), monitor_(work.monitor), log_(work.context.log), start_(start) {}

  Status run(const Plan& plan, bool warm);

 private:
  Status attempt(const MethodEntry& entry, bool warm, std::int64_t budget);
  Status second_attempt(const MethodEntry& entry, Status first);
  bool return_to_best();
  bool worth_another(Status status) const;
  Status settle(Status status);

  Workspace& work_;
  Monitor& monitor_;
  const Log& log_;
  StartPoint start_;
  std::optional<Monitor::Record> least_violation_;
};

Status Attempts::run(const Plan& plan, bool warm) {
  work_.rounded = false;
  if (!evaluate_start(work_, start_, plan.first->interior && !warm, !(warm && work_.scaled))) {
    return Status::kEvaluationFailed;
  }
  log_.write(KEEL_LOG_ITERATIONS, "Running ", plan.first->name, ", because ", plan.reason, ".");
  const auto share =
      static_cast<std::int64_t>(kFirstShare * work_.context.options[option::kMaxIter]);
  Status status = attempt(*plan.first, warm,
                          plan.second != nullptr ? std::max(share, kLeastBudget) : kNoBudget);
  if (plan.second != nullptr && worth_another(status))
    status = second_attempt(*plan.second, status);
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

// A feasible point is worth going on from. If there is none, or that fails too, the second method
// takes its own way from the start.
Status Attempts::second_attempt(const MethodEntry& entry, Status first) {
  const char* const why = first == Status::kInfeasible ? "a feasible point may lie elsewhere"
                                                       : "the first method stalled";
  Status status = first;
  const std::int64_t used = work_.context.statistics.iterations;
  if (monitor_.feasible(monitor_.best()->measures) && return_to_best()) {
    log_.write(KEEL_LOG_ITERATIONS, "Running ", entry.name, " from the best point, because ", why,
               ".");
    status = attempt(entry, true, (used + work_.context.options.integer(option::kMaxIter)) / 2);
    if (!worth_another(status)) return status;
  }
  if (!evaluate_start(work_, {start_.x, {}}, entry.interior, false)) return status;
  log_.write(KEEL_LOG_ITERATIONS, "Running ", entry.name, " from the start, because ", why, ".");
  return attempt(entry, false, first == Status::kInfeasible ? used + kRefutationBudget : kNoBudget);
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
