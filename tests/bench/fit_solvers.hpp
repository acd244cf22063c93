// One timed solve of a FitCase by each solver.
#pragma once

#include "bench/fit_cases.hpp"

namespace keel::bench {

struct FitRun {
  double seconds = kInfinity;
  double cost = kNaN;
  double iterations = 0;
  bool solved = false;
  std::string configuration;
};

// With a `target`, a run stops at the first iterate whose cost is at most that, and is solved if
// there is one. Without, it ends by its default rules.

// From the creation of the handle, with the pattern in hand.
FitRun run_keel(const FitCase& fit, const test::Triplets& pattern, bool constrained, double target,
                const std::string& options);

// Ceres's clock starts once its Problem is built. It has this many configurations for the fit.
int ceres_configurations(const FitCase& fit);
FitRun run_ceres(const FitCase& fit, int configuration, double target, double most_seconds);

// With the constraints. Ipopt gets A'A and the constraints' own Hessian, which is the least work
// for each of its iterations.
FitRun run_ipopt(const FitCase& fit);

}  // namespace keel::bench
