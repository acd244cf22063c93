// Finds ranges that contradict each other, among values that are tied by linear relations.
//
// This is the simplex method for feasibility. The nonbasic values stay within their ranges, and a
// basic value outside its range is exchanged for a nonbasic one with room to move. That ends with
// all values in range, or with a relation that the ranges of its own terms rule out. Such a
// relation is a circuit, so the contradiction is irreducible.
#pragma once

#include "analysis/tableau.hpp"

namespace keel {

struct Range {
  double lower = 0;
  double upper = 0;
};

// A combination that must be zero, but is negative even with each term at its largest: at the upper
// end of its range if the weight is positive, else at the lower end. Empty if there is none, or the
// budget ran out. The search starts from values near zero. Weights are accurate to `tolerance`.
Combination find_contradiction(Tableau& tableau, std::span<const Range> ranges, double tolerance,
                               Budget& budget);

}  // namespace keel
