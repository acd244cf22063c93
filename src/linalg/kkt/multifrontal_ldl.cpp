#include "linalg/kkt/multifrontal_ldl.hpp"

#include "linalg/blas_memory.hpp"
#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

// Delayed pivots need room beyond the analysis. Each array starts at twice its analysed size, but
// with no more spare entries than this.
constexpr std::size_t kMostSpare = 1 << 16;
constexpr Index kDelayRoom = 32;  // rows of a front

constexpr Index kSpareDelays = 8;     // for one front
constexpr Index kSharedDelays = 256;  // for all children of one front

// Entries of fronts between two looks at the clock. A large front also looks by itself.
constexpr std::size_t kEntriesPerCheck = 1 << 18;

// Rows that stay neighbours in the parent are added with vector instructions, if there are enough
// rows and such runs have at least this mean length.
constexpr Index kLeastRunRows = 24;
constexpr Index kLongRun = 8;

// Sets the end of the run of consecutive places that each row is in. Returns the number of runs.
Index find_runs(std::span<const Index> places, Index* run_ends) {
  Index count = 0;
  for (Index i = length(places) - 1; i >= 0; --i) {
    const bool joined = i + 1 < length(places) && places[i] + 1 == places[i + 1];
    run_ends[i] = joined ? run_ends[i + 1] : i + 1;
    count += joined ? 0 : 1;
  }
  return count;
}

// Of the factor, and of the largest front, which is stored as a square.
double bytes_needed(const AssemblyTree& tree) {
  double entries = 0;
  double largest = 0;
  for (const AssemblyTree::Node& node : tree.nodes) {
    entries += static_cast<double>(Front::factor_entries(node.size, node.pivots));
    largest = std::max<double>(largest, node.size);
  }
  return sizeof(double) * (entries + largest * largest);
}

}  // namespace

MultifrontalLdl::MultifrontalLdl(const ScaledKkt& matrix, AssemblyTree tree, int threads,
                                 FactorControl& control)
    : matrix_(matrix),
      control_(control),
      tree_(std::move(tree)),
      blocks_(tree_.nodes.size()),
      gathered_(matrix.order()),
      has_large_fronts_(std::ranges::any_of(
          tree_.nodes, [](const auto& node) { return node.size > kBlasRows; })) {
  set_threads(threads);
}

void MultifrontalLdl::set_threads(int threads) {
  const std::vector<Index> lane_of = tree_.share_out(threads);
  const Index count = threads == 1 ? 1 : threads + 1;
  std::vector<Lane> lanes;
  lanes.reserve(count);
  needing({"the factor of the KKT matrix", bytes_needed(tree_), kFactorAdvice}, [&] {
    for (Index k = 0; k < count; ++k) reserve(k, lanes.emplace_back(matrix_), lane_of);
  });
  pool_ = threads == 1 ? nullptr : std::make_unique<WorkerPool>(threads);
  lanes_ = std::move(lanes);
  for (std::size_t s = 0; s < blocks_.size(); ++s) blocks_[s] = {.lane = lane_of[s]};
}

void MultifrontalLdl::reserve(Index lane_index, Lane& lane, std::span<const Index> lane_of) const {
  std::size_t values = 0;
  std::size_t rows = 0;
  std::size_t stacked = 0;
  std::size_t most_stacked = 0;
  Index largest = 0;
  const auto contribution = [&](Index s) {
    const Index rest = tree_.nodes[s].size - tree_.nodes[s].pivots;
    return lane_of[s] == lane_index ? Front::triangle(rest) : 0;
  };
  for (Index s = 0; s < length(blocks_); ++s) {
    if (lane_of[s] != lane_index) continue;
    const AssemblyTree::Node& node = tree_.nodes[s];
    values += Front::factor_entries(node.size, node.pivots);
    rows += node.size;
    largest = std::max(largest, node.size);
    for (Index c = node.last_child; c >= 0; c = tree_.nodes[c].previous_sibling) {
      stacked -= contribution(c);
    }
    stacked += contribution(s);
    most_stacked = std::max(most_stacked, stacked);
  }
  const Index delays = std::min(matrix_.order() - largest, kDelayRoom);
  const auto with_room = [delays](std::size_t size) {
    return size + kGroup +
           (delays > 0 ? std::min(size + 2 * Front::triangle(delays), kMostSpare) : 0);
  };
  lane.front.reserve(largest + delays);
  lane.values.reserve(with_room(values));
  lane.rows.reserve(with_room(rows));
  lane.contributions.reserve(with_room(most_stacked));
  lane.places.reserve(matrix_.order());
  lane.child_places.reserve(2 * std::size_t(matrix_.order()));
}

