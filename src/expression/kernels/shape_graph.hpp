// The expression of one shape and its derivatives, as a graph in which equal nodes are one node.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "expression/hash_index.hpp"
#include "expression/terms/term_model.hpp"

namespace keel::expression {

// factor * node. Keeping the factor outside lets results that differ only in it, as those for x and
// y in sin(x - y) do, share a node. A factor of 0 means zero by structure.
struct Scaled {
  double factor = 0;
  Index node = 0;

  bool is_zero() const { return factor == 0; }
};

class ShapeGraph {
 public:
  // Its operands come before it in the graph.
  struct Node {
    Op op;
    std::array<Index, 3> operands = {kNone, kNone, kNone};
    double value = 0;          // of a constant; the number of an input or a slot
    std::uint64_t inputs = 0;  // bit k is set if the derivative by input k can be nonzero
    bool is_constant = false;  // no input or parameter enters, even through a condition
  };

  static constexpr Index kOne = 0;  // the node of the constant 1

  ShapeGraph();

  Scaled add_shape(const Shape& shape);
  Scaled slot(Index number, Op kind = Op::kSlot);
  Scaled derivative(Scaled function, Index input);
  Scaled guarded_product(Scaled a, Scaled b);

  const Node& operator[](Index node) const { return nodes_[node]; }
  Index size() const { return static_cast<Index>(nodes_.size()); }

 private:
  Scaled add_token(const Token& token, std::vector<Scaled>& stack);
  Scaled differentiate(Index node, Index input);
  Scaled slope(Op op, Scaled a, Scaled result);

  Scaled add(Scaled a, Scaled b);
  Scaled subtract(Scaled a, Scaled b) { return add(a, {-b.factor, b.node}); }
  Scaled multiply(Scaled a, Scaled b);
  Scaled divide(Scaled a, Scaled b);
  Scaled power(Scaled base, Index exponent);
  Scaled select(Scaled condition, Scaled if_true, Scaled if_false);
  Scaled apply(Op op, Scaled a, Scaled b = {}, Scaled c = {});
  Index node_of(Scaled value);
  Index find_or_add(Node node);

  std::vector<Node> nodes_;
  HashIndex index_;

  // The derivatives found so far, by input and node.
  std::vector<std::vector<Scaled>> derivatives_;
};

}  // namespace keel::expression
