// The verdict's test for a model with noise: whether the conditions of optimality hold as closely
// as the noise lets anyone tell. With k = kDeviations, s the noise of the values, e the error of
// r = g + J'y, and l_j the larger of |x_j| and the user's unit:
//
//     violation_i <= k s_i,
//     sum (|r_j| - k e_j)+ min(gap_j, l_j) + sum |y_i| (gap_i - k s_i)+ <= k s(f + y'c).
//
// So the decrease that remains, to first order, would not show in the model's values.
//
// The test also fails where the errors are too large to tell anything: above 3% of a row's size, or
// of f's. Unlike the rest of the verdict, those two sizes depend on the estimated scale factors.
#pragma once

#include "core/model.hpp"
#include "core/optimality.hpp"

namespace keel {

struct NoisyVerdict {
  bool holds = false;

  // The residuals that noise alone can cause, in the units of Measures.
  double violation = 0;
  double stationarity = 0;

  double error() const { return std::max(violation, stationarity); }
};

// `terms` are those of the rows at w. Evaluates nothing. A distributed model has no estimate of its
// noise.
NoisyVerdict judge_within_noise(const Model& model, const Units& units, const Noise& noise,
                                const Iterate& w, std::span<const RowTerms> terms, double tol);

}  // namespace keel
