#include "driver/attempts.hpp"

namespace keel {

Status run_attempts(Workspace& work, const Plan& plan, const StartPoint& start, bool warm) {
  if (!evaluate_start(work, start, plan.first->interior && !warm, !(warm && work.scaled))) {
    return Status::kEvaluationFailed;
  }
  ++work.context.statistics.attempts;
  Monitor& monitor = work.monitor;
  if (monitor.finished_at_start(work.w, plan.first->name, INT64_MAX)) return monitor.status();
  const Status status = work.method(*plan.first).solve(work.w, {warm});
  if (status == Status::kStalled && monitor.acceptable(monitor.best()->measures))
    return Status::kAcceptable;
  return status;
}

}  // namespace keel
