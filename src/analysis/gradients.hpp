// The gradients of chosen constraints, in the form that find_null_space() takes.
#pragma once

#include "analysis/linearization.hpp"
#include "analysis/tableau.hpp"

namespace keel {

// Gradients within this distance of each other's span are dependent, in units in which each has
// the size 1. Differences are less accurate than the model's own derivatives.
inline double dependence_tolerance(const Problem& problem) {
  return problem.jacobian ? 1e-9 : 1e-6;
}

struct Gradients {
  std::vector<Combination> vectors;  // entry j of vector k is J(rows[k], j) lengths[j] / sizes[k]
  Vector sizes;
};

// Each size is the largest term of its row, or 1 if that is zero; but at least least_sizes[k],
// unless that array is empty.
Gradients scaled_gradients(const Linearization& at, std::span<const Index> rows, View lengths,
                           View least_sizes = {});

}  // namespace keel
