// Turns the user's start into an evaluated iterate of the scaled model.
#pragma once

#include "driver/workspace.hpp"

namespace keel {

// In the user's units.
struct StartPoint {
  View x;
  View y;  // empty: a cold start
};

// Refreshes the models for the current bounds and evaluates work.w: within the bounds, strictly so
// if `interior`, and at a nearby point if the model is undefined at the start itself. Chooses the
// scale factors if `rescale`. False if no point was found.
bool evaluate_start(Workspace& work, const StartPoint& start, bool interior, bool rescale);

}  // namespace keel
