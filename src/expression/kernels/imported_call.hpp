// Evaluates the terms of a shape that is a call of an imported function.
#pragma once

#include <string>
#include <vector>

#include "expression/function_source.hpp"
#include "expression/kernels/interpreter.hpp"

namespace keel::expression {

class ImportedCall {
 public:
  // Throws std::runtime_error if `library` has no such function.
  ImportedCall(const Shape& shape, const std::string& name, FunctionSource& library);

  // Writes the values (order 0), with the gradients (1), or with the Hessians too (2), from the
  // column `first_result` on. What the function cannot compute is NaN.
  void run(int order, const Block& block, Index first_result, const double* variables,
           const std::vector<std::string>& strings);

 private:
  bool load_arguments(const Block& block, Index lane, const double* variables,
                      const std::vector<std::string>& strings);

  FunctionSource* library_;
  const void* function_;
  std::vector<Token> arguments_;
  std::vector<std::size_t> varying_;  // the numbers of the call that are inputs of the term
  FunctionCall call_;
};

}  // namespace keel::expression
