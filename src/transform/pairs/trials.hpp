// Runs the rounds of one solve of a problem with pairs, and keeps the best point that they find.
#pragma once

#include "transform/pairs/corners.hpp"

namespace keel::pairs {

// A point, and why its round ended.
struct Trial {
  explicit Trial(const Problem& problem) : result(problem) {}

  Result result;
  std::string message;
  bool on_branch = false;  // it is feasible, and the pairs hold exactly
  bool proven = false;     // no other branch through it descends
  bool abandoned = false;  // the round was cut short by its Limits
};

class Trials {
 public:
  static constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

  struct Limits {
    std::int64_t last_iteration = kUnlimited;

    // A round counts as unbounded once f falls below this while the pairs are apart.
    double floor = -kInfinity;

    bool impatient = false;  // it ends as soon as the violation stops falling
  };

  Trials(PairProblem& problem, Context& context);

  void begin(Rounds& rounds, View cold);

  // Solves the problem with its present weights and bounds. At a limit of the solve, or at a stop,
  // this offers the point and throws Interrupt.
  void run(Round round, const Limits& limits, Trial& out);

  // Solves a branch. Where the bounds do not allow a side to close, `branch` gets the other.
  void run(const Round& round, Branch& branch, std::int64_t last_iteration, Trial& out);

  // A warm round.
  Round from(const Result& result) const {
    return {.x = result.x, .y = result.y, .warm = true, .cold = cold_};
  }

  // Keeps the trial if it is better than all before.
  void offer(const Trial& trial);
  const Trial* best() const { return has_best_ ? &best_ : nullptr; }
  bool has_solution() const { return has_best_ && best_.on_branch && best_.result.solved(); }

  // The smaller gap of a pair, over the size of its variable.
  double apart(View x, Index pair) const;
  double most_apart(View x) const;

  // The typical size of each variable, from the last round in which it could move.
  View sizes() const { return sizes_; }
  void take_sizes(View typical);

  std::int64_t iterations() const { return context_.statistics.iterations; }
  Rounds& rounds() { return *rounds_; }

 private:
  bool watch(const Result& iterate);

  PairProblem& problem_;
  Context& context_;
  Rounds* rounds_ = nullptr;
  View cold_;
  Vector sizes_;
  Trial best_;
  bool has_best_ = false;
  const std::function<bool(const Result&)> watch_ = [this](const Result& at) { return watch(at); };
  Limits limits_;
  double violation_ = 0;  // of the last iterate
  int idle_ = 0;
  std::optional<Status> abandoned_as_;
};

}  // namespace keel::pairs
