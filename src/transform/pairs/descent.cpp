#include "transform/pairs/descent.hpp"

namespace keel::pairs {
namespace {

constexpr int kMostBranches = 1000;

// Another branch has so many iterations, and must lower f by this share of Corners::scale().
constexpr std::int64_t kIterationsOfBranch = 200;
constexpr double kLeastFall = 1e-13;

}  // namespace

Descent::Descent(PairProblem& problem, Trials& trials, Context& context)
    : problem_(problem),
      trials_(trials),
      context_(context),
      branch_(problem.pairs().size()),
      other_(branch_),
      current_(problem.problem()),
      trial_(problem.problem()) {}

bool Descent::run(const Round& round, const Result& near, std::int64_t last_iteration) {
  for (Index k = 0; k < length(branch_); ++k)
    branch_[k] = static_cast<char>(problem_.nearer_side(near, k));
  trials_.run(round, branch_, last_iteration, current_);
  const bool found = current_.on_branch &&
                     (current_.result.solved() || current_.result.status == Status::kUnbounded);
  if (current_.on_branch) trials_.offer(current_);
  for (int count = 0; found && count < kMostBranches && current_.result.solved() && moves_on();
       ++count)
    trials_.offer(current_);
  if (current_.proven) trials_.offer(current_);
  return found;
}

// The multipliers name a branch, which usually descends. But where they are not unique, or no
// choice of them has the right signs, only the search of all branches can tell.
bool Descent::moves_on() {
  const Corners corners(problem_, branch_, current_.result, context_);
  current_.proven = corners.doubtful().empty();
  if (current_.proven) return false;
  other_ = branch_;
  for (const Index k : corners.doubtful()) other_[k] = static_cast<char>(1 - other_[k]);
  if (falls(corners)) return true;
  other_ = branch_;
  context_.log.write(KEEL_LOG_ITERATIONS,
                     "Pairs: testing the other branches through the solution.");
  const Corners::Finding finding = corners.within_tolerance()
                                       ? Corners::Finding::kStationary
                                       : corners.search(trials_.rounds(), other_);
  current_.proven = finding == Corners::Finding::kStationary;
  return finding == Corners::Finding::kDescent && falls(corners);
}

// Solves the other branch, and goes there if it is lower.
bool Descent::falls(const Corners& corners) {
  trials_.run(trials_.from(current_.result), other_, trials_.iterations() + kIterationsOfBranch,
              trial_);
  const double f = current_.result.objective;
  const bool lower =
      trial_.result.objective < f - kLeastFall * corners.scale() - kRoundingLevel * std::abs(f);
  if (!trial_.on_branch ||
      !(trial_.result.status == Status::kUnbounded || (trial_.result.solved() && lower)))
    return false;
  std::swap(current_, trial_);
  branch_.swap(other_);
  return true;
}

}  // namespace keel::pairs
