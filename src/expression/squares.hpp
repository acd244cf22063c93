// Finds the squares in a sum.
#pragma once

#include "expression/graph.hpp"

namespace keel::expression {

struct Multiple {
  Index node;
  double coefficient;
};

// The sum of coefficient * node^2 over `squares`, plus that of coefficient * node over `others`.
struct SumOfSquares {
  std::vector<Multiple> squares;  // with positive coefficients, of nodes that are not constant
  std::vector<Index> squared;     // for each of those: the node that is its square
  std::vector<Multiple> others;
};

// Follows sums and constant multiples down from the root. Takes time linear in the graph's size.
SumOfSquares split_squares(const Graph& graph, Index root);

// For each square: its number of variables if that is above `least`, and else at most `least`.
// Counting stops once it has cost a few passes over the graph, and the rest then get 0.
std::vector<Index> count_variables(const Graph& graph, std::span<const Multiple> squares,
                                   Index least);

}  // namespace keel::expression
