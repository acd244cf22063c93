#include "expression/function.hpp"

#include <algorithm>

#include "expression/operation.hpp"

namespace keel::expression {

FunctionCall::FunctionCall(const Function& function, int highest_order)
    : arguments(function.arguments),
      gradient(function.arguments),
      callback_(function.callback),
      user_(function.user) {
  if (highest_order == 2) hessian.resize(gradient.size() * (gradient.size() + 1) / 2);
}

bool FunctionCall::succeeds(int order) {
  value = kUndefined;
  if (order >= 1) std::ranges::fill(gradient, 0.0);
  if (order >= 2) std::ranges::fill(hessian, 0.0);
  const int code = callback_(arguments.data(), &value, order >= 1 ? gradient.data() : nullptr,
                             order >= 2 ? hessian.data() : nullptr, user_);
  if (code != KEEL_OK && code != KEEL_UNDEFINED) throw StopRequest{};
  return code == KEEL_OK;
}

// A function may have a gradient where it has no Hessian, and a value where it has no gradient.
void FunctionCall::run(int order) {
  int reached =
      std::ranges::all_of(arguments, [](double a) { return std::isfinite(a); }) ? order : -1;
  while (reached >= 0 && !succeeds(reached)) --reached;
  const auto settle = [reached](int of_order, double& result) {
    result = of_order <= reached ? finite_or_nan(result) : kUndefined;
  };
  settle(0, value);
  if (order < 1) return;
  for (double& entry : gradient) settle(1, entry);
  if (order < 2) return;
  for (double& entry : hessian) settle(2, entry);
}

}  // namespace keel::expression
