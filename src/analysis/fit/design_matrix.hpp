// The linear problem that a fit's statistics come from: the stacked matrix
//
//     M = [    J    ] S,
//         [ W^1/2 A ]
//
// with J the active constraints, each scaled to unit length, and S the scales that give each column
// of W^1/2 A unit length. A variable that a bound holds has a scale of zero.
#pragma once

#include "analysis/fit/fitted_point.hpp"
#include "analysis/outcome.hpp"
#include "model/user_model.hpp"

namespace keel {

// A sparse matrix that is built entry by entry.
struct Triplets {
  void add(Index row, Index column, double value);

  // Sets the last two members.
  void compress(Index rows, Index columns);

  std::vector<Index> row_of;
  std::vector<Index> column_of;
  Vector entries;
  Pattern pattern;
  Vector values;
};

struct DesignMatrix {
  // `model` is that of the objective and the constraints. Throws an Error where it is undefined.
  DesignMatrix(const Problem& problem, UserModel& model, const Outcome& outcome,
               const FittedPoint& fit, const FactorControl& control);

  Vector scales;
  Index active_rows = 0;
  Triplets constraints;  // the transpose of J S

  // M. A tall block of A has been replaced by its triangular factor.
  Triplets stacked;
};

}  // namespace keel
