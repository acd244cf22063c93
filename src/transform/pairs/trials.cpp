#include "transform/pairs/trials.hpp"

namespace keel::pairs {
namespace {

// Pairs are apart if some smaller gap is above this share of its size.
constexpr double kApart = 1e-2;

// An impatient round ends after kMostIdle iterations in a row that leave kProgress of the
// violation.
constexpr int kMostIdle = 2;
constexpr double kProgress = 0.7;

// A later solution replaces an earlier one only if its f is lower by this share.
constexpr double kLower = 1e-9;

int rank(const Trial& trial) {
  if (!trial.on_branch) return trial.result.evaluated ? 1 : 0;
  return trial.result.status == Status::kUnbounded ? 4 : trial.result.solved() ? 3 : 2;
}

}  // namespace

Trials::Trials(PairProblem& problem, Context& context)
    : problem_(problem), context_(context), sizes_(problem.problem().n), best_(problem.problem()) {}

void Trials::begin(Rounds& rounds, View cold) {
  rounds_ = &rounds;
  cold_ = cold;
  has_best_ = false;
  fill(sizes_, 1);
}

bool Trials::watch(const Result& iterate) {
  if (iterations() >= limits_.last_iteration) abandoned_as_ = Status::kStalled;
  const bool idle = iterate.violation > std::max(kFeasible, kProgress * violation_);
  idle_ = idle ? idle_ + 1 : 0;
  violation_ = iterate.violation;
  if (limits_.impatient && idle_ >= kMostIdle) abandoned_as_ = Status::kStalled;
  if (iterate.objective < limits_.floor && most_apart(iterate.x) > kApart)
    abandoned_as_ = Status::kUnbounded;
  return abandoned_as_.has_value();
}

void Trials::take_sizes(View typical) {
  for (Index j = 0; j < length(sizes_); ++j) {
    if (typical[j] > 0) sizes_[j] = typical[j];
  }
}

void Trials::run(Round round, const Limits& limits, Trial& out) {
  limits_ = limits;
  abandoned_as_.reset();
  violation_ = kInfinity;
  if (limits.last_iteration < kUnlimited || limits.floor > -kInfinity) round.enough = &watch_;
  Result& result = out.result;
  rounds_->solve(round, result);
  problem_.remove_penalty(result);
  if (result.evaluated) take_sizes(result.typical);
  result.typical = sizes_;
  result.status = abandoned_as_.value_or(result.status);
  out.message = rounds_->message();
  out.abandoned = abandoned_as_.has_value();
  out.on_branch = result.feasible && !out.abandoned && problem_.violation(result.x).size == 0;
  out.proven = false;
  if (!result.cut_short()) return;
  offer(out);
  throw Interrupt{result.status};
}

void Trials::run(const Round& round, Branch& branch, std::int64_t last_iteration, Trial& out) {
  problem_.open();
  for (Index k = 0; k < length(branch); ++k)
    branch[k] = static_cast<char>(problem_.close(k, branch[k]));
  context_.log.write(KEEL_LOG_ITERATIONS, "Pairs: solving a branch.");
  run(round, {.last_iteration = last_iteration}, out);
}

// Of points that are not feasible, the latest is kept: the rounds bring the pairs ever closer.
void Trials::offer(const Trial& trial) {
  if (has_best_ && rank(trial) < rank(best_)) return;
  if (has_best_ && rank(trial) == rank(best_) && trial.on_branch) {
    const double margin = kLower * std::abs(best_.result.objective);
    const bool surer = trial.proven && (!best_.proven || trial.result.status < best_.result.status);
    const double rise = trial.result.objective - best_.result.objective;
    if (surer ? rise > margin : rise >= -margin) return;
  }
  best_ = trial;
  has_best_ = true;
}

double Trials::apart(View x, Index pair) const {
  const auto share = [&](Side side) {
    return problem_.gap(side, x.data()) / sizes_[side.variable];
  };
  return std::min(share(problem_.pairs()[pair][0]), share(problem_.pairs()[pair][1]));
}

double Trials::most_apart(View x) const {
  double most = 0;
  for (Index k = 0; k < length(problem_.pairs()); ++k) most = std::max(most, apart(x, k));
  return most;
}

}  // namespace keel::pairs
