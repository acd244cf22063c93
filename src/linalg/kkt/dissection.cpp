#include "linalg/kkt/dissection.hpp"

namespace keel {
namespace {

constexpr Index kLeafSize = 200;     // parts this small are left to minimum degree
constexpr Index kMostDepth = 40;     // bounds the time when separators are lopsided
constexpr double kDenseDegree = 10;  // times the root of the order: AMD's test for a dense row

class Dissection {
 public:
  explicit Dissection(const Pattern& graph)
      : graph_(graph), depths_(graph.columns, kOpen), visits_(graph.columns, -1) {
    queue_.reserve(graph.columns);
  }

  std::vector<Index> stages(const FactorControl& control) {
    const Index n = graph_.columns;
    for (Index v = 0; v < n; ++v) {
      if (degree(v) > kDenseDegree * std::sqrt(n)) depths_[v] = 0;
    }
    // Each sweep splits every connected part of the open vertices once.
    Index depth = 1;
    for (bool split = true; split && depth < kMostDepth; ++depth) {
      control.check_interrupt();
      split = false;
      const Index first_visit = clock_;
      for (Index v = 0; v < n; ++v) {
        if (depths_[v] == kOpen && visits_[v] < first_visit) split = split_part(v, depth) || split;
      }
    }
    for (Index& entry : depths_) entry = entry < 0 ? 0 : std::min(depth - entry, n - 1);
    return std::move(depths_);
  }

 private:
  static constexpr Index kOpen = -1;
  static constexpr Index kLeaf = -2;

  Index degree(Index v) const { return graph_.starts[v + 1] - graph_.starts[v]; }
  Index levels() const { return length(level_starts_) - 1; }
  std::span<const Index> level(Index k) const {
    return std::span(queue_).subspan(level_starts_[k], level_starts_[k + 1] - level_starts_[k]);
  }

  bool split_part(Index member, Index depth) {
    search(member);
    if (length(queue_) > kLeafSize) search_from_far_end();
    if (length(queue_) > kLeafSize) search_from_far_end();
    if (length(queue_) <= kLeafSize || levels() < 3) {
      for (const Index v : queue_) depths_[v] = kLeaf;
      return false;
    }
    for (const Index v : level(best_level())) {
      if (advances_[v] != 0) depths_[v] = depth;
    }
    return true;
  }

  void search_from_far_end() {
    search(std::ranges::min(level(levels() - 1), {}, [this](Index v) { return degree(v); }));
  }

  // Lists the open vertices by distance from `root`, and notes which have a neighbour further
  // out: in each level, those separate the nearer vertices from the further ones.
  void search(Index root) {
    const Index first_visit = clock_;
    queue_.assign(1, root);
    level_starts_.assign(1, 0);
    visits_[root] = clock_++;
    for (; level_starts_.back() < length(queue_); ++clock_) {
      const Index begin = level_starts_.back();
      level_starts_.push_back(length(queue_));
      for (Index q = begin; q < level_starts_.back(); ++q) {
        const Index v = queue_[q];
        bool advances = false;
        for (Index p = graph_.starts[v]; p < graph_.starts[v + 1]; ++p) {
          const Index w = graph_.indices[p];
          if (depths_[w] == kOpen && visits_[w] < first_visit) {
            visits_[w] = clock_;
            queue_.push_back(w);
          }
          advances = advances || visits_[w] == clock_;
        }
        advances_[v] = advances ? 1 : 0;
      }
    }
  }

  // The least ratio of the separator's size to the product of the two sides' sizes.
  Index best_level() const {
    Index best = 1;
    double best_ratio = kInfinity;
    for (Index k = 1; k + 1 < levels(); ++k) {
      const auto size = static_cast<double>(
          std::ranges::count_if(level(k), [this](Index v) { return advances_[v] != 0; }));
      const double ratio =
          size / ((level_starts_[k + 1] - size) * (length(queue_) - level_starts_[k + 1]));
      if (ratio < best_ratio) {
        best_ratio = ratio;
        best = k;
      }
    }
    return best;
  }

  const Pattern& graph_;
  std::vector<Index> depths_;  // of the separator that holds each vertex, or kOpen or kLeaf
  std::vector<Index> visits_;  // the clock at the last visit; it ticks once for each level
  std::vector<std::uint8_t> advances_ = std::vector<std::uint8_t>(graph_.columns);
  std::vector<Index> queue_;
  std::vector<Index> level_starts_;
  Index clock_ = 0;
};

}  // namespace

std::vector<Index> dissection_stages(const Pattern& graph, const FactorControl& control) {
  return Dissection(graph).stages(control);
}

}  // namespace keel
