#include "linalg/kkt/regrouping.hpp"

#include <utility>

namespace keel {
namespace {

using Node = AssemblyTree::Node;

// A subtree is thin if its Schur complement has this many times the entries of its factor.
constexpr double kThinRatio = 2;

// The Schur complements that wait for one front may have kWaitingFronts times its entries, plus
// kWaitingEntries.
constexpr double kWaitingFronts = 4;
constexpr double kWaitingEntries = 4096;

// Fronts are merged while at least this share of the entries below their pivots is not padding.
constexpr double kLeastDensity = 1.0 / 3;

// The pivots of a merged front are stored as a dense triangle. With half as many pivots as other
// rows, that adds a quarter to the factor.
constexpr Index kRowsPerPivot = 2;
constexpr Index kLeastMergedPivots = 8;

double triangle(double size) { return size * (size + 1) / 2; }
Index remaining_rows(const Node& node) { return node.size - node.pivots; }
double complement(const Node& node) { return triangle(remaining_rows(node)); }
double factor_entries(const Node& node) { return triangle(node.size) - complement(node); }
double waiting_limit(Index size) { return kWaitingFronts * triangle(size) + kWaitingEntries; }

// Replaces siblings by a chain of fronts. Each takes the Schur complement of the one before it, and
// either eliminates a sibling's pivots itself or takes that sibling as a child.
class ChainBuilder {
 public:
  ChainBuilder(AssemblyTree& tree, Index order)
      : tree_(tree), merged_into_(tree.nodes.size(), -1), last_seen_(order, -1) {}

  // `waiting[s]` is the sum of the Schur complements of the children of s, and is kept so.
  void chain(std::span<const Index> siblings, Index parent, Vector& waiting) {
    parent_ = parent;
    others_.clear();
    last_ = -1;
    for (const Index s : siblings) {
      const Node node = tree_.nodes[s];
      waiting[parent] -= complement(node);
      const Index rows = length(others_) + count_new_rows(node);
      if (useful_ < kLeastDensity * length(pivots_) * rows) close_front();
      add_rows(node);
      if (remaining_rows(node) >= kLeastDensity * rows) {
        merge(s, waiting[s]);
      } else {
        adopt(s);
      }
      if (length(pivots_) >= std::max(kLeastMergedPivots, rows / kRowsPerPivot) ||
          waiting_ > waiting_limit(rows)) {
        close_front();
      }
    }
    if (!members_.empty()) close_front();
    waiting[parent] += complement(tree_.nodes[last_]);
  }

  // Hands the children of merged fronts to the fronts that replace them. A merged front is left
  // with no rows.
  void finish() {
    for (Node& node : tree_.nodes) {
      if (node.parent >= 0 && node.parent < length(merged_into_) && merged_into_[node.parent] >= 0)
        node.parent = merged_into_[node.parent];
    }
    for (Index s = 0; s < length(merged_into_); ++s) {
      if (merged_into_[s] >= 0) tree_.nodes[s] = {};
    }
  }

 private:
  Index count_new_rows(const Node& node) const {
    return static_cast<Index>(
        std::ranges::count_if(tree_.rows_of(node).subspan(node.pivots),
                              [&](Index i) { return last_seen_[i] != parent_; }));
  }

  void add_rows(const Node& node) {
    for (const Index i : tree_.rows_of(node).subspan(node.pivots)) {
      if (std::exchange(last_seen_[i], parent_) != parent_) others_.push_back(i);
    }
  }

  void merge(Index s, double children) {
    const Node& node = tree_.nodes[s];
    const std::span<const Index> own = tree_.rows_of(node).first(node.pivots);
    pivots_.insert(pivots_.end(), own.begin(), own.end());
    useful_ += double(node.pivots) * remaining_rows(node);
    waiting_ += children;
    merged_into_[s] = length(tree_.nodes);
    members_.push_back(s);
  }

  void adopt(Index s) {
    waiting_ += complement(tree_.nodes[s]);
    tree_.nodes[s].parent = length(tree_.nodes);
    members_.push_back(s);
  }

  void close_front() {
    std::ranges::sort(others_);
    if (last_ >= 0) tree_.nodes[last_].parent = length(tree_.nodes);
    last_ = length(tree_.nodes);
    tree_.nodes.push_back({.first_row = length(tree_.rows),
                           .size = length(pivots_) + length(others_),
                           .pivots = length(pivots_),
                           .parent = parent_});
    tree_.rows.insert(tree_.rows.end(), pivots_.begin(), pivots_.end());
    tree_.rows.insert(tree_.rows.end(), others_.begin(), others_.end());
    pivots_.clear();
    members_.clear();
    useful_ = waiting_ = 0;
  }

  AssemblyTree& tree_;
  std::vector<Index> merged_into_;
  std::vector<Index> last_seen_;  // by row: the parent of the last chain that held it
  Index parent_ = -1;
  Index last_ = -1;            // the chain's latest front
  std::vector<Index> others_;  // the rows that the chain has reached, and does not eliminate

