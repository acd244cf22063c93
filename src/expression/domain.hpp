// Finds the operations that make a model undefined at a point.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "expression/graph.hpp"

namespace keel::expression {

// An operation whose value or first derivative is undefined, although its operands are defined.
struct OutsideDomain {
  std::string operation;
  Index row = kNone;  // a constraint that uses it, or kNone for the objective

  // The operand that is at fault, and the open interval in which it would not be. The interval is
  // the whole line for the user's function, whose domain is unknown.
  double value = 0;
  double lower = 0;
  double upper = 0;

  // The variables in that operand, ascending, and its derivatives by them; 0 where undefined.
  std::vector<Index> variables;
  std::vector<double> gradient;
};

// In the order of the graph. A branch that is not taken does not count, nor does a derivative by a
// fixed variable. The list ends early if the gradients take many times the work of the model.
std::vector<OutsideDomain> find_outside_domain(const Formulas& formulas, const double* x,
                                               const std::function<bool(Index)>& is_fixed);

}  // namespace keel::expression
