// Decides what a solve will use and which methods it will run.
#pragma once

#include "methods/method.hpp"
#include "model/problem.hpp"

namespace keel {

struct Plan {
  Offers offers;
  bool constrained = false;  // some rank has a constraint
  bool crossed = false;      // some rank has a lower bound above its upper one
  bool all_fixed = false;    // no rank has a variable that can move
  const MethodEntry* first = nullptr;

  const char* reason = "";  // for the choice of the first

  // For method=auto, if the first fails; each may be null.
  const MethodEntry* second = nullptr;
  const MethodEntry* third = nullptr;
};

// `warm`: the start comes from a solution. Throws an Error if the problem is incomplete or the
// options ask for what it does not offer. Collective.
Plan make_plan(const Problem& problem, const Context& context, bool warm);

}  // namespace keel
