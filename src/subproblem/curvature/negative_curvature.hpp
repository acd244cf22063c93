// Tells a minimizer from a saddle or a maximum, and steps off those.
#pragma once

#include "core/context.hpp"
#include "linalg/kkt.hpp"
#include "model/model.hpp"

namespace keel {

// w is stationary. Each function looks for a direction that keeps the active constraints and along
// which the Lagrangian curves down. If a step along it does lower the Lagrangian, w takes that
// step, fully evaluated, and the result is true.

// From the inertia of the KKT matrix, and inverse iteration. Needs both matrices. `room` is kept
// between calls, so that finding no saddle allocates nothing.
bool leave_saddle(Model& model, KktSolver& kkt, Vector& room, Iterate& w);

// From a few conjugate gradient steps on differences of gradients, so it can miss. Collective.
bool leave_saddle_by_products(Model& model, const Reducer& reducer, Iterate& w);

}  // namespace keel
