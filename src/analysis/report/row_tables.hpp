// The report's tables of the constraints that stand out, as markup.
#pragma once

#include "analysis/linearization.hpp"

namespace keel::html {

// By the violation relative to max(1, |bound|), as in the stopping test.
std::string most_violated_rows(const Problem& problem, View c);

// By how far the derivatives of a row are from 1, in the user's units.
std::string worst_scaled_rows(const Linearization& at);

}  // namespace keel::html
