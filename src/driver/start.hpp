// Turns the user's start into an evaluated iterate of the scaled model.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

// In the user's units.
struct StartPoint {
  View x;
  View y;  // empty: a cold start
};

// Refreshes the models for the current bounds, evaluates work.w, and chooses the units unless a
// warm start can keep them. w is within the bounds, and at a nearby point if the model is undefined
// at the start itself. With `interior`, a cold start that is no solution is moved strictly inside
// the bounds. False if no point was found.
bool evaluate_start(Workspace& work, const StartPoint& start, bool cold, bool interior);

}  // namespace keel
