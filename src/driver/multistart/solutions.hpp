// The distinct local solutions that a search has found.
#pragma once

#include "model/result.hpp"

namespace keel {

struct LocalSolution {
  Result result;
  std::int64_t times = 1;  // the number of starts that ended at it
};

// Whether two solutions are the same one. `sizes` are the typical sizes of the variables.
// Collective.
bool same_solution(const Result& a, const Result& b, View sizes, const Reducer& reducer);

// Counts a solution in a list that is sorted by objective, and says whether it is new. Collective.
bool count_solution(const Result& found, View sizes, const Reducer& reducer,
                    std::vector<LocalSolution>& list);

}  // namespace keel
