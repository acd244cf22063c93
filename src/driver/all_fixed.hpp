// A problem whose variables are all fixed, or that has none. It has one point, so no method runs.
#pragma once

#include "driver/start.hpp"

namespace keel {

// Evaluates the model at that point and returns the verdict: kSolved, kAcceptable, kInfeasible or
// kEvaluationFailed. The point is recorded as found by `method`. Collective.
Status judge_all_fixed(Workspace& work, const char* method);

}  // namespace keel