  // The front being gathered.
  std::vector<Index> members_;
  std::vector<Index> pivots_;
  double useful_ = 0;   // entries below its pivots that are not padding
  double waiting_ = 0;  // entries of its children's Schur complements
};

// Returns whether any front had too many thin children. New fronts are appended, and of the links
// between fronts only `parent` is kept true.
bool chain_thin_siblings(AssemblyTree& tree, Index order) {
  const Index count = length(tree.nodes);
  ChainBuilder builder(tree, order);
  Vector subtree_entries(count);
  Vector waiting(count);
  std::vector<Index> thin;
  for (Index s = 0; s < count; ++s) {
    subtree_entries[s] = factor_entries(tree.nodes[s]);
    double thin_entries = 0;
    thin.clear();
    for (Index c = tree.nodes[s].last_child; c >= 0; c = tree.nodes[c].previous_sibling) {
      const double entries = complement(tree.nodes[c]);
      subtree_entries[s] += subtree_entries[c];
      waiting[s] += entries;
      if (entries <= kThinRatio * subtree_entries[c]) continue;
      thin.push_back(c);
      thin_entries += entries;
    }
    if (thin_entries <= waiting_limit(tree.nodes[s].size)) continue;
    std::ranges::sort(thin, {},
                      [&](Index c) { return std::pair(remaining_rows(tree.nodes[c]), c); });
    builder.chain(thin, s, waiting);
  }
  builder.finish();
  return length(tree.nodes) > count;
}

bool stack_outgrows_factor(const AssemblyTree& tree) {
  double factor = 0;
  double stack = 0;
  double peak = 0;
  for (const Node& node : tree.nodes) {
    for (Index c = node.last_child; c >= 0; c = tree.nodes[c].previous_sibling) {
      stack -= complement(tree.nodes[c]);
    }
    stack += complement(node);
    peak = std::max(peak, stack);
    factor += factor_entries(node);
  }
  return peak > factor + kWaitingEntries;
}

// Column s lists the children of front s, and one more column lists the roots.
Pattern children_of(const AssemblyTree& tree) {
  const Index count = length(tree.nodes);
  std::vector<Index> fronts;
  std::vector<Index> parents;
  for (Index s = 0; s < count; ++s) {
    if (tree.nodes[s].size == 0) continue;
    fronts.push_back(s);
    parents.push_back(tree.nodes[s].parent < 0 ? count : tree.nodes[s].parent);
  }
  std::vector<Index> slots;
  return Pattern::from_triplets(count, count + 1, fronts, parents, slots);
}

std::vector<Index> postorder(const Pattern& children) {
  std::vector<Index> order;
  std::vector<Index> open{children.columns - 1};
  while (!open.empty()) {
    const Index s = open.back();
    open.pop_back();
    order.push_back(s);
    open.insert(open.end(), children.indices.begin() + children.starts[s],
                children.indices.begin() + children.starts[s + 1]);
  }
  std::ranges::reverse(order);
  order.pop_back();
  return order;
}

// A child goes first if its subtree needs much more of the stack than it leaves there.
void sort_for_low_stack(const AssemblyTree& tree, Pattern& children) {
  Vector peak(tree.nodes.size());
  for (const Index s : postorder(children)) {
    const auto own = std::span(children.indices)
                         .subspan(children.starts[s], children.starts[s + 1] - children.starts[s]);
    std::ranges::sort(own, {},
                      [&](Index c) { return std::pair(complement(tree.nodes[c]) - peak[c], c); });
    double stack = 0;
    peak[s] = complement(tree.nodes[s]);
    for (const Index c : own) {
      peak[s] = std::max(peak[s], stack + peak[c]);
      stack += complement(tree.nodes[c]);
    }
  }
}

AssemblyTree renumbered(const AssemblyTree& tree, std::span<const Index> order) {
  std::vector<Index> number(tree.nodes.size());
  for (Index k = 0; k < length(order); ++k) number[order[k]] = k;
  AssemblyTree result{std::vector<Node>(order.size()), {}};
  for (Index k = 0; k < length(order); ++k) {
    const Node& old = tree.nodes[order[k]];
    Node& node = result.nodes[k];
    node.first_row = length(result.rows);
    node.size = old.size;
    node.pivots = old.pivots;
    const std::span<const Index> rows = tree.rows_of(old);
    result.rows.insert(result.rows.end(), rows.begin(), rows.end());
    if (old.parent >= 0) result.attach(k, number[old.parent]);
  }
  return result;
}

}  // namespace

void regroup(AssemblyTree& tree) {
  Index order = 0;
  for (const Node& node : tree.nodes) order += node.pivots;
  if (!chain_thin_siblings(tree, order) && !stack_outgrows_factor(tree)) return;
  Pattern children = children_of(tree);
  sort_for_low_stack(tree, children);
  tree = renumbered(tree, postorder(children));
}

}  // namespace keel
