// What to tell the user when a solve runs out of memory outside a factorization.
#pragma once

#include "driver/plan.hpp"
#include "linalg/out_of_memory.hpp"

namespace keel {

// The larger of the solve's two needs: its copies of the derivatives, or its vectors.
MemoryNeed memory_need(const Problem& problem, const Plan& plan);

}  // namespace keel
