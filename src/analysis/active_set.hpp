// Which bounds hold a solution in place.
//
// A solve leaves neither a gap nor a multiplier exactly zero. So each is divided by the size of its
// terms, and the larger of the two decides. If both are small, and neither is clearly the larger,
// the bound is weakly active.
#pragma once

#include "analysis/bound_list.hpp"
#include "analysis/stationary_point.hpp"

namespace keel {

struct ActiveSet {
  // `tolerance` is the one that the solution meets.
  ActiveSet(const StationaryPoint& point, double tolerance);

  std::vector<char> variables;  // fixed, or held by a bound
  std::vector<char> rows;       // equations, and inequalities held by a bound
  BoundList weak;               // these count as inactive
};

}  // namespace keel
