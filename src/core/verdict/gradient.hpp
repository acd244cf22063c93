// The gradient of the Lagrangian as the verdict sees it, and the curvature that goes with it:
//
//     r = g + J'y,   with each y whose sign has no bound set to zero.
#pragma once

#include "core/local_curvature.hpp"
#include "core/verdict/inequality.hpp"
#include "core/verdict/resolution.hpp"

namespace keel {

// Every call that returns a figure for the whole point, or evaluates the model, is collective.
class GradientTest {
 public:
  GradientTest(Model& model, const Units& units, LocalCurvature& curvature, const Reducer& reducer);

  // How far the probes move each variable: by the resolution that the rows have in it.
  View moves(const Iterate& w, double tol);

  // Follows moves(). Sets y, r, and the Hessian or an estimate of its diagonal. The rest follows
  // it.
  void evaluate(const Iterate& w);

  View y() const { return y_; }
  View residual() const { return residual_; }
  const LocalCurvature& curvature() const { return curvature_; }
  bool exact() const { return exact_; }  // the curvature is no estimate

  // The size of the terms of r_j.
  double terms(const Iterate& w, Index j) const;

  // Some variables matter however near to zero or to a bound they are, although f hardly feels
  // them. In x log x, the derivative changes by 1 whenever x doubles.
  Inequality check_tiny_variables(const Iterate& w, double tol) const;

  // Needs the exact Hessian. Sets `noise` to the change of r over a probe that H does not explain,
  // and `explained` to the change that it does. False if the model is undefined there.
  bool sample_noise(const Iterate& w, int stream, Span noise, Span explained);

  // Whether r, less what rounding and noise can cause, is within `tol` in the user's units.
  bool only_rounding_remains(const Iterate& w, double tol);

 private:
  void estimate_curvature(const Iterate& w);

  Model& model_;
  const Units& units_;
  LocalCurvature& curvature_;
  const Reducer& reducer_;
  bool exact_ = false;
  Vector moves_;
  Vector y_;
  Vector residual_;
  Vector shorter_moves_;
  Vector noise_;  // these two have room only if the model has both matrices
  Vector explained_;
};

}  // namespace keel
