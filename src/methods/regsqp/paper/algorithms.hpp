// Algorithms 1 and 2 of Arreckx and Orban (2016) as published, with the settings of their
// section 6. For equations alone. Equation numbers are the paper's.
#pragma once

#include "methods/method.hpp"

namespace keel::regsqp_paper {

// Factors if the model offers a Jacobian matrix, and otherwise works from products.
std::unique_ptr<Method> make_method(const Environment& environment);

}  // namespace keel::regsqp_paper
