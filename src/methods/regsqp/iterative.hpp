// RegSQP without matrices (Arreckx and Orban 2016, section 4.1.2): for equations alone, from first
// derivatives and products with J and J'. Runs distributed.
#pragma once

#include "methods/method.hpp"

namespace keel {

std::unique_ptr<Method> make_iterative_regsqp(const Environment& environment);

}  // namespace keel
