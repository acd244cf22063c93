#include "ampl/imported_functions.hpp"

namespace keel::ampl {
namespace {

constexpr std::size_t kLongestName = 255;  // that keel_define_function takes

FunctionCall layout(std::span<const ArgumentKind> kinds) {
  FunctionCall call;
  for (const ArgumentKind kind : kinds) {
    if (kind == ArgumentKind::kString) {
      call.positions.push_back(~static_cast<int>(call.strings.size()));
      call.strings.push_back(nullptr);
      continue;
    }
    call.positions.push_back(static_cast<int>(call.numbers.size()));
    call.numbers.push_back(0);
    call.is_constant.push_back(kind == ArgumentKind::kConstant ? 1 : 0);
  }
  return call;
}

}  // namespace

keel_expr ImportedFunctions::define(keel_solver* solver, Index function,
                                    std::span<const ArgumentKind> kinds) {
  Use& use = uses_[{function, {kinds.begin(), kinds.end()}}];
  if (use.owner != nullptr) return use.defined;
  use.owner = this;
  use.call = layout(kinds);
  use.defined = keel_define_function(solver, names[function].substr(0, kLongestName).c_str(),
                                     std::ssize(kinds), 2, evaluate, &use);
  return use.defined;
}

void ImportedFunctions::load() {
  for (auto& [key, use] : uses_) {
    use.found = library_.find(names[key.first], use.call);
    const std::size_t count = use.call.numbers.size();
    use.call.gradient.resize(count);
    use.call.hessian.resize(count * (count + 1) / 2);
  }
}

int ImportedFunctions::evaluate(const double* arguments, double* value, double* gradient,
                                double* hessian, void* user) {
  Use& use = *static_cast<Use*>(user);
  FunctionCall& call = use.call;
  const std::vector<int>& positions = call.positions;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    if (positions[k] >= 0) {
      call.numbers[positions[k]] = arguments[k];
    } else {
      call.strings[~positions[k]] =
          use.owner->strings[static_cast<std::size_t>(arguments[k])].c_str();
    }
  }
  const int order = hessian != nullptr ? 2 : gradient != nullptr ? 1 : 0;
  if (!use.owner->library_.evaluate(use.found, order, call)) return KEEL_UNDEFINED;
  *value = call.value;
  const auto varies = [&](std::size_t k) {
    return positions[k] >= 0 && call.is_constant[positions[k]] == 0;
  };
  for (std::size_t i = 0; gradient != nullptr && i < positions.size(); ++i) {
    if (!varies(i)) continue;
    const std::size_t row = positions[i];
    gradient[i] = call.gradient[row];
    for (std::size_t j = 0; hessian != nullptr && j <= i; ++j) {
      if (varies(j))
        hessian[i * (i + 1) / 2 + j] = call.hessian[row * (row + 1) / 2 + positions[j]];
    }
  }
  return KEEL_OK;
}

}  // namespace keel::ampl
