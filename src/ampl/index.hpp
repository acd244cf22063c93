// The integer that numbers the variables, rows and entries of a file.
#pragma once

#include "expression/index.hpp"

namespace keel::ampl {

using expression::Index;
using expression::kNone;
using expression::to_index;

}  // namespace keel::ampl
