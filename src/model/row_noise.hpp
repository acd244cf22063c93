// How much rounding there is in the constraints at a point. A discretized derivative is a small
// difference of terms as large as 1 / h^2, and its rounding error is that of the terms.
#pragma once

#include "core/model.hpp"
#include "linalg/reducer.hpp"

namespace keel {

struct RowNoise {
  double violation = 0;   // in the 2-norm of c
  double lagrangian = 0;  // in y'c
};

// The change of f that the noise of a simulation can cause; zero for other models.
double objective_noise(Model& model);

// From one product of J with a random change of x in its last digits, and the model's own noise.
// The two rooms have n and m entries. Collective, and may throw UndefinedProduct.
RowNoise estimate_row_noise(Model& model, const Reducer& reducer, const Iterate& w,
                            Span by_variable, Span by_row);

}  // namespace keel
