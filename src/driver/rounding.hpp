// Recognizes a point that cannot be improved in floating point, as with functions of size 1e12.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

// Whether each part of the violation and of stationarity at work.w is either acceptable, or no
// larger than the change that a few roundings of x cause in it. Collective.
bool limited_by_rounding(Workspace& work);

}  // namespace keel
