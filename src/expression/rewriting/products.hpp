// Finds the constraints that may be complementary pairs written by hand: sums of products, each of
// whose factors vanishes at one value of a variable or of another constraint. Whether those values
// are bounds is for the caller to see, since bounds change between solves.
#pragma once

#include "expression/graph.hpp"

namespace keel::expression {

// slope * (v - zero), where v is a variable or a constraint.
struct Reading {
  bool of_row = false;
  Index index = 0;
  double slope = 0;
  double zero = 0;
  double size = 0;  // of the numbers that `zero` was computed from
};

struct ProductRow {
  // coefficient * a * b. Each factor can be read in one way or more.
  struct Term {
    double coefficient = 0;
    std::array<std::vector<Reading>, 2> factors;
  };

  Index row = 0;
  double constant = 0;
  std::vector<Term> terms;
};

struct ProductRows {
  std::vector<ProductRow> rows;
};

ProductRows find_product_rows(const Formulas& formulas);

}  // namespace keel::expression
