#include "transform/pairs/branch_search.hpp"

#include "core/common_options.hpp"

namespace keel::pairs {
namespace {

constexpr int kMostWeights = 10;
constexpr double kGrowth = 10;

}  // namespace

// The penalty method of Leyffer, López-Calva and Nocedal (2006). A solution of the penalized
// problem at which the pairs hold is strongly stationary.
void BranchSearch::solve(const Round& first, Result& result) {
  const double tol = context_.options[option::kTol];
  Round round = first;
  double weight = 1;
  for (int count = 0; count < kMostWeights; ++count, weight *= kGrowth) {
    problem_.open();
    fill(problem_.weights, weight);
    rounds_.solve(round, result);
    problem_.remove_penalty(result);
    problem_.open();
    if (result.status == Status::kUnbounded) continue;
    if (!result.solved() || problem_.violation(result.x).size <= tol) return;
    round = {.x = result.x, .y = result.y, .warm = true, .cold = first.cold};
  }
  result.status = Status::kStalled;
  rounds_.message() = text("Stalled: no point was found at which the pairs hold. The worst is ",
                           problem_.describe(problem_.violation(result.x).pair), ".");
}

}  // namespace keel::pairs
