#include "driver/attempts.hpp"

#include <optional>

#include "driver/diagnosis.hpp"
#include "driver/guarded_run.hpp"

namespace keel {
namespace {

// What each further method gets to refute local infeasibility. Far from feasibility an active-set
// method can spend a hundred factorizations on one step, so those are counted too.
constexpr Monitor::Budget kRefutation = {.iterations = 60, .factorizations = 400};

class Attempts {
 public:
  Attempts(Workspace& work, const StartPoint& start)
      : work_(work), monitor_(work.monitor), log_(work.context.log), start_(start) {}

  Status run(const Plan& plan, bool warm);

 private:
  Status attempt(const MethodEntry& entry, bool warm);
  Status from_start(const MethodEntry& entry, const char* why, bool users_units = false);
  Status from_best(const MethodEntry& entry, Status status);
  Status refute(const MethodEntry& entry);
  Status retry(const Plan& plan, Status status);
  bool return_to_best();
  bool feasible_seen() const { return monitor_.feasible(monitor_.best()->measures); }
  bool worth_another(Status status) const;
  bool worth_refuting(Status status) const {
    return worth_another(status) || (status == Status::kInfeasible && !work_.all_rows_linear());
  }
  Status conclude(Status status);

  Workspace& work_;
  Monitor& monitor_;
  const Log& log_;
  StartPoint start_;
  std::optional<Monitor::Record> least_violation_;
  int kinks_ = 0;        // attempts that ended at one
  bool crept_ = false;   // some attempt was cut short because it crept
  bool scaled_ = false;  // the first attempt did not run in the model's own units
};

Status Attempts::run(const Plan& plan, bool warm) {
  work_.finding.clear();
  const auto keeps_units = plan.first->keeps_units;
  const bool kept = keeps_units != nullptr && keeps_units(work_.context.options);
  work_.scaler.keep_units(kept);
  scaled_ = !kept && work_.scaler.automatic();
  if (!evaluate_start(work_, start_, !warm, plan.first->interior)) {
    return Status::kEvaluationFailed;
  }
  log_.write(KEEL_LOG_ITERATIONS, "Running ", plan.first->name, ", because ", plan.reason, ".");
  monitor_.impatient = plan.second != nullptr || scaled_;
  Status status = attempt(*plan.first, warm);

  for (const MethodEntry* entry : {plan.second, plan.third}) {
    if (entry != nullptr && least_violation_ && !feasible_seen() && worth_refuting(status))
      status = refute(*entry);
  }
  // Fletcher's penalty has other spurious minimizers in other units.
  const bool penalty = plan.second == nullptr && !plan.first->takes_inequalities;
  if (penalty && scaled_ && least_violation_ && !feasible_seen() && worth_refuting(status))
    status = from_start(*plan.first, "the model's own units may suit it better", true);
  if ((!least_violation_ || feasible_seen()) && worth_another(status)) status = retry(plan, status);
  return conclude(status);
}

Status Attempts::attempt(const MethodEntry& entry, bool warm) {
  const Status status = run_guarded(work_, entry, warm);
  if (status == Status::kInfeasible && !least_violation_) {
    const Measures measures = monitor_.measure(work_.w);
    work_.context.reducer.together(
        [&] { monitor_.record(work_.w, measures, entry.name, least_violation_.emplace()); });
  }
  if (status != Status::kStalled && status != Status::kEvaluationFailed) return status;

  crept_ = crept_ || (monitor_.impatient && monitor_.creeping());
  const bool failing = status == Status::kEvaluationFailed || work_.user.gate().failing();
  if (return_to_best()) {
    const Status settled = monitor_.settle(work_.w);
    if (settled != Status::kStalled) return settled;
    if (!failing && feasible_seen() && find_kink(work_)) ++kinks_;
  }
  return failing ? Status::kEvaluationFailed : Status::kStalled;
}

// Every method needs derivatives, so a kink that has stopped two attempts will stop the rest.
bool Attempts::worth_another(Status status) const {
  return (status == Status::kStalled || status == Status::kEvaluationFailed) && kinks_ < 2;
}

Status Attempts::from_start(const MethodEntry& entry, const char* why, bool users_units) {
  work_.scaler.keep_units(users_units);
  if (!evaluate_start(work_, {start_.x, {}}, true, entry.interior))
    return Status::kEvaluationFailed;
  log_.write(KEEL_LOG_ITERATIONS, "Running ", entry.name, " from the start, because ", why, ".");
  return attempt(entry, false);
}

// A method that takes another path from the start may get past where the first was trapped.
Status Attempts::refute(const MethodEntry& entry) {
  const Statistics& used = work_.context.statistics;
  monitor_.budget = {used.iterations + kRefutation.iterations,
                     used.factorizations + kRefutation.factorizations};
  const Status status = from_start(entry, "a feasible point may lie elsewhere");
  monitor_.budget = {};
  return status;
}

// A feasible point is worth going on from. If that fails, other paths are taken from the start: in
// the user's own units, which may know better than the estimate, and by other methods. Runs
// are cut short when they creep, so what is left of max_iter goes to the best point in the end.
// A method that was asked for by name has no second, and is followed only by itself.
Status Attempts::retry(const Plan& plan, Status status) {
  const char* const why = "the last attempt stalled";
  if (kinks_ == 0 && plan.second != nullptr) status = from_best(*plan.second, status);
  if (worth_another(status) && scaled_) {
    status = from_start(*plan.first, "the model's own units may suit it better", true);
  }
  for (const MethodEntry* entry : {plan.second, plan.third}) {
    if (entry == nullptr || !worth_another(status)) continue;

    // On a large problem these methods can be slow from a cold start, so each may at most double
    // the work of the solve.
    const std::int64_t used = work_.context.statistics.factorizations;
    monitor_.budget = {.factorizations = used + std::max(used, kRefutation.factorizations)};
    status = from_start(*entry, why);
    monitor_.budget = {};
  }
  monitor_.impatient = false;
  return worth_another(status) && crept_ ? from_best(*plan.first, status) : status;
}

// Returns `status` if there is no feasible point to go on from.
Status Attempts::from_best(const MethodEntry& entry, Status status) {
  if (!feasible_seen() || !return_to_best()) return status;
  log_.write(KEEL_LOG_ITERATIONS, "Running ", entry.name,
             " from the best point, because the last attempt stalled.");
  return attempt(entry, true);
}

bool Attempts::return_to_best() {
  Iterate& w = work_.w;
  w.x = monitor_.best()->point.x;
  w.y = monitor_.best()->point.y;
  if (monitor_.best()->measures.stationarity > 1) fill(w.y, 0);  // which does no worse than 1
  work_.model.scale_point(w.x, w.y);
  if (!evaluate(work_.model, w)) return false;
  work_.scaler.update(w);
  return true;
}

Status Attempts::conclude(Status status) {
  if (status == Status::kSolved || status == Status::kAcceptable || status == Status::kUnbounded)
    return status;
  if (least_violation_ && !feasible_seen()) {
    monitor_.make_best(*least_violation_);
    status = Status::kInfeasible;
  } else if (status == Status::kInfeasible) {
    status = Status::kStalled;
  }
  const bool suspect = status == Status::kInfeasible || (status == Status::kStalled && kinks_ == 0);
  return suspect && find_wrong_derivative(work_, status == Status::kStalled) ? Status::kStalled
                                                                             : status;
}

}  // namespace

Status run_attempts(Workspace& work, const Plan& plan, const StartPoint& start, bool warm) {
  return Attempts(work, start).run(plan, warm);
}

}  // namespace keel
