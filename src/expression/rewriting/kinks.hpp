// Finds the abs, min and max of a model that make it nonsmooth.
#pragma once

#include "expression/graph.hpp"

namespace keel::expression {

struct Kinks {
  std::vector<Index> nodes;  // rising

  // For each of those, the first that is written like it. Only that one is rewritten.
  std::vector<Index> first_alike;
};

// Two kinds are left out. Some uses are smooth already, as u |u| and max(u, 0)^2 are. And under a
// condition or a step function, an argument may be undefined where its value is not used.
Kinks find_kinks(const Formulas& formulas);

constexpr bool is_kink(Op op) { return op == Op::kAbs || op == Op::kMin || op == Op::kMax; }

}  // namespace keel::expression
