#include "driver/ending.hpp"

namespace keel {
namespace {

// An objective that has fallen to this multiple of its first size has not merely large units.
constexpr double kGreatFall = 1e6;

// Whether the iterates gave up on their way into a pole, as that of -1 / x at zero.
bool fell_into_pole(const Monitor& monitor, const Options& options) {
  const double objective = monitor.best()->measures.objective;
  return monitor.feasible(monitor.best()->measures) && monitor.best()->measures.reach <= kFarOut &&
         objective < options[option::kUnboundedObjective] &&
         objective < -kGreatFall * std::abs(monitor.first_objective());
}

}  // namespace

Status decide_ending(const Evidence& evidence, Monitor& monitor, const Options& options) {
  const Status last = evidence.last;
  if (monitor.best() == nullptr || last == Status::kSolved || last == Status::kAcceptable ||
      last == Status::kUnbounded || last == Status::kStopped) {
    return last;
  }
  if (evidence.least_violation && !monitor.feasible_seen() &&
      !monitor.feasible(evidence.least_violation->measures)) {
    monitor.make_best(*evidence.least_violation);
    return evidence.wrong_derivative ? Status::kStalled : Status::kInfeasible;
  }
  if (last == Status::kIterationLimit || last == Status::kTimeLimit) return last;
  if (fell_into_pole(monitor, options)) return Status::kUnbounded;
  return last == Status::kInfeasible ? Status::kStalled : last;
}

}  // namespace keel
