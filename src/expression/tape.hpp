// Some nodes of a graph and all that they reach, evaluated one at a time. This is slower than the
// evaluator of terms, but needs no preparation, and gives the value of every node.
#pragma once

#include <span>
#include <vector>

#include "expression/graph.hpp"

namespace keel::expression {

// A *step* is a node on the tape. The steps are in the order of the graph.
class Tape {
 public:
  // Takes time for the nodes that the roots reach, not for the whole graph, which must outlive it.
  Tape(const Graph& graph, std::span<const Index> roots);

  // x is not read if no root has a variable. Allocates only for calls of the user's functions.
  void evaluate(const double* x);

  const Graph& graph() const { return graph_; }
  Index size() const { return static_cast<Index>(nodes_.size()); }
  Index node(Index step) const { return nodes_[step]; }
  Op op(Index step) const { return graph_.op(nodes_[step]); }
  double value(Index step) const { return values_[step]; }

  // The step of each root.
  const std::vector<Index>& roots() const { return roots_; }

  // The step of a node, or kNone.
  Index find(Index node) const;

  // An *edge* leads from a step to one of its operands.
  Range edges(Index step) const { return {starts_[step], starts_[step + 1]}; }
  Index operand(Index edge) const { return operands_[edge]; }
  Index edge_count() const { return starts_.back(); }

  // The function of a step that is a call, run at the values of its operands.
  FunctionCall call(Index step, int order) const;

 private:
  double compute(Index step, const double* x) const;

  const Graph& graph_;
  std::vector<Index> nodes_;
  std::vector<Index> starts_;
  std::vector<Index> operands_;
  std::vector<Index> roots_;
  std::vector<double> values_;
};

}  // namespace keel::expression
