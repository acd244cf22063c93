// Finds the variables whose size says nothing about how far they move, such as a time stamp, a
// year or a map coordinate. They are counted from their start instead of from zero.
//
// The length of such a variable must come from figures that no change of origin affects: the
// derivatives, and the distances to bounds.
#pragma once

#include "core/local_curvature.hpp"
#include "model/problem.hpp"
#include "model/size_fit.hpp"

namespace keel {

class OriginFinder {
 public:
  OriginFinder(const Problem& problem, Model& model, LocalCurvature& curvature, SizeFit& fit,
               const Reducer& reducer);

  // w is the start, in the user's units. Sets the length of each such variable, and zero for the
  // others. Returns whether `curvature` is left with the model's Hessian at w. Collective.
  bool find(const Iterate& w, Span lengths);

 private:
  void measure_rows(const Iterate& w);
  double length_from_objective(const Iterate& w, Index j) const;

  const Problem& problem_;
  Model& model_;
  LocalCurvature& curvature_;
  SizeFit& fit_;
  const Reducer& reducer_;
  Vector row_weights_;
  Vector row_lengths_;  // by variable: the move over which its rows bend; zero if they do not
};

}  // namespace keel
