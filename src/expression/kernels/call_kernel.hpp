// Evaluates the terms of a shape that is a call of the user's function.
#pragma once

#include <vector>

#include "expression/function.hpp"
#include "expression/kernels/interpreter.hpp"

namespace keel::expression {

class CallKernel {
 public:
  CallKernel(const Shape& shape, const Function& function, int highest_order);

  // Writes the values (order 0), the gradients (1), or those and the Hessians (2), into the columns
  // from `first_result` on.
  void run(int order, const Block& block, Index first_result, const double* variables);

 private:
  void load_arguments(const Block& block, Index lane, const double* variables);

  std::vector<Token> arguments_;
  std::vector<std::size_t> varying_;  // the arguments that are inputs of the term
  FunctionCall call_;
};

}  // namespace keel::expression
