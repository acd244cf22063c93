// Every kind of pair is brought to one form: two bounds on variables, of which at least one holds.
// A row that takes part becomes an equation with slacks.
#pragma once

#include <array>

#include "expression/rewriting/products.hpp"
#include "model/problem.hpp"

namespace keel::pairs {

// A bound of a variable of the derived problem. Its *gap* is the distance from that bound.
struct Side {
  Index variable = 0;
  bool upper = false;

  double sign() const { return upper ? -1 : 1; }  // the derivative of the gap
  bool operator==(const Side&) const = default;
};

using Pair = std::array<Side, 2>;

// An added variable s >= 0, which enters its row as -sign * s.
struct Slack {
  Index row = 0;
  double sign = 1;

  bool operator==(const Slack&) const = default;
};

// A term coefficient * a * b of a constraint that the user wrote in place of pairs.
struct Product {
  Index row = 0;
  Index pair = 0;
  double coefficient = 0;

  bool operator==(const Product&) const = default;
};

struct Layout {
  // Reads the pairs and the bounds. It allocates nothing once it has held as much. Throws an Error
  // for a pair whose bounds give it no meaning.
  void read(const Problem& problem, const expression::ProductRows* candidates);

  bool operator==(const Layout&) const = default;

  std::vector<Pair> pairs;
  std::vector<Slack> slacks;
  std::vector<Product> products;  // by row
  std::vector<Index> split;       // added row k is x[split[k]], which is free, and its slacks
  std::vector<Index> equations;   // rows that complement a free variable

 private:
  void add_declared(const Problem& problem, Index j, Index i);
  void add_products(const Problem& problem, const expression::ProductRow& row);
  Side add_slack(const Problem& problem, Index row, double sign);
  Side side_of_row(const Problem& problem, Index i, bool upper);

  std::vector<Index> slack_of_;  // by row: the slack of an inequality, or -1
  std::vector<char> declared_;   // by row: whether it is in a declared pair
};

}  // namespace keel::pairs