Inertia MultifrontalLdl::factor(const Pivoting& pivoting) {
  control_.count(Kernel::kMultifrontal);
  pivoting_ = pivoting;
  nonconvex_ = false;
  const int threads = pool_ ? length(lanes_) - 1 : 1;
  const bool blas = has_large_fronts_ && blas_has_room(threads);
  if (pool_) pool_->run(threads, [&](int k) { factor_lane(k + 1, {blas, nullptr, &control_}); });
  factor_lane(0, {blas, pool_.get(), &control_});
  if (nonconvex_) return Inertia::kNonconvex;
  for (Index s = 0; s < length(blocks_); ++s) {
    const Block& block = blocks_[s];
    if (tree_.nodes[s].parent < 0 && (block.excess != 0 || block.eliminated < block.size)) {
      return Inertia::kFailed;
    }
  }
  return Inertia::kCorrect;
}

bool MultifrontalLdl::singular() const {
  return std::ranges::any_of(lanes_, [](const Lane& lane) { return lane.null_pivots > 0; });
}

void MultifrontalLdl::factor_lane(Index lane_index, Means means) {
  Lane& lane = lanes_[lane_index];
  lane.values.shrink(0);
  lane.rows.shrink(0);
  lane.contributions.shrink(0);
  lane.null_pivots = 0;
  std::size_t entries = 0;
  for (Index s = 0; s < length(blocks_) && !nonconvex_.load(std::memory_order_relaxed); ++s) {
    Block& block = blocks_[s];
    if (block.lane != lane_index) continue;
    entries += Front::triangle(tree_.nodes[s].size);
    if (entries > kEntriesPerCheck) {
      entries = 0;
      control_.check_interrupt();
    }
    const Index candidates = gather_rows(s, lane);
    assemble(s, lane);
    lane.front.eliminate(candidates, most_delayed(tree_.nodes[s]), pivoting_, means);
    store(block, lane);
    if (proves_nonconvex(block, lane)) nonconvex_ = true;
  }
}

// A nonsingular A never needs more rows delayed than the front has left to pair them with. Beyond
// that they are dependent, and would pile up into a dense matrix; so would those of many siblings.
Index MultifrontalLdl::most_delayed(const AssemblyTree::Node& node) const {
  if (!pivoting_.delays || node.parent < 0) return 0;
  const AssemblyTree::Node& parent = tree_.nodes[node.parent];
  return std::min(node.size - node.pivots + kSpareDelays,
                  (2 * parent.size + kSharedDelays) / parent.children);
}

// Rows that the children delayed come first, so that each child's rows keep their order in the
// parent. Returns how many rows may be eliminated.
Index MultifrontalLdl::gather_rows(Index s, Lane& lane) {
  const AssemblyTree::Node& node = tree_.nodes[s];
  Block& block = blocks_[s];
  block.rows = lane.rows.size();
  for (Index c = node.last_child; c >= 0; c = tree_.nodes[c].previous_sibling) {
    const Block& child = blocks_[c];
    const Index candidates = child.size - (tree_.nodes[c].size - tree_.nodes[c].pivots);
    Index* delayed = lane.rows.grow(candidates - child.eliminated);
    std::copy_n(&rows_of(child)[child.eliminated], candidates - child.eliminated, delayed);
  }
  std::ranges::copy(tree_.rows_of(node), lane.rows.grow(node.size));
  const std::span<Index> rows(lane.rows.data() + block.rows, lane.rows.size() - block.rows);
  block.size = length(rows);
  for (Index i = 0; i < block.size; ++i) lane.places[rows[i]] = i;
  lane.front.start(rows);
  return block.size - (node.size - node.pivots);
}

