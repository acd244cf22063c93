// A function that the user computes, with its derivatives.
#pragma once

#include <string>
#include <vector>

#include "expression/index.hpp"
#include "keel/keel.h"

namespace keel::expression {

struct Function {
  std::string name;
  Index arguments = 0;
  int order = 2;  // of the highest derivative that it gives
  keel_function_fn callback = nullptr;
  void* user = nullptr;
};

// Thrown when a function asks to end the solve.
struct StopRequest {};

// Room for the calls of one function.
class FunctionCall {
 public:
  FunctionCall(const Function& function, int highest_order);

  // Computes the value and the derivatives up to `order`. What is undefined is NaN.
  void run(int order);

  std::vector<double> arguments;
  double value = 0;
  std::vector<double> gradient;
  std::vector<double> hessian;  // entry (i, j), with j <= i, is at i (i + 1) / 2 + j

 private:
  bool succeeds(int order);

  keel_function_fn callback_;
  void* user_;
};

}  // namespace keel::expression
