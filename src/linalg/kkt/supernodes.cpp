#include "linalg/kkt/supernodes.hpp"

#include <new>
#include <numeric>
#include <utility>

namespace keel {
namespace {

using Indices = std::vector<Index>;
constexpr Index kNone = -1;

// A supernode joins its parent if together they have at most `pivots` pivots, and less than
// `zeros` of their entries are padding (Ashcraft and Grimes 1989). These are CHOLMOD's defaults.
struct Relaxation {
  Index pivots;
  double zeros;
};
constexpr Relaxation kRelaxations[] = {
    {16, 0.8}, {48, 0.1}, {std::numeric_limits<Index>::max(), 0.05}};
constexpr Index kTinyPivots = 4;  // these always join, and their padding is not counted

std::span<const Index> column(const Pattern& pattern, Index j) {
  return std::span(pattern.indices)
      .subspan(pattern.starts[j], pattern.starts[j + 1] - pattern.starts[j]);
}

Pattern transposed(const Pattern& pattern) {
  Indices source;
  return transpose(pattern, source);
}

// The parent of each column (Liu 1986). `shortcut` leads towards the root of the forest so far.
Indices elimination_tree(const Pattern& upper) {
  Indices parents(upper.columns, kNone);
  Indices shortcut(upper.columns, kNone);
  for (Index k = 0; k < upper.columns; ++k) {
    for (Index j : column(upper, k)) {
      while (shortcut[j] != kNone && shortcut[j] != k) j = std::exchange(shortcut[j], k);
      if (std::exchange(shortcut[j], k) == kNone) parents[j] = k;
    }
  }
  return parents;
}

// The place of each column in a postorder that takes siblings as they come in `sequence`.
Indices postorder_places(const Indices& parents, const Indices& sequence) {
  const Index n = length(parents);
  Indices sizes(n, 1);
  for (Index j = 0; j < n; ++j) {
    if (parents[j] != kNone) sizes[parents[j]] += sizes[j];
  }
  // First, where each subtree begins within its parent's. Roots keep their order.
  Indices places(n);
  Indices taken(n);
  for (const Index j : sequence) {
    if (parents[j] == kNone) continue;
    places[j] = std::exchange(taken[parents[j]], taken[parents[j]] + sizes[j]);
  }
  for (Index j = n - 1, end = n; j >= 0; --j) {
    places[j] += parents[j] == kNone ? (end -= sizes[j]) : places[parents[j]];
  }
  for (Index j = 0; j < n; ++j) places[j] += sizes[j] - 1;
  return places;
}

Indices inverse(const Indices& permutation) {
  Indices result(permutation.size());
  for (Index k = 0; k < length(permutation); ++k) result[permutation[k]] = k;
  return result;
}

Indices identity(Index size) {
  Indices result(size);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

// The length of each column of the factor (Gilbert, Ng and Peyton 1994). Row i of the factor is the
// union of the paths from its entries in the matrix up to i. In postorder, each such entry gets a
// weight of 1, and the common ancestor with the entry before it -1. So the weights in the subtree
// of j sum to 1 if j is on those paths, and to 0 if not.
Indices column_counts(const Pattern& lower, const Indices& parents) {
  const Index n = lower.columns;
  Indices counts(n);
  Indices previous(n, kNone);    // in each row
  Indices merged = identity(n);  // a finished column is merged with its parent
  const auto common_ancestor = [&](Index j) {
    while (merged[j] != j) j = merged[j] = merged[merged[j]];
    return j;
  };
  for (const Index j : inverse(postorder_places(parents, identity(n)))) {
    for (const Index i : column(lower, j)) {
      ++counts[j];
      if (previous[i] != kNone) --counts[common_ancestor(previous[i])];
      previous[i] = j;
    }
    if (previous[j] == kNone) ++counts[j];  // the diagonal is on no other path
    if (parents[j] == kNone) continue;
    --counts[parents[j]];  // row j ends at j
    merged[j] = parents[j];
  }
  for (Index j = 0; j < n; ++j) {
    if (parents[j] != kNone) counts[parents[j]] += counts[j];
  }
  return counts;
}

// The columns by increasing count, with ties in their order.
Indices by_count(const Indices& counts) {
  Indices next(counts.size() + 2);
  for (const Index count : counts) ++next[count + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Indices sorted(counts.size());
  for (Index j = 0; j < length(counts); ++j) sorted[next[counts[j]]++] = j;
  return sorted;
}

// The elimination tree in a postorder where the longest child comes just before its parent.
struct Columns {
  Columns(const Pattern& lower, const Pattern& upper)
      : parents(lower.columns), counts(lower.columns) {
    const Indices given_parents = elimination_tree(upper);
    const Indices given_counts = column_counts(lower, given_parents);
    places = postorder_places(given_parents, by_count(given_counts));
    for (Index j = 0; j < lower.columns; ++j) {
      parents[places[j]] = given_parents[j] == kNone ? kNone : places[given_parents[j]];
      counts[places[j]] = given_counts[j];
    }
  }

  Indices places;  // of each given column
  Indices parents;
  Indices counts;
};

struct Run {
  Index first;
  Index pivots;
  Index size;  // the length of its first column, with padding
  double zeros = 0;

  // Takes in the run just before it, a child, if that adds few zeros.
  bool absorb(const Run& child) {
    Run both{child.first, pivots + child.pivots, size + child.pivots, zeros};
    const double added = 1.0 * child.pivots * (both.size - child.size);
    if (both.pivots > kTinyPivots && added > 0) {
      both.zeros += added;
      const double entries = both.pivots * (both.size - (both.pivots - 1) / 2.0);
      const auto allows = [&](const Relaxation& limit) {
        return both.pivots <= limit.pivots && both.zeros / entries < limit.zeros;
      };
      if (std::ranges::none_of(kRelaxations, allows)) return false;
    }
    *this = both;
    return true;
  }
};

// Chains of only children with nested columns, which are then joined from the root down.
std::vector<Run> find_runs(const Columns& columns) {
  const auto& [places, parents, counts] = columns;
  Indices children(parents.size());
  for (const Index parent : parents) {
    if (parent != kNone) ++children[parent];
  }
  std::vector<Run> runs;
  for (Index last = length(parents) - 1; last >= 0;) {
    Index first = last;
    while (children[first] == 1 && counts[first - 1] == counts[first] + 1) --first;
    const Run run{first, last - first + 1, counts[first]};
    const bool is_child = parents[last] != kNone && parents[last] <= last + runs.back().pivots;
    if (!is_child || !runs.back().absorb(run)) runs.push_back(run);
    last = first - 1;
  }
  std::ranges::reverse(runs);
  return runs;
}

}  // namespace

Supernodes find_supernodes(const Pattern& lower) {
  const Pattern upper = transposed(lower);
  const Columns columns(lower, upper);
  const std::vector<Run> runs = find_runs(columns);
  Supernodes result;
  result.order = inverse(columns.places);
  AssemblyTree& tree = result.tree;

  tree.nodes.resize(runs.size());
  Indices owners(lower.columns);
  std::int64_t total = 0;
  for (Index s = 0; s < length(runs); ++s) {
    std::fill_n(owners.begin() + runs[s].first, runs[s].pivots, s);
    tree.nodes[s].first_row = static_cast<Index>(total);
    tree.nodes[s].pivots = runs[s].pivots;
    total += runs[s].size;
    if (total > std::numeric_limits<Index>::max()) throw std::bad_alloc();
  }
  for (Index s = 0; s < length(runs); ++s) {
    const Index parent = columns.parents[runs[s].first + runs[s].pivots - 1];
    if (parent != kNone) tree.attach(s, owners[parent]);
  }

  // Row k belongs to its own front, and to those on the way there from each of its entries.
  tree.rows.resize(total);
  Indices last_row(runs.size(), kNone);
  for (Index k = 0; k < lower.columns; ++k) {
    const auto add_to = [&](Index s) {
      if (std::exchange(last_row[s], k) == k) return false;
      tree.rows[tree.nodes[s].first_row + tree.nodes[s].size++] = k;
      return true;
    };
    add_to(owners[k]);
    for (const Index j : column(upper, result.order[k])) {
      for (Index s = owners[columns.places[j]]; add_to(s);) s = tree.nodes[s].parent;
    }
  }
  return result;
}

}  // namespace keel
