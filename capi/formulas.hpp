// For Keel's own programs that link it statically, and hand a model to another interface.
#pragma once

#include "expression/graph.hpp"
#include "keel/keel.h"

namespace keel::capi {

// The expressions that were built on a handle.
const expression::Formulas& formulas_of(const keel_solver* handle);

}  // namespace keel::capi
