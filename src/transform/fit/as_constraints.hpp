// The residuals as the constraints of a problem, so that their derivatives can be checked as those.
#pragma once

#include "model/problem.hpp"

namespace keel {

// `problem` must outlive the result.
Problem residuals_as_constraints(const Problem& problem);

}  // namespace keel
