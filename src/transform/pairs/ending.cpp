#include "transform/pairs/ending.hpp"

namespace keel::pairs {
namespace {

std::string describe_point(const PairProblem& problem, const Trial& best) {
  if (!best.result.evaluated) return "No point was evaluated.";
  if (best.on_branch) return "The best point is feasible, and its pairs hold.";
  const auto [pair, size] = problem.violation(best.result.x);
  const char* const rows = best.result.feasible ? "meets the other constraints" : "is not feasible";
  if (size <= kFeasible) return text("The best point ", rows, ", and its pairs nearly hold.");
  return text("The best point ", rows, ". Its worst pair is ", problem.describe(pair),
              ", whose nearer side is ", number_text(size, 3), " from its bound.");
}

std::string describe_interruption(Status status, const std::string& point) {
  const char* const go_on = ", or solve again with warm_start=yes to go on from here.";
  if (status == Status::kStopped)
    return text("Stopped: a stop was asked for. ", point, " Keep it", go_on);
  const bool time = status == Status::kTimeLimit;
  const char* const limit = time ? "max_wall_time" : "max_iter";
  return text(time ? "Time" : "Iteration", " limit: ", limit, " was reached. ", point,
              " Try a higher ", limit, go_on);
}

}  // namespace

void write_ending(const PairProblem& problem, const Trial& best, bool stuck,
                  std::optional<Status> interrupted, Status& status, std::string& message) {
  message = best.message;

  // A limit that only cuts short the search for a better branch leaves a solution standing.
  if (interrupted && (!best.proven || interrupted == Status::kStopped)) {
    status = *interrupted;
    message = describe_interruption(status, describe_point(problem, best));
  } else if (best.proven) {
    message += " The pairs hold, and no branch through x descends.";
  } else if (best.on_branch && best.result.solved()) {
    status = Status::kAcceptable;
    message =
        "Acceptable: the pairs hold, and x solves its branch. But in some pairs both sides are at "
        "their bounds, and it could not be established that no other branch through x descends. "
        "None that was tried has a lower objective.";
  } else if (best.on_branch || status == Status::kInfeasible ||
             status == Status::kEvaluationFailed) {
    return;
  } else if (stuck && problem.violation(best.result.x).size > kFeasible) {
    status = Status::kInfeasible;
    message = text("Infeasible: x is a local minimizer of the violation of the pairs. ",
                   describe_point(problem, best), " Check this pair, or try another start.");
  } else {
    status = Status::kStalled;
    message =
        text("Stalled: no branch of the pairs could be solved. ", describe_point(problem, best),
             " Try better scaling, another start, or a higher branch_search.");
  }
}

}  // namespace keel::pairs
