#include "expression/kernels/call_kernel.hpp"

namespace keel::expression {

CallKernel::CallKernel(const Shape& shape, const Function& function, int highest_order)
    : arguments_(shape.tokens.begin() + 1, shape.tokens.end()), call_(function, highest_order) {
  for (std::size_t k = 0; k < arguments_.size(); ++k) {
    if (arguments_[k].op == Op::kVariable) varying_.push_back(k);
  }
}

void CallKernel::load_arguments(const Block& block, Index lane, const double* variables) {
  Index slot = 0;
  for (std::size_t k = 0; k < arguments_.size(); ++k) {
    const Token& argument = arguments_[k];
    call_.arguments[k] = argument.op == Op::kVariable
                             ? variables[block.inputs[argument.argument * block.width + lane]]
                             : block.columns[slot++ * block.width + lane];
  }
}

void CallKernel::run(int order, const Block& block, Index first_result, const double* variables) {
  if (order > 0 && varying_.empty()) return;
  for (Index lane = 0; lane < block.count; ++lane) {
    load_arguments(block, lane, variables);
    call_.run(order);
    Index column = order == 0 ? first_result : first_result + 1;
    const auto write = [&](double value) { block.columns[column++ * block.width + lane] = value; };
    if (order == 0) {
      write(call_.value);
      continue;
    }
    for (const std::size_t i : varying_) write(call_.gradient[i]);
    if (order == 1) continue;
    for (const std::size_t i : varying_) {
      for (const std::size_t j : varying_) {
        if (j <= i) write(call_.hessian[i * (i + 1) / 2 + j]);
      }
    }
  }
}

}  // namespace keel::expression
