// Which bounds hold a solution in place.
//
// A solve leaves neither a gap nor a multiplier exactly zero. So each is divided by the size of its
// terms, and the larger of the two decides. Where that leaves doubt, Newton's step on the active
// constraints gives far more accurate gaps and multipliers. A bound for which both then vanish is
// weakly active.
#pragma once

#include <functional>

#include "analysis/bound_list.hpp"
#include "analysis/stationary_point.hpp"
#include "linalg/kkt.hpp"

namespace keel {

struct ActiveSet {
  // `tolerance` is the one that the solution meets. `kkt` is used only if some bound is in doubt.
  ActiveSet(const StationaryPoint& point, double tolerance, const std::function<KktSolver&()>& kkt);

  std::vector<char> variables;  // fixed, or held by a bound
  std::vector<char> rows;       // equations, and inequalities held by a bound
  BoundList weak;               // these count as inactive
};

}  // namespace keel
