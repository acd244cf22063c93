// Reshapes an assembly tree so that few Schur complements wait on the stack at once.
//
// With m dense rows in J and a diagonal H, every variable is a front of its own, with an m by m
// Schur complement, and all of them wait for the root: n m^2 / 2 entries for a factor of n m.
#pragma once

#include "linalg/kkt/assembly_tree.hpp"

namespace keel {

// The same elimination, in a tree where
//
//   - siblings whose Schur complements outweigh their factors are summed a few at a time, along a
//     chain of new fronts; those with similar rows share one front, and so one matrix product;
//   - children are taken in the order that keeps the stack lowest (Liu 1986).
//
// The rows of each front must be increasing. A tree that needs neither change is left as it is.
void regroup(AssemblyTree& tree);

}  // namespace keel
