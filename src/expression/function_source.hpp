// Where an evaluator finds the functions that a model calls by name.
#pragma once

#include <string>
#include <vector>

namespace keel::expression {

// The arguments and results of one call.
struct FunctionCall {
  std::vector<int> positions;  // of each argument: k for numbers[k], and -k - 1 for strings[k]
  std::vector<double> numbers;
  std::vector<const char*> strings;
  std::vector<char> is_constant;  // of each number: its derivatives are not needed

  double value = 0;
  std::vector<double> gradient;  // by each number
  std::vector<double> hessian;   // entry (i, j), with j <= i, is at i (i + 1) / 2 + j
};

class FunctionSource {
 public:
  virtual ~FunctionSource() = default;

  // Throws std::runtime_error if there is no such function, or it does not take these arguments.
  virtual const void* find(const std::string& name, const FunctionCall& call) = 0;

  // Computes the value and the derivatives up to `order`. False if the function reports an error.
  virtual bool evaluate(const void* function, int order, FunctionCall& call) = 0;
};

}  // namespace keel::expression
