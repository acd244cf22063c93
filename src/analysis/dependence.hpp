// Groups of constraints whose gradients are linearly dependent at a point.
#pragma once

#include <optional>

#include "analysis/linearization.hpp"
#include "analysis/tableau.hpp"

namespace keel {

struct Dependence {
  Index examined = 0;   // the equations, and the inequalities at a bound
  Index redundant = 0;  // their number minus their rank

  // Smallest first. The gradients times the weights sum to zero, in the user's units, and the first
  // weight is 1. There are `redundant` groups unless the budget ran out.
  std::vector<Combination> groups;
};

// Fixed variables count as constants. The factorization may take `most_flops`; the result is empty
// if that is too little.
std::optional<Dependence> find_dependence(const Linearization& at, double most_flops,
                                          const FactorControl& control);

// "constraint a + 2 * constraint b - constraint total", with at most this many terms.
std::string describe(const Problem& problem, const Combination& group, Index most_terms);

// One sentence with the counts.
std::string summarize(const Dependence& dependence);

// That sentence, and the first few groups.
std::string describe(const Problem& problem, const Dependence& dependence);

}  // namespace keel
