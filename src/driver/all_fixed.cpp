#include "driver/all_fixed.hpp"

namespace keel {

Status judge_all_fixed(Workspace& work, const char* method) {
  work.context.log.write(KEEL_LOG_ITERATIONS,
                         "No variable is free, so there is one point to test.");
  const Vector& x = work.problem.bounds.lower;
  Iterate& w = work.w;

  // From an undefined start, evaluate_start would look for other points. It reuses these values.
  w.x = x;
  fill(w.y, 0);
  if (!evaluate(work.user, w) || !evaluate_start(work, {x, {}}, true, false)) {
    return Status::kEvaluationFailed;
  }

  Monitor& monitor = work.monitor;
  work.review_units(Workspace::Review::kNever);
  if (monitor.finished_at_start(w, method) && monitor.status() == Status::kSolved) {
    return Status::kSolved;
  }
  const Status status = monitor.settle(w);
  return status == Status::kStalled ? Status::kInfeasible : status;
}

}  // namespace keel
