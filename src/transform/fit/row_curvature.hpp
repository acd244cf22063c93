// The Hessian of u'r, by differences of the Jacobian of r.
//
// Variables that share no row move together. Each row then sees one of its variables move, and its
// gradient changes by one column of its own Hessian. So the number of Jacobians is about the
// number of entries in a row, however many variables there are.
#pragma once

#include "model/row_function.hpp"

namespace keel {

// `steps` has the length of a difference for each variable, and 0 for one that must not move. No
// probe leaves the bounds. The functions return false where r is undefined at a probe, and add
// nothing if r is noisy, since second differences would show only that.
class RowCurvature {
 public:
  // Of a row with more than `widest` entries only the diagonal is estimated. That is exact if the
  // row is a sum of functions of one variable each.
  RowCurvature(RowFunction& function, const Bounds& bounds, Index widest);

  // The Jacobians that add() takes.
  Index cost();

  // Adds the matrix to `out`. The pattern `upper` must hold the pairs of the rows that are not
  // wide.
  bool add(View x, View u, View steps, const Pattern& upper, Span out);

  // Adds its product with v, given gradient = A'u at x. Takes one Jacobian, or two beside a bound.
  bool add_product(View x, View u, View gradient, View v, View steps, Span out);

 private:
  void colour_columns();
  double stretch() const;
  double move_inside(View x, Index j, double step) const;
  bool add_columns(View x, View u, View steps, const Pattern& upper, Span out);
  void add_column(const RowBlocks::Block& block, Index place, double move, View u, View steps,
                  const Pattern& upper, Span out);
  bool add_diagonal(View x, View u, View steps, const Pattern& upper, Span out);
  void wide_gradient(View u, Span out);

  RowFunction& function_;
  const Bounds& bounds_;
  Index widest_;
  Index colours_ = -1;  // until they are first needed
  bool has_wide_rows_ = false;
  std::vector<Index> colour_of_;
  Vector gradients_;  // of u'r at x, block by block
  Vector probe_;
  Vector change_;
  Vector before_;
};

}  // namespace keel
