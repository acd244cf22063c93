#include "expression/kernels/imported_call.hpp"

#include <cmath>

namespace keel::expression {

ImportedCall::ImportedCall(const Shape& shape, const std::string& name, FunctionSource& library)
    : library_(&library), arguments_(shape.tokens.begin() + 1, shape.tokens.end()) {
  for (const Token& argument : arguments_) {
    if (argument.is_string) {
      call_.positions.push_back(~static_cast<int>(call_.strings.size()));
      call_.strings.push_back(nullptr);
      continue;
    }
    if (argument.op == Op::kVariable) varying_.push_back(call_.numbers.size());
    call_.positions.push_back(static_cast<int>(call_.numbers.size()));
    call_.numbers.push_back(0);
    call_.is_constant.push_back(argument.op == Op::kVariable ? 0 : 1);
  }
  function_ = library.find(name, call_);
  const std::size_t count = call_.numbers.size();
  call_.gradient.resize(count);
  call_.hessian.resize(to_index(count * (count + 1) / 2));
}

// False if an argument is undefined.
bool ImportedCall::load_arguments(const Block& block, Index lane, const double* variables,
                                  const std::vector<std::string>& strings) {
  Index parameter = 0;
  for (std::size_t k = 0; k < arguments_.size(); ++k) {
    const Token& argument = arguments_[k];
    const double value = argument.op == Op::kVariable
                             ? variables[block.inputs[argument.argument * block.width + lane]]
                             : block.columns[parameter++ * block.width + lane];
    if (std::isnan(value)) return false;
    if (argument.is_string) {
      call_.strings[~call_.positions[k]] = strings[static_cast<std::size_t>(value)].c_str();
    } else {
      call_.numbers[call_.positions[k]] = value;
    }
  }
  return true;
}

void ImportedCall::run(int order, const Block& block, Index first_result, const double* variables,
                       const std::vector<std::string>& strings) {
  for (Index lane = 0; lane < block.count; ++lane) {
    // A function may have a gradient where it has no Hessian.
    const auto succeeds = [&](int attempt) {
      return load_arguments(block, lane, variables, strings) &&
             library_->evaluate(function_, attempt, call_);
    };
    const int reached = succeeds(order) ? order : order == 2 && succeeds(1) ? 1 : -1;

    Index column = first_result;
    const auto write = [&](int of_order, double value) {
      block.columns[column++ * block.width + lane] =
          of_order <= reached ? finite_or_nan(value) : kUndefined;
    };
    if (order == 0) {
      write(0, call_.value);
      continue;
    }
    ++column;
    for (const std::size_t i : varying_) write(1, call_.gradient[i]);
    for (const std::size_t i : varying_) {
      for (const std::size_t j : varying_) {
        if (j <= i) write(2, call_.hessian[i * (i + 1) / 2 + j]);
      }
    }
  }
}

}  // namespace keel::expression
