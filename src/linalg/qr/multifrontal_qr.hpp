// A E = Q R by Householder reflections in dense fronts (Matstoms 1994, Davis 2011), for a matrix of
// any shape and rank. E is COLAMD's order, and Q is not kept.
#pragma once

#include "linalg/kkt/assembly_tree.hpp"
#include "linalg/qr.hpp"
#include "linalg/qr/staircase.hpp"

namespace keel {

class MultifrontalQr {
 public:
  // Orders and analyses. `control` must outlive the factor.
  explicit MultifrontalQr(const Pattern& pattern,
                          const FactorControl& control = FactorControl::none());

  // The work of factor(), if no column depends on others.
  double flops() const;
  double nonzeros() const;  // at most, in R

  // A column within `tolerance` of the span of the earlier ones gets no row of R.
  void factor(View values, double tolerance);

  // v = (A'A)^-1 v. Gives NaN if a column has no row.
  void solve_semi_normal(Span v);

  RankRevealingQr by_columns() const;

 private:
  using Node = AssemblyTree::Node;

  // Rows of a front that are left for its parent, each from its first entry to the front's end.
  struct Remainder {
    std::vector<Index> firsts;  // as columns of that front
    Vector values;
  };

  // These call visit(columns, values) for a row of R, from its diagonal on, if that row exists.
  template <class Visit>
  void visit_row(const Node& node, Index pivot, Visit visit) const;
  template <class Visit>
  void for_each_row(Visit visit) const;

  std::vector<Index> count_own_rows(const Node& node) const;
  void assemble(const Node& node, View values, std::vector<Remainder>& remainders);
  Remainder eliminate(const Node& node, double tolerance);

  const FactorControl& control_;

  // Below, columns count in the order of elimination.
  std::vector<Index> order_;   // the column of A for each
  AssemblyTree tree_;          // its `rows` are the columns of each front
  Pattern rows_;               // column i holds the columns of row i of A
  std::vector<Index> source_;  // where each of those entries is in A
  Pattern starting_;           // column k holds the rows of A whose first entry is in column k

  std::vector<std::int64_t> row_starts_;  // in `r_`, or -1 for a column that has no row
  Vector r_;
  Staircase front_;
  std::vector<Index> places_;  // of the columns in the present front
  Vector work_;
};

}  // namespace keel
