// The expressions that the user built. A node's operands come before it, and any number of nodes
// may share one. Nodes 0 to n - 1 are the variables. Nothing but a parameter's value ever changes,
// so a rewritten model is more nodes in the same graph, or in a copy of it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <vector>

#include "expression/function.hpp"
#include "expression/operation.hpp"

namespace keel::expression {

// How a node depends on the variables. Parameters count as constants.
enum class Degree : std::uint8_t { kConstant, kLinear, kNonlinear };

class Graph {
 public:
  // Of nodes besides the variables, and of the operands of sums and calls. With n within the same
  // limit, every node's number is an Index.
  static constexpr Index kLimit = 1'000'000'000;

  explicit Graph(Index variables, Index limit = kLimit) : n_(variables), limit_(limit) {}

  // ---- Each of these returns a new node. Past the limit it throws TooLarge. ----

  Index constant(double value) { return append(leaf(Op::kConstant, value)); }
  Index parameter(double value) { return append(leaf(Op::kParameter, value)); }

  // For kSum, or an operation with a fixed number of operands. An operation on constants gives a
  // constant, unless it is undefined.
  Index apply(Op op, std::span<const Index> operands);

  // The same for an operation with two operands, or with one that is given twice. Most are such.
  Index apply(Op op, Index a, Index b) {
    const Degree of_a = degree(a);
    const Degree of_b = degree(b);
    const Index count = operand_count(op);
    if (of_a == Degree::kConstant && of_b == Degree::kConstant) {
      return apply(op, std::span<const Index>(std::array{a, b}).first(count));
    }
    return append({op, binary_degree(op, of_a, of_b), count, {a, b}});
  }

  // Leaves out the terms whose coefficient is 0.
  Index linear_sum(std::span<const double> coefficients, std::span<const Index> terms);

  Index call(Index function, std::span<const Index> arguments);

  // Returns the function's number.
  Index define(Function function);

  void set_parameter(Index node, double value) { at(node) = leaf(Op::kParameter, value); }

  // For taking back the nodes of a call that failed halfway.
  struct Mark {
    std::size_t nodes, operands, coefficients;
  };
  Mark mark() const { return {nodes_.size(), operands_.size(), coefficients_.size()}; }
  void go_back(const Mark& mark);

  // ---- Reading. A span is valid until the next node is added. ----

  Index variables() const { return n_; }
  Index size() const { return n_ + static_cast<Index>(nodes_.size()); }
  Op op(Index node) const { return node < n_ ? Op::kVariable : at(node).op; }
  Degree degree(Index node) const { return node < n_ ? Degree::kLinear : at(node).degree; }

  // Of a constant or a parameter.
  double value(Index node) const { return std::bit_cast<double>(at(node).words); }

  std::span<const Index> operands(Index node) const {
    if (node < n_) return {};
    const Node& found = at(node);
    return {has_list(found.op) ? operands_.data() + found.words[0] : found.words.data(),
            static_cast<std::size_t>(found.count)};
  }

  // Of a linear sum.
  std::span<const double> coefficients(Index node) const {
    return std::span(coefficients_).subspan(at(node).words[1], at(node).count);
  }

  // Of a call.
  Index function_of(Index node) const { return at(node).words[1]; }

  const std::vector<Function>& functions() const { return functions_; }

 private:
  // The words hold a value, or up to two operands, or the start of a list of operands and then that
  // of the coefficients or the function's number.
  struct Node {
    Op op;
    Degree degree;
    Index count;  // of operands
    std::array<Index, 2> words;
  };

  static bool has_list(Op op) { return op >= Op::kIf; }
  static Degree binary_degree(Op op, Degree a, Degree b) {
    const Degree highest = std::max(a, b);
    const bool stays = highest == Degree::kConstant || is_linear(op) ||
                       (op == Op::kMultiply && a == Degree::kConstant) ||
                       ((op == Op::kMultiply || op == Op::kDivide) && b == Degree::kConstant);
    return stays ? highest : Degree::kNonlinear;
  }
  static Node leaf(Op op, double value) {
    return {op, Degree::kConstant, 0, std::bit_cast<std::array<Index, 2>>(value)};
  }

  Node& at(Index node) { return nodes_[node - n_]; }
  const Node& at(Index node) const { return nodes_[node - n_]; }

  Index append(const Node& node) {
    require_room(nodes_.size() + 1, "nodes");
    nodes_.push_back(node);
    return size() - 1;
  }

  void require_room(std::size_t count, const char* what) const {
    if (count > static_cast<std::size_t>(limit_)) refuse(what);
  }

  [[noreturn]] void refuse(const char* what) const;
  Index append_list(std::span<const Index> operands);
  Degree degree_of(Op op, std::span<const Index> operands) const;
  double folded(Op op, std::span<const Index> operands) const;

  Index n_;
  Index limit_;
  std::vector<Node> nodes_;
  std::vector<Index> operands_;
  std::vector<double> coefficients_;
  std::vector<Function> functions_;
};

// A model: minimize one node subject to bounds on others.
struct Formulas {
  explicit Formulas(Index variables) : graph(variables) {}

  // The constraints and then the objective, if there is one.
  std::vector<Index> roots() const;

  Graph graph;
  Index objective = kNone;
  std::vector<Index> constraints;
};

// Some nodes of a graph as a model, without a copy of that graph.
struct Roots {
  Roots(const Graph& of, Index objective_node, std::span<const Index> constraint_nodes)
      : graph(of), objective(objective_node), constraints(constraint_nodes) {}
  Roots(const Formulas& formulas)  // NOLINT(google-explicit-constructor)
      : Roots(formulas.graph, formulas.objective, formulas.constraints) {}

  const Graph& graph;
  Index objective;
  std::span<const Index> constraints;
};

}  // namespace keel::expression
