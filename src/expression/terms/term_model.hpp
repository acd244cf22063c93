// The functions of a model, each as a weighted sum of variables and of small nonlinear terms.
//
// A *term* is an expression in a few variables. Its *shape* is that expression with the variables
// and constants left open: 3 sin(x1 - 2) and 5 sin(x7 - 4) are multiples of two terms of the shape
// sin(input - slot). Terms of one shape are evaluated together.
//
// An *intermediate* is a variable that stands for a function: a large node that has several users,
// or a part of an expression too large for one term. Variable n + k is intermediate k, and depends
// only on variables before it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "expression/index.hpp"
#include "expression/operation.hpp"

namespace keel::expression {

// One node of a shape. `argument` is the number of the input for kVariable, of operands for kSum,
// of the function for kCall, and the exponent for kIntegerPower.
struct Token {
  Op op;
  Index argument = 0;

  bool operator==(const Token&) const = default;
};

struct Shape {
  std::vector<Token> tokens;  // in prefix order
  Index inputs = 0;
  Index slots = 0;  // the tokens kSlot and kParameter

  bool is_call() const { return tokens[0].op == Op::kCall; }
};

// Distinct terms of one shape and one level. The level of a variable of the model is 0; that of a
// term is the highest among its inputs; that of an intermediate is one more than any of its parts.
struct Group {
  Index shape = 0;
  Index level = 0;
  Index count = 0;
  std::vector<Index> inputs;  // term after term
  std::vector<double> slots;  // likewise; for a parameter, the number of its node in the graph
};

// A multiple of term `index` of a group or, with no group, of variable `index`.
struct Summand {
  Index group;
  Index index;
  double coefficient;

  bool is_term() const { return group != kNone; }
};

// A list of functions, each a constant plus summands.
struct Sums {
  struct Sum {
    Range range;
    double constant = 0;
  };

  std::vector<Sum> sums;
  std::vector<Summand> summands;

  Index size() const { return static_cast<Index>(sums.size()); }
  std::span<const Summand> operator[](Index k) const {
    return {summands.data() + sums[k].range.begin, summands.data() + sums[k].range.end};
  }
};

struct TermModel {
  Index n = 0;
  Index m = 0;

  Sums rows;  // row i < m is a constraint, and row m the objective
  Sums intermediates;
  std::vector<Index> levels;  // of the intermediates
  std::vector<Shape> shapes;
  std::vector<Group> groups;

  Index variable_count() const { return n + intermediates.size(); }

  // The functions are numbered with the intermediates first, then the rows.
  Index function_count() const { return intermediates.size() + m + 1; }
  std::span<const Summand> summands(Index function) const {
    const Index row = function - intermediates.size();
    return row < 0 ? intermediates[function] : rows[row];
  }

  // Whether it is a multiple of one of the model's own variables.
  bool is_variable(const Summand& summand) const { return !summand.is_term() && summand.index < n; }

  std::span<const Index> inputs(const Summand& summand) const {
    if (!summand.is_term()) return {&summand.index, 1};
    const Group& group = groups[summand.group];
    const std::size_t count = shapes[group.shape].inputs;
    return {group.inputs.data() + count * summand.index, count};
  }
};

}  // namespace keel::expression
