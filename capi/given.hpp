// Arrays of numbers that the user passes in, and their checks.
#pragma once

#include "handle.hpp"

namespace keel::capi {

using Label = std::string (Problem::*)(Index) const;

// An array of the user's with a value for each variable, or for each constraint.
struct Given {
  const Problem& problem;
  const double* values;
  Index size;
  Label label;

  std::optional<View> view() const {
    return values == nullptr ? std::nullopt : std::optional(View(values, size));
  }

  template <class Rule>
  void check(const char* what, const char* must_be, Rule holds) const {
    for (Index k = 0; values != nullptr && k < size; ++k) {
      if (holds(values[k])) continue;
      refuse_argument(
          text(what, " of ", (problem.*label)(k), " is ", values[k], ", but must be ", must_be));
    }
  }
};

inline Given by_variable(const Problem& problem, const double* values) {
  return {problem, values, problem.n, &Problem::variable_label};
}

inline Given by_constraint(const Problem& problem, const double* values) {
  return {problem, values, problem.m, &Problem::constraint_label};
}

}  // namespace keel::capi
