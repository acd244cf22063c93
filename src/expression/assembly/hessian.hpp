// The Hessian of the Lagrangian, from the Hessians of the terms.
//
// Those add up to a symmetric matrix W in the variables and the intermediates. The intermediates
// are then eliminated from the last to the first, as in the edge pushing of Gower and Mello (2012).
// With p the partial derivatives of intermediate k, and w the rest of its column,
//
//     W += p w' + w p' + W[k, k] p p'.
//
// Each column of the upper triangle collects what it is owed in its turn. That takes memory for the
// nonzeros of W, and none for each product.
#pragma once

#include <vector>

#include "expression/assembly/index_set.hpp"
#include "expression/assembly/partials.hpp"
#include "linalg/sparse.hpp"

namespace keel::expression {

class Hessian {
 public:
  // Writes the pattern of the upper triangle. Throws TooLarge if that is too large.
  Hessian(const TermModel& model, TermStore& store, const Partials& partials, Workers& workers,
          Pattern& pattern);

  // After the partials have been updated.
  void evaluate(double objective_weight, const double* y, double* values);

 private:
  // What the elimination of one intermediate k adds to one column c. Each member but the first is a
  // place in the partials or in W, or kNone.
  struct Update {
    Index intermediate;
    Index partial;       // p[c]
    Index mixed;         // W[c, k]
    Index partials_end;  // of the entries of p up to c
    Index column_end;    // of the entries of w up to c
  };

  struct Column {
    Range entries;
    Range updates;
    Index diagonal = kNone;  // its place, in an intermediate's column
  };

  class Planner;

  void assemble(double objective_weight, const double* y, double* values);
  void spread_multipliers();
  void update_column(const Column& column, double* values, std::vector<double>& sums) const;

  TermStore& store_;
  const Partials& partials_;
  Workers& workers_;
  Index n_;
  Index m_;
  Index count_;  // of intermediates

  SparseMap weights_;  // of the terms, from the multipliers of the functions that use them

  // W before any elimination. Its entries are numbered with those of the intermediates' columns
  // first, which are kept here; the others are the result.
  SparseMap to_intermediate_columns_;
  SparseMap to_result_;
  std::vector<double> intermediate_values_;
  Index result_size_ = 0;

  // These are empty if the model has no intermediates.
  std::vector<Column> columns_;
  std::vector<Index> rows_;
  std::vector<Update> updates_;
  std::vector<std::vector<double>> sums_;  // by worker; all zero between columns

  // The Hessian of a quadratic objective with intermediates, as in a dense least-squares problem,
  // is kept: eliminating them again would cost far more than its nonzeros. Otherwise this is empty.
  std::vector<double> objective_hessian_;
  bool knows_objective_hessian_ = false;
};

}  // namespace keel::expression
