// Nested dissection with separators taken from breadth-first level sets (George and Liu 1978).
// These suit the meshes on which minimum degree does badly, and unlike METIS the search needs no
// random numbers, signal handlers or global state.
#pragma once

#include "linalg/factor_control.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// A stage for each vertex, from 0 up. A separator's is later than those of the parts it separates.
std::vector<Index> dissection_stages(const Pattern& graph, const FactorControl& control);

}  // namespace keel
