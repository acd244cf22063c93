#include "expression/terms/usage.hpp"

#include <algorithm>

namespace keel::expression {
namespace {

void mark_intermediate_inputs(const TermModel& model, const Summand& summand,
                              std::vector<bool>& marks) {
  if (marks.empty()) return;
  for (const Index variable : model.inputs(summand)) {
    if (variable >= model.n) marks[variable - model.n] = true;
  }
}

bool is_linear(std::span<const Summand> summands, Index n,
               const std::vector<bool>& linear_intermediates) {
  return std::ranges::all_of(summands, [&](const Summand& summand) {
    return !summand.is_term() && (summand.index < n || linear_intermediates[summand.index - n]);
  });
}

}  // namespace

void drop_unused(TermModel& model) {
  std::vector<bool> needed(model.intermediates.size());
  std::vector<char> needed_groups(model.groups.size());
  for (Index function = model.function_count() - 1; function >= 0; --function) {
    if (function < model.intermediates.size() && !needed[function]) {
      model.intermediates.sums[function] = {};
    }
    for (const Summand& summand : model.summands(function)) {
      mark_intermediate_inputs(model, summand, needed);
      if (summand.is_term()) needed_groups[summand.group] = 1;
    }
  }
  for (std::size_t k = 0; k < model.groups.size(); ++k) {
    if (needed_groups[k] == 0) model.groups[k] = {model.groups[k].shape, model.groups[k].level};
  }
}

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
    linear[k] = is_linear(model.intermediates[k], model.n, linear);
  }
  return linear;
}

std::vector<std::int64_t> find_linear_constraints(const TermModel& model) {
  const std::vector<bool> linear = find_linear_intermediates(model);
  std::vector<std::int64_t> rows;
  for (Index i = 0; i < model.m; ++i) {
    if (is_linear(model.expressions[i], model.n, linear)) rows.push_back(i);
  }
  return rows;
}

}  // namespace keel::expression
