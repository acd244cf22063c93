#include "linalg/kkt/assembly_tree.hpp"

#include <numeric>
#include <utility>

#include "linalg/kkt/regrouping.hpp"
#include "linalg/kkt/supernodes.hpp"

namespace keel {
namespace {

// Setting up a front, and moving one of its entries, measured in floating-point operations.
constexpr double kFrontCost = 3000;
constexpr double kEntryCost = 30;
// A front above the subtrees shares only its products, and runs at about this speed-up.
constexpr double kTopSpeedUp = 1.3;
// Splitting stops after this many steps for each thread, or at this many subtrees for each.
constexpr int kSplitsPerThread = 32;

double work_of(const AssemblyTree::Node& node) {
  const double size = node.size;
  const double rest = node.size - node.pivots;
  return kFrontCost + kEntryCost * size * size + (size * size * size - rest * rest * rest) / 3;
}

// Hands each subtree, heaviest first, to the lane with least work. Returns the most in one lane.
double deal(std::span<const Index> roots, View work, int threads, std::span<Index> lanes) {
  Vector loads(threads);
  for (const Index root : roots) {
    const auto lightest = std::ranges::min_element(loads);
    *lightest += work[root];
    lanes[root] = static_cast<Index>(lightest - loads.begin()) + 1;
  }
  return std::ranges::max(loads);
}

}  // namespace

AssemblyTree AssemblyTree::supernodal(const Pattern& lower) {
  Supernodes supernodes = find_supernodes(lower);
  regroup(supernodes.tree);
  for (Index& row : supernodes.tree.rows) row = supernodes.order[row];
  return std::move(supernodes.tree);
}

AssemblyTree AssemblyTree::single_front(Index order) {
  AssemblyTree tree{{{.size = order, .pivots = order}}, std::vector<Index>(order)};
  std::iota(tree.rows.begin(), tree.rows.end(), 0);
  return tree;
}

void AssemblyTree::attach(Index child, Index parent) {
  nodes[child].parent = parent;
  nodes[child].previous_sibling = std::exchange(nodes[parent].last_child, child);
  ++nodes[parent].children;
}

// Geist and Ng (1989): split the heaviest subtree again and again, and keep the best division.
std::vector<Index> AssemblyTree::share_out(int threads) const {
  std::vector<Index> lanes(nodes.size());
  if (threads == 1) return lanes;
  Vector work(nodes.size());
  std::vector<Index> roots;
  for (Index s = 0; s < length(nodes); ++s) {
    work[s] += work_of(nodes[s]);
    if (nodes[s].parent >= 0) {
      work[nodes[s].parent] += work[s];
    } else {
      roots.push_back(s);
    }
  }

  std::vector<Index> best_roots;
  double best_time = kInfinity;
  double top_time = 0;
  for (int split = 0; split < kSplitsPerThread * threads && !roots.empty(); ++split) {
    std::ranges::sort(roots, std::greater(), [&](Index s) { return std::pair(work[s], s); });
    const double time = top_time + deal(roots, work, threads, lanes);
    if (time < best_time) {
      best_time = time;
      best_roots = roots;
    }
    if (length(roots) > kSplitsPerThread * threads) break;
    const Node& heaviest = nodes[roots.front()];
    roots.erase(roots.begin());
    top_time += work_of(heaviest) / kTopSpeedUp;
    for (Index c = heaviest.last_child; c >= 0; c = nodes[c].previous_sibling) roots.push_back(c);
  }

  std::ranges::fill(lanes, 0);
  deal(best_roots, work, threads, lanes);
  for (Index s = length(nodes) - 1; s >= 0; --s) {
    if (lanes[s] == 0 && nodes[s].parent >= 0) lanes[s] = lanes[nodes[s].parent];
  }
  return lanes;
}

}  // namespace keel
