// P A P' = L D L' by the multifrontal method (Duff and Reid 1983), with 1 by 1 and 2 by 2 pivots.
// A row that has no stable pivot in its front can be delayed to the parent.
#pragma once

#include <atomic>

#include "linalg/kkt/assembly_tree.hpp"
#include "linalg/kkt/front.hpp"
#include "linalg/kkt/worker_pool.hpp"

namespace keel {

class MultifrontalLdl {
 public:
  MultifrontalLdl(const ScaledKkt& matrix, AssemblyTree tree, int threads, FactorControl& control);

  // The factor does not depend on the number of threads. Discards the present one.
  void set_threads(int threads);

  // kFailed means that the pivots leave the inertia open.
  Inertia factor(const Pivoting& pivoting);
  void solve(Span v);

  // Whether the last factorization found A singular.
  bool singular() const;

 private:
  // Where a front's results are, in the arrays of its lane.
  struct Block {
    std::size_t values = 0;        // the inverse of D, then L packed
    std::size_t rows = 0;          // in pivot order
    std::size_t contribution = 0;  // the Schur complement's lower triangle, packed
    Index lane = 0;
    Index size = 0;
    Index eliminated = 0;
    Index excess = 0;    // negative pivots less constraints eliminated, over the subtree
    Index doubtful = 0;  // of those pivots
  };

  // The memory of fronts that are factored one after another.
  struct Lane {
    explicit Lane(const ScaledKkt& matrix) : front(matrix) {}

    Front front;
    Stack<double> values;
    Stack<Index> rows;
    Stack<double> contributions;
    Buffer<Index> places;  // in the present front, by row of A
    Buffer<Index> child_places;
    Index null_pivots = 0;
  };

  void reserve(Index lane_index, Lane& lane, std::span<const Index> lane_of) const;
  void factor_lane(Index lane_index, Means means);
  Index most_delayed(const AssemblyTree::Node& node) const;
  Index gather_rows(Index s, Lane& lane);
  void assemble(Index s, Lane& lane);
  void add_contribution(const Block& child, Lane& lane);
  void store(Block& block, Lane& lane);
  bool proves_nonconvex(Block& block, const Lane& lane) const;

  std::span<const Index> rows_of(const Block& block) const {
    return {lanes_[block.lane].rows.data() + block.rows, std::size_t(block.size)};
  }
  const double* values_of(const Block& block) const {
    return lanes_[block.lane].values.data() + block.values;
  }

  const ScaledKkt& matrix_;
  FactorControl& control_;
  AssemblyTree tree_;
  std::vector<Block> blocks_;
  std::vector<Lane> lanes_;
  std::unique_ptr<WorkerPool> pool_;
  Buffer<double> gathered_;
  bool has_large_fronts_;
  Pivoting pivoting_{};
  std::atomic<bool> nonconvex_ = false;
};

}  // namespace keel
