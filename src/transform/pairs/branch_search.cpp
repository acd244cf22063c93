#include "transform/pairs/branch_search.hpp"

#include "core/common_options.hpp"
#include "transform/pairs/ending.hpp"

namespace keel::pairs {
namespace {

// The weights of pairs that are apart grow by kGrowth, in at most kMostRounds of a path. After a
// round in which the pairs came no closer, they grow by its square.
constexpr double kGrowth = 10;
constexpr int kMostRounds = 24;

// A path is stuck once the pairs have come no closer in so many rounds in a row. It has failed once
// so many rounds have.
constexpr double kCloser = 0.99;
constexpr int kMostIdleRounds = 6;
constexpr int kMostFailures = 3;

// A penalized problem counts as unbounded when f has fallen by this many times its scale. After so
// many such rounds, the method itself decides.
constexpr double kGreatFall = 100;
constexpr int kMostFalls = 3;

// A branch is tried once the pairs are this near, relative to their sizes. Unless they hold
// already, it may be the wrong one, and gets only a few iterations.
constexpr double kNear = 1e-3;
constexpr std::int64_t kIterationsOfGuess = 20;
constexpr int kMostMisses = 2;

// The search for a better branch: its least budget, that for a first solution, and the most pairs
// for a tree. The weights of a second path make the products cost this share of what the pairs
// cost.
constexpr std::int64_t kLeastSearch = 60;
constexpr std::int64_t kLeastRescue = 1000;
constexpr Index kMostPairsOfTree = 30;
constexpr double kSecondWeights = 0.3;

}  // namespace

BranchSearch::BranchSearch(PairProblem& problem, Context& context)
    : problem_(problem),
      context_(context),
      trials_(problem, context),
      descent_(problem, trials_, context),
      path_(problem.problem()),
      weights_(problem.pairs().size()) {}

void BranchSearch::solve(Rounds& rounds, const Round& first, Result& result) {
  trials_.begin(rounds, first.cold);
  End end = End::kFailed;
  std::optional<Status> interrupted;
  try {
    if (first.warm) {
      choose_weights(first);
      end = follow_path(first);
    }
    if (end != End::kOnBranch && end != End::kInfeasible && !trials_.has_solution())
      end = solve_cold({.x = first.cold, .brief = first.brief});
  } catch (const Interrupt& interrupt) {
    problem_.open();
    if (trials_.best() == nullptr) throw;
    interrupted = interrupt.status;
  }
  problem_.open();
  const Trial& best = *trials_.best();
  result = best.result;
  write_ending(problem_, best, end == End::kStuck, interrupted, result.status, rounds.message());
}

BranchSearch::End BranchSearch::solve_cold(const Round& first) {
  choose_weights(first);
  const End end = follow_path(first);
  const std::int64_t used = trials_.iterations();
  const int budget = context_.options.integer(option::kBranchSearch);
  if (budget == 0 || end == End::kInfeasible || !trials_.best()->result.evaluated) return end;
  if (end != End::kOnBranch && !trials_.has_solution()) {
    explore(used + (budget > 0 ? budget : std::max(kLeastRescue, used)));
  } else if (trials_.has_solution() && held_up(trials_.best()->result)) {
    explore(used + (budget > 0 ? budget : std::max(kLeastSearch, used)));
  }
  return end;
}

// With typical gaps, the products cost as much as a typical move changes f. A round of no iteration
// finds those sizes. A warm start has them, and its weights must hold the last solution in place.
void BranchSearch::choose_weights(const Round& first) {
  problem_.open();
  const Result* const previous = first.warm ? first.previous : nullptr;
  if (previous != nullptr) {
    trials_.take_sizes(previous->typical);
  } else {
    context_.log.write(KEEL_LOG_ITERATIONS, "Pairs: measuring the model at the start.");
    trials_.run({.x = first.x, .brief = true}, {.last_iteration = 0}, path_);
  }
  const ObjectiveScale f = problem_.objective_scale(first.x, trials_.sizes());
  floor_ = f.change > 0 && f.by_gradient ? f.value - kGreatFall * f.change : -kInfinity;
  set_weights((f.change > 0 ? f.change : 1) / length(weights_));
  if (previous != nullptr) keep_weights(*previous);
}

// Each product of two typical gaps then costs this much.
void BranchSearch::set_weights(double cost) {
  for (Index k = 0; k < length(weights_); ++k) {
    const auto [a, b] = problem_.pairs()[k];
    weights_[k] = cost / (trials_.sizes()[a.variable] * trials_.sizes()[b.variable]);
  }
}

// A closed side with the force -p stays closed if its weight times the other gap is above p.
void BranchSearch::keep_weights(const Result& previous) {
  for (Index k = 0; k < length(weights_); ++k) {
    const int closed = problem_.nearer_side(previous, k);
    const Side other = problem_.pairs()[k][1 - closed];
    const double gap =
        std::max(problem_.gap(other, previous.x.data()), kNear * trials_.sizes()[other.variable]);
    weights_[k] =
        std::max(weights_[k], -kGrowth * force(previous, problem_.pairs()[k][closed]) / gap);
  }
}

BranchSearch::End BranchSearch::follow_path(const Round& first) {
  const Result& at = path_.result;
  Round round = first;
  near_ = kNear;
  double least = kInfinity;  // of the products so far
  for (int count = 0, idle = 0, falls = 0, failures = 0, misses = 0; count < kMostRounds; ++count) {
    run_penalized(round, {.floor = falls < kMostFalls ? floor_ : -kInfinity});
    if (at.solved() || least == kInfinity) trials_.offer(path_);
    if (!at.evaluated) return End::kFailed;
    if (at.status == Status::kInfeasible && least == kInfinity) return End::kInfeasible;
    const bool unbounded = at.status == Status::kUnbounded;
    if (unbounded ? !path_.abandoned && descent_.run({.x = first.x}, at, Trials::kUnlimited)
                  : reaches_branch(Trials::kUnlimited)) {
      // Where both gaps are tiny the wrong side may have closed, and that branch is nearly
      // feasible.
      const Result& best = trials_.best()->result;
      const bool missed =
          best.status == Status::kAcceptable && best.violation > context_.options[option::kTol];
      if (!missed || ++misses > kMostMisses) return End::kOnBranch;
      near_ = kNear;
      scale(kGrowth * kGrowth, weights_);
      round = trials_.from(at);
      continue;
    }
    if (!unbounded && !at.solved() && ++failures == kMostFailures) return End::kFailed;
    if (unbounded || !at.feasible) {
      scale(unbounded && ++falls == 1 ? kGrowth : kGrowth * kGrowth, weights_);
      round = first;
      continue;
    }
    const double products = problem_.products(at.x, trials_.sizes());
    idle = products < kCloser * least ? 0 : idle + 1;
    least = std::min(least, products);
    if (idle == kMostIdleRounds) return at.solved() ? End::kStuck : End::kFailed;
    raise_weights(idle > 1 ? kGrowth * kGrowth : kGrowth);
    round = trials_.from(at);
  }
  return End::kFailed;
}

// From path_, for as long as its f stays below that of the best solution.
void BranchSearch::follow_second_path(std::int64_t last_iteration) {
  const Result& at = path_.result;
  near_ = kNear;
  for (int count = 0; count < kMostRounds; ++count) {
    if (!at.solved() || at.objective >= trials_.best()->result.objective ||
        reaches_branch(trials_.iterations() + kIterationsOfGuess)) {
      return;
    }
    if (count > 0) {
      raise_weights(kGrowth);
    } else {
      const double cost = trials_.best()->result.objective - at.objective;
      set_weights(kSecondWeights * cost /
                  std::max(problem_.products(at.x, trials_.sizes()), kEpsilon));
    }
    run_penalized(trials_.from(at), {.last_iteration = last_iteration});
  }
}

void BranchSearch::run_penalized(const Round& round, const Trials::Limits& limits) {
  problem_.open();
  problem_.weights = weights_;
  context_.log.write(KEEL_LOG_ITERATIONS, "Pairs: adding their products to f, with weights up to ",
                     norm_inf(weights_), ".");
  trials_.run(round, limits, path_);
  path_.on_branch = false;  // even if the pairs hold, the verdict was about another problem
}

// Tries the branch that path_ is near, if there is one. After a miss, the next must be much nearer.
bool BranchSearch::reaches_branch(std::int64_t last_iteration) {
  const Result& at = path_.result;
  const double apart = trials_.most_apart(at.x);
  if (!at.feasible || apart > near_) return false;
  near_ = apart / (kGrowth * kGrowth);
  return descent_.run(
      trials_.from(at), at,
      apart > kHolding ? trials_.iterations() + kIterationsOfGuess : last_iteration);
}

void BranchSearch::raise_weights(double factor) {
  const View x = path_.result.x;
  const double holding = std::min(kHolding, trials_.most_apart(x) / 2);
  for (Index k = 0; k < length(weights_); ++k) {
    if (trials_.apart(x, k) >= holding) weights_[k] *= factor;
  }
}

// Whether f would fall if some closed side could open. If not, the point is stationary even with
// the pairs dropped.
bool BranchSearch::held_up(const Result& at) const {
  double largest = 0;
  double pull = 0;
  for (Index j = 0; j < length(at.x); ++j)
    largest = std::max(largest, std::abs(at.z[j]) * at.typical[j]);
  for (const Pair& pair : problem_.pairs()) {
    for (const Side side : pair) {
      if (problem_.can_open(side) && problem_.gap(side, at.x.data()) == 0)
        pull = std::max(pull, -force(at, side) * at.typical[side.variable]);
    }
  }
  return problem_.has_objective() && pull > kHolding * std::max(largest, std::abs(at.objective)) &&
         pull > context_.options[option::kTol];
}

void BranchSearch::explore(std::int64_t last_iteration) {
  const Result start = trials_.best()->result;
  context_.log.write(KEEL_LOG_ITERATIONS, "Pairs: dropping them, to look for a better branch.");
  problem_.open();
  Round round = trials_.from(start);
  if (!trials_.has_solution()) round.y = {};
  trials_.run(round, {last_iteration, floor_}, path_);
  if (length(weights_) <= kMostPairsOfTree || !trials_.has_solution())
    return Tree(problem_, trials_, descent_).search(path_, start, last_iteration);
  follow_second_path(last_iteration);
}

}  // namespace keel::pairs
