// Pairs that the user wrote as a constraint sum k a b <= 0 or = 0, where k > 0 and each of a and b
// is the gap of a bound. The constraint is set free, and the pairs take its place.
#pragma once

#include "core/context.hpp"
#include "transform/pairs/layout.hpp"

namespace keel::pairs {

// The constraints that could be such products. Null if there are none,
// or if the option `reformulate` is off.
const expression::ProductRows* candidate_products(const Problem& problem, const Context& context);

// A bound of a variable or a constraint, and the factor as a multiple of its gap.
struct WrittenSide {
  bool of_row = false;
  Index index = 0;
  bool upper = false;
  double slope = 0;
};

// The bound at which a factor vanishes, if there is one.
std::optional<WrittenSide> bound_of(const Problem& problem,
                                    const std::vector<expression::Reading>& factor);

// Whether the present bounds make a candidate a set of pairs.
bool is_set_of_pairs(const Problem& problem, const expression::ProductRow& row);

}  // namespace keel::pairs
