// Runs the methods of a plan, with the safeguards that all of them share.
#pragma once

#include "driver/start.hpp"

namespace keel {

// Leaves the point to return as the monitor's best.
Status run_attempts(Workspace& work, const Plan& plan, const StartPoint& start, bool warm);

}  // namespace keel
