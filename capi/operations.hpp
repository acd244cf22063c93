// The KEEL_OP_ codes, which are frozen, in terms of the graph's operations, which are not.
#pragma once

#include <span>

#include "expression/graph.hpp"

namespace keel::capi {

class Operation {
 public:
  // Throws an Error unless there is such an operation, and it takes `count` arguments.
  Operation(int code, std::int64_t count);

  expression::Index apply(expression::Graph& graph,
                          std::span<const expression::Index> operands) const;

  // The graph's operation if it is one with exactly `count` operands, 1 or 2; otherwise kConstant.
  static expression::Op simple(int code, std::int64_t count);

 private:
  expression::Op op_;
};

}  // namespace keel::capi
