// Between a keel_expr and the number of a node or a function. The bits of a keel_expr are
//
//     0 | the handle's tag (31) | 1 for a function | the number (31)
//
// Handles share no counter, so a tag is a hash of the handle's address and of the time. Two handles
// have the same one with a chance of 2^-30, and even then no number past the graph is accepted.
#pragma once

#include "expression/graph.hpp"

namespace keel::capi {

// Thrown for a keel_expr that is an error code. The call returns that code.
struct EarlierError {
  int code;
};

// How a message calls what it refuses: "the objective", or "argument 2".
struct Role {
  const char* noun;
  std::int64_t number = -1;  // none if negative

  std::string words() const;
};

class ExpressionNames {
 public:
  explicit ExpressionNames(const expression::Graph& graph);

  keel_expr of_node(expression::Index node) const { return tag_ + node; }
  keel_expr of_function(expression::Index function) const { return tag_ + kFunctionBit + function; }

  // These throw an Error or an EarlierError unless the name is of that kind, and of this handle.
  expression::Index node(keel_expr name, Role role) const {
    const std::uint64_t number = static_cast<std::uint64_t>(name) - tag_;
    if (number >= static_cast<std::uint64_t>(graph_.size())) refuse(name, role, "an expression");
    return static_cast<expression::Index>(number);
  }
  expression::Index parameter(keel_expr name, const Role& role) const;
  expression::Index function(keel_expr name, const Role& role) const;

 private:
  static constexpr keel_expr kFunctionBit = keel_expr{1} << 31;

  bool is_function(keel_expr name) const;
  [[noreturn]] void refuse(keel_expr name, Role role, const char* wanted) const;

  const expression::Graph& graph_;
  keel_expr tag_;  // in its place
};

}  // namespace keel::capi
