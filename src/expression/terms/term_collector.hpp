// Splits expressions into terms, and sorts the terms into groups.
#pragma once

#include <span>
#include <vector>

#include "expression/hash_index.hpp"
#include "expression/terms/term_model.hpp"

namespace keel::expression {

// A node of an expression in prefix order: its operands follow it.
struct Node {
  Op op;
  bool absorbed = false;   // a constant that the collector has made part of a coefficient or token
  bool is_factor = false;  // the collector may move this node's constant factors out of its term
  Index size = 1;          // of the subtree, in nodes
  Index variables = 0;     // how many of those are variables
  Index index = 0;         // of a variable, a function or a parameter's node; the count of a sum
  double value = 0;        // of a constant; in other nodes the collector keeps a coefficient here
};

class TermCollector {
 public:
  explicit TermCollector(TermModel& model) : model_(model) {}

  // Appends the summands of factor * expression, and returns its constant part. Overwrites the
  // nodes.
  double split(std::span<Node> expression, double factor, std::vector<Summand>& summands);

  // Returns the variable that stands for `expression`. Overwrites the nodes.
  Index add_intermediate(std::span<Node> expression);

 private:
  Summand add_term(std::span<Node> term, double coefficient);
  void describe_slot(const Node& node);
  void describe(Node& node, double& coefficient);
  void describe_call(std::span<const Node> call);
  Index input_number(Index variable);
  Index find_group();
  Index find_shape();
  Index find_term(Index group);
  Index level_of(Index variable) const;

  TermModel& model_;
  HashIndex shape_index_;
  HashIndex group_index_;
  std::vector<HashIndex> term_indices_;

  // The term being added.
  std::vector<Token> tokens_;
  std::vector<Index> inputs_;
  std::vector<double> slots_;
};

}  // namespace keel::expression
