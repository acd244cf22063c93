// A small set of bounds that cannot hold together.
//
// At a minimizer of the violation, the linearized constraints have no solution. The violated ones
// and the active bounds already contradict each other, so the search looks among those first.
#pragma once

#include "analysis/bound_list.hpp"
#include "analysis/linearization.hpp"

namespace keel {

struct Conflict {
  enum class Kind {
    kIrreducible,  // of linear constraints; the rest can hold when any one bound is dropped
    kFirstOrder,   // the same, but of the linearized constraints
    kUnreduced,    // the search failed: all clearly violated constraints, and their active bounds
  };

  Kind kind = Kind::kUnreduced;
  BoundList bounds;  // constraints first
};

// `at` is a minimizer of the violation. The search takes a few times `flops` at most.
Conflict find_conflict(const Linearization& at, double flops, const FactorControl& control);

// The first pair of crossed bounds; no bounds if there is none.
Conflict crossed_bounds(const Problem& problem);

// The sentence that introduces the list of its bounds, without the colon.
const char* introduce(const Conflict& conflict);

// That sentence, with the first few bounds.
std::string describe(const Problem& problem, const Conflict& conflict);

}  // namespace keel