void MultifrontalLdl::assemble(Index s, Lane& lane) {
  const AssemblyTree::Node& node = tree_.nodes[s];
  const Pattern& lower = matrix_.lower();
  for (const Index j : tree_.rows_of(node).first(node.pivots)) {
    double* column = lane.front.column(lane.places[j]);
    column[lane.places[j]] = matrix_.shifted_diagonal(j, pivoting_.shift);
    for (Index p = lower.starts[j]; p < lower.starts[j + 1]; ++p) {
      column[lane.places[lower.indices[p]]] = matrix_.values()[p];
    }
  }
  Block& block = blocks_[s];
  block.excess = block.doubtful = 0;
  for (Index c = node.last_child; c >= 0; c = tree_.nodes[c].previous_sibling) {
    const Block& child = blocks_[c];
    add_contribution(child, lane);
    block.excess += child.excess;
    block.doubtful += child.doubtful;
    if (child.lane == block.lane) lane.contributions.shrink(child.contribution);
  }
}

void MultifrontalLdl::add_contribution(const Block& child, Lane& lane) {
  const std::span<const Index> rows = rows_of(child).subspan(child.eliminated);
  const Index size = length(rows);
  Index* places = lane.child_places.data();
  for (Index i = 0; i < size; ++i) places[i] = lane.places[rows[i]];
  const double* entry = lanes_[child.lane].contributions.data() + child.contribution;
  Index* run_ends = places + size;
  if (size >= kLeastRunRows && kLongRun * find_runs({places, rows.size()}, run_ends) <= size) {
    add_triangle(entry, {places, rows.size()}, run_ends, lane.front.stride(), lane.front.column(0));
    return;
  }
  for (Index j = 0; j < size; ++j) {
    double* column = lane.front.column(places[j]);
    for (Index i = j; i < size; ++i) column[places[i]] += *entry++;
  }
}

void MultifrontalLdl::store(Block& block, Lane& lane) {
  block.eliminated = lane.front.eliminated();
  lane.null_pivots += lane.front.null_pivots();
  block.values = lane.values.size();
  lane.front.store_factor(lane.values);
  block.contribution = lane.contributions.size();
  lane.front.store_complement(lane.contributions);
}

// Each constraint outside the subtree that it does not touch adds a negative eigenvalue of its
// own, so only those left in this front can account for an excess.
bool MultifrontalLdl::proves_nonconvex(Block& block, const Lane& lane) const {
  const auto constraints = [this](std::span<const Index> rows) {
    return static_cast<Index>(
        std::ranges::count_if(rows, [this](Index i) { return matrix_.is_constraint(i); }));
  };
  const std::span<const Index> rows = rows_of(block);
  block.excess += lane.front.negative_pivots() - constraints(rows.first(block.eliminated));
  block.doubtful += lane.front.doubtful_pivots();
  const Index certain = block.excess - block.doubtful;
  return certain > 0 && certain > constraints(rows.subspan(block.eliminated));
}

void MultifrontalLdl::solve(Span v) {
  double* x = gathered_.data();
  for (const Block& block : blocks_) {
    if (block.eliminated == 0) continue;
    const std::span<const Index> rows = rows_of(block);
    const double* inverse = values_of(block);
    for (Index i = 0; i < block.size; ++i) x[i] = v[rows[i]];
    forward_substitute(inverse + 2 * std::size_t(block.eliminated), block.eliminated,
                       {x, rows.size()});
    double from_above = 0;
    for (Index k = 0; k < block.eliminated; ++k, inverse += 2) {
      const double from_below = k + 1 < block.eliminated ? inverse[1] * x[k + 1] : 0;
      v[rows[k]] = from_above + inverse[0] * x[k] + from_below;
      from_above = inverse[1] * x[k];
    }
    for (Index i = block.eliminated; i < block.size; ++i) v[rows[i]] = x[i];
  }
  for (auto block = blocks_.rbegin(); block != blocks_.rend(); ++block) {
    if (block->eliminated == 0) continue;
    const std::span<const Index> rows = rows_of(*block);
    for (Index i = 0; i < block->size; ++i) x[i] = v[rows[i]];
    back_substitute(values_of(*block) + 2 * std::size_t(block->eliminated), block->eliminated,
                    {x, rows.size()});
    for (Index k = 0; k < block->eliminated; ++k) v[rows[k]] = x[k];
  }
}

}  // namespace keel
