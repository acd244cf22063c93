// A first stage of the factorization, for a matrix that is mostly small blocks of variables which
// touch neither each other nor a constraint. The points of a bundle adjustment are such.
//
//     [ E   C  ]      E = L L' is block diagonal,
//     [ C'  K2 ]      B = L^-1 C,  and what remains to be factored is K2 - B'B.
//
// The general code would order every entry and set up a front for every block. This one works on
// whole blocks, and forms B'B as it does the normal matrix of a fit.
#pragma once

#include <optional>

#include "linalg/kkt.hpp"
#include "linalg/rows/normal_matrix.hpp"

namespace keel {

class BlockElimination {
 public:
  // Null unless that would remove most of a large matrix. The arguments must outlive the result.
  static std::unique_ptr<BlockElimination> find(const Pattern& hessian, const Pattern& jacobian);

  // Those of K2 - B'B.
  const Pattern& hessian_pattern() const { return rest_; }
  const Pattern& jacobian_pattern() const { return rest_jacobian_; }

  // kNonconvex proves that K is. After kFailed, as at a singular block, K must be factored whole.
  Inertia eliminate(const KktMatrix& matrix);
  KktMatrix rest(const KktMatrix& matrix) const;

  // A solve with K is forward(), then a solve with the rest from rhs() into solution(), and back().
  void forward(View rhs);
  View rhs() const { return rest_rhs_; }
  Span solution() { return rest_solution_; }
  void back(Span solution);

  double flops() const { return flops_; }
  double nonzeros() const { return coupling_.nonzeros() + length(inverses_); }

 private:
  // Neighbouring variables with the same pattern. `neighbours` has, for each group, the earlier
  // ones that it touches.
  struct Groups {
    explicit Groups(const Pattern& hessian);
    Index count() const { return length(starts) - 1; }
    Index size(Index g) const { return starts[g + 1] - starts[g]; }

    std::vector<Index> starts;
    Pattern neighbours;
  };

  struct Block {
    Index first;
    Index size;
    Index width;        // of its rows of B
    Index later_count;  // of its entries in later_
  };

  // Variables after a block that touch it, and where the block's rows begin in their columns.
  struct Later {
    Index first;
    Index size;
    Index offset;
  };

  BlockElimination(const Pattern& hessian, const Pattern& jacobian, const Groups& groups,
                   const std::vector<char>& chosen);

  static std::vector<char> choose(const Groups& groups, const Pattern& jacobian);
  void list_blocks(const Groups& groups, const std::vector<char>& chosen,
                   std::span<const Index> place);
  void make_rest(std::span<const Index> place);
  Inertia invert(const Block& block, const KktMatrix& matrix, double* inverse) const;
  void gather(const Block& block, const Later* later, View values, double* rows) const;

  const Pattern& hessian_;
  std::vector<Block> blocks_;
  std::vector<Later> later_;
  std::vector<Index> kept_;  // the variables of K2
  RowBlocks coupling_;       // B
  std::optional<NormalMatrix> product_;
  Pattern rest_;
  Pattern rest_jacobian_;
  std::vector<std::pair<Index, Index>> moves_;  // of the entries of K2, from H to the rest
  double flops_ = 0;

  Vector inverses_;  // of each L, as a square by rows
  Vector values_;    // of B
  Vector minus_ones_;
  Vector rest_values_;
  Vector rest_diagonal_;
  Vector eliminated_;  // L^-1 times the right-hand side
  Vector room_;
  Vector rest_rhs_;
  Vector rest_solution_;
};

}  // namespace keel
