#include "transform/pairs/tree.hpp"

namespace keel::pairs {
namespace {

// A warm node that takes more iterations is most often infeasible.
constexpr std::int64_t kIterationsOfNode = 15;

// A node must promise to lower f by this share.
constexpr double kPromise = 1e-5;

}  // namespace

bool Tree::promising(const Result& node) const {
  if (!node.solved() && node.status != Status::kUnbounded) return false;
  if (!trials_.has_solution()) return true;
  const double best = trials_.best()->result.objective;
  return node.objective < best - kPromise * std::abs(best);
}

// The pair that gains most at this node by the multipliers of the best solution, and else the one
// that is farthest apart. -1 if all hold.
Index Tree::pair_to_decide(const Result& node) const {
  Index chosen = -1;
  std::pair<double, double> most;
  for (Index k = 0; k < length(problem_.pairs()); ++k) {
    std::pair merit(0.0, trials_.apart(node.x, k));
    if (merit.second <= kHolding) continue;
    for (const Side side : problem_.pairs()[k]) {
      const double pull = trials_.has_solution() ? -force(trials_.best()->result, side) : 0;
      merit.first += std::max(0.0, pull) * problem_.gap(side, node.x.data());
    }
    if (merit > most) chosen = k;
    most = std::max(most, merit);
  }
  return chosen;
}

void Tree::search(Trial& node, const Result& start, std::int64_t last_iteration) {
  std::vector<Decision> path;
  Result parent = start;
  while (trials_.iterations() < last_iteration &&
         trials_.best()->result.status != Status::kUnbounded) {
    const Result& at = node.result;
    const bool open = promising(at);
    if (open && at.solved()) parent = at;
    if (const Index k = open ? pair_to_decide(at) : -1; k >= 0) {
      path.push_back({k, problem_.nearer_side(at, k), false});
    } else {
      if (open) descent_.run(trials_.from(parent), at, trials_.iterations() + kIterationsOfNode);
      if (trials_.has_solution() && !problem_.has_objective()) return;
      while (!path.empty() && path.back().last) path.pop_back();
      if (path.empty()) return;
      path.back() = {path.back().pair, 1 - path.back().side, true};
    }
    problem_.open();
    for (const Decision& decision : path) problem_.close(decision.pair, decision.side);
    const std::int64_t before = trials_.iterations();
    trials_.run(trials_.from(parent),
                {.last_iteration = before + kIterationsOfNode, .impatient = trials_.has_solution()},
                node);
    if (trials_.iterations() == before) --last_iteration;  // so that the loop ends
  }
}

}  // namespace keel::pairs
