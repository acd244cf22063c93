// Generated fits. Each solver evaluates them through the same cost functions of Ceres.
#pragma once

#include <ceres/cost_function.h>

#include <memory>
#include <string>

#include "problems/test_problem.hpp"

namespace keel::bench {

struct FitCase {
  enum class Kind { kCurve, kBundle, kPoses };

  // The residuals of one or two blocks of variables, given by their first indices in rising order.
  struct Term {
    std::unique_ptr<ceres::CostFunction> function;
    std::vector<Index> blocks;
  };

  // The constraint |x[a...] - x[b...]|^2 = square on `size` variables each, or <= if `at_most`.
  struct Distance {
    Index a;
    Index b;
    Index size;
    double square;
    bool at_most = false;
  };

  Index count() const;
  test::Triplets pattern() const;  // row after row
  void residuals(const double* x, double* out) const;
  void jacobian(const double* x, double* out) const;

  std::string name;
  Kind kind = Kind::kCurve;
  Vector start;
  std::vector<Term> terms;
  std::vector<Distance> distances;  // for the race with constraints
  Index first_point = 0;            // of a bundle adjustment
};

FitCase decay_curve(Index points);
FitCase logistic_curve(Index points);
FitCase peaks_curve(Index points);

// Cameras on a ring, with the nine parameters of Snavely's model. Five see each point.
FitCase bundle_adjustment(Index cameras, Index points);

// A path that sweeps a square line by line, and closes loops with the line before.
FitCase planar_poses(Index side);
FitCase spatial_poses(Index side);

}  // namespace keel::bench
