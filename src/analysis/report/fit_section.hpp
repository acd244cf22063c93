// The report's section on a fit: plots of the residuals, and the parameters with their errors.
#pragma once

#include "analysis/fit/covariance.hpp"

namespace keel::html {

// Markup. `covariance` is null if it cannot be had, and `obstacle` then says why.
std::string fit_section(const Problem& problem, const FittedPoint& fit, Covariance* covariance,
                        const std::string& obstacle);

}  // namespace keel::html
