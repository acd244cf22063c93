#include "expression/terms/usage.hpp"

#include <algorithm>

namespace keel::expression {
namespace {

void mark_intermediate_inputs(const TermModel& model, const Summand& summand,
                              std::vector<bool>& marks) {
  for (const Index variable : model.inputs(summand)) {
    if (variable >= model.n) marks[variable - model.n] = true;
  }
}

}  // namespace

std::vector<bool> find_conditional_intermediates(const TermModel& model) {
  std::vector<bool> conditional(model.intermediates.size());
  if (conditional.empty()) return conditional;
  std::vector<bool> selects;
  for (const Shape& shape : model.shapes) {
    selects.push_back(std::ranges::any_of(shape.tokens, is_selection, &Token::op));
  }
  for (Index function = model.function_count() - 1; function >= 0; --function) {
    const bool inherited = function < model.intermediates.size() && conditional[function];
    for (const Summand& summand : model.summands(function)) {
      if (inherited || (summand.is_term() && selects[model.groups[summand.group].shape])) {
        mark_intermediate_inputs(model, summand, conditional);
      }
    }
  }
  return conditional;
}

std::vector<bool> find_linear_intermediates(const TermModel& model) {
  std::vector<bool> linear(model.intermediates.size());
  for (Index k = 0; k < model.intermediates.size(); ++k) {
    linear[k] = std::ranges::all_of(model.intermediates[k], [&](const Summand& summand) {
      if (summand.is_term()) return model.inputs(summand).empty();
      return summand.index < model.n || linear[summand.index - model.n];
    });
  }
  return linear;
}

}  // namespace keel::expression
