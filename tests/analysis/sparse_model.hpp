// Problems of any size, written as lists of coefficients.
#pragma once

#include <gtest/gtest.h>

#include "analysis/tableau.hpp"
#include "problems/harness.hpp"
#include "support/contains.hpp"
#include "support/random.hpp"

namespace keel::test {

// The sum of weight * (x + bend * x^2 / 2) over its terms, between two bounds.
struct Row {
  Combination terms;
  double lower = 0;
  double upper = 0;
  double bend = 0;

  double value(const double* x) const;
};

// The terms of a + weight * b, with the bounds that follow from theirs. The weight is positive.
Row row_sum(const Row& a, double weight, const Row& b);

// f = q'x + the sum of the squared residuals over 2. A residual is a Row minus its lower bound.
struct SparseModel {
  explicit SparseModel(Index n) : q(n), lower(n, -kInfinity), upper(n, kInfinity) {}

  // Adds the residual x_j - target_j for each variable.
  void track(View target);

  TestProblem problem() const;

  Vector q;
  Vector lower;
  Vector upper;
  std::vector<Row> residuals;  // linear
  std::vector<Row> rows;
};

// A few terms among n variables, with weights from 1/2 to 3/2 in size.
Combination random_terms(Random& random, Index n, Index count);

// n independent equations in n variables, each of which is in three of them, so that no row is
// independent by its pattern alone. x = 1 solves them.
SparseModel ring_of_equations(Index n, int seed);

}  // namespace keel::test
