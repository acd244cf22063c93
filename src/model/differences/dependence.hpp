// Finds which outputs of a function depend on which variables, by moving many variables at once.
//
// At first the variables form one block, on which every output may depend. Each round halves the
// blocks, colours them as the columns of a Jacobian, moves each colour, and strikes out the entries
// whose output stayed the same. With d variables in each output that takes about 2 d log2(n)
// evaluations, and never more than 2 n.
#pragma once

#include <optional>

#include "linalg/sparse.hpp"
#include "model/differences/noise_gauge.hpp"

namespace keel {

struct DependenceQuery {
  const VectorFunction& function;
  View x;
  View value;       // at x
  View moves;       // by variable; the function must take x + any subset of them
  View thresholds;  // by output: a smaller change is no change. Empty: zeros.

  // The search is given up if a round would take more evaluations than this.
  Index most_colours = std::numeric_limits<Index>::max();

  // Up to so many outputs that depend on very many variables are set aside, and not resolved.
  Index most_set_aside = 0;
};

struct FoundDependence {
  Pattern pattern;  // outputs by variables
  std::vector<Index> set_aside;
};

// Nothing if the search was given up, or the function is undefined at a probe.
std::optional<FoundDependence> probe_dependence(const DependenceQuery& query);

}  // namespace keel
