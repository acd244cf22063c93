// Decides when a point is a solution. Every method shares it; docs/notation.md explains it.
//
// `violation` and `stationarity` must be within `tol` in the user's units. That is not enough,
// since in small units any point passes. So the point must also be accurate by measures that no
// change of units affects: the residuals against their own terms, and the step that remains.
#pragma once

#include <functional>
#include <optional>

#include "core/optimality.hpp"
#include "core/status.hpp"

namespace keel {

// What Newton's step dx from a point would still change.
struct Remainder {
  double step = 0;      // the largest |dx_j| / |x_j|, with kZeroShare of its size for an x_j near 0
  double decrease = 0;  // |g'dx| over objective_terms

  // The same two over the typical sizes of x and f.
  double typical_step = 0;
  double typical_decrease = 0;

  // The relative step of the variables that matter however tiny they are, as x does in x log x.
  double tiny_step = 0;

  double objective_terms = 1;  // the size of f and of its terms, in the user's units

  // The scaled unit of f over the larger of its present and its typical size, if that is above 1.
  // The unit follows the curvature, so in a valley that keeps narrowing it outgrows f.
  double unit_excess = 1;
};

class StoppingTest {
 public:
  // `remainder` costs about as much as an iteration, so it is called only near a solution.
  explicit StoppingTest(std::function<Remainder(const Iterate&)> remainder)
      : remainder_(std::move(remainder)) {}

  void begin_solve(double tolerance, double acceptable_tolerance);

  // Forgets the errors of earlier iterates.
  void begin_phase() { phase_ = {}; }

  // Takes each iterate in turn. Returns kSolved or kAcceptable when the run should end there.
  std::optional<Status> judge(const Iterate& w, const Measures& measures);

  // How a run that can do no better than w ends: kSolved, kAcceptable or kStalled.
  Status settle(const Iterate& w, const Measures& measures);

  // The residuals alone: small enough for `tol`, or for `acceptable_tol`.
  bool converged(const Measures& measures) const;
  bool acceptable(const Measures& measures) const;

  // Whether the violation is too small to speak of infeasibility.
  bool feasible(const Measures& measures) const;

  // Whether the last kAcceptable was given because rounding keeps the point from `tol`.
  bool rounded() const { return rounded_; }

  // Whether the last kSolved came after slow convergence.
  bool singular() const { return singular_; }

  double tolerance() const { return tolerance_; }

  // `tol` at first. It falls with each point that is within `tol` but not accurate yet.
  double needed_accuracy() const { return needed_accuracy_; }

 private:
  struct Phase {
    double least_error = kInfinity;
    double least_scaled_error = kInfinity;
    int idle = 0;   // iterates since the error last fell by a tenth
    int noisy = 0;  // iterates that were accurate, but had errors made of rounding
    int wait = 0;   // iterates until settling is next considered
  };

  bool solved(const Measures& measures, const Remainder& remainder, double last, double older);
  bool at_rounding_level(const Measures& measures, const Remainder& remainder);
  Status settle(const Iterate& w, const Measures& measures, double accuracy);

  std::function<Remainder(const Iterate&)> remainder_;
  double tolerance_ = 0;
  double acceptable_tolerance_ = 0;
  double needed_accuracy_ = 0;
  double last_inaccuracy_ = 0;  // of the last two iterates; infinite if it was not measured
  double older_inaccuracy_ = 0;
  Phase phase_;
  bool rounded_ = false;
  bool singular_ = false;
};

}  // namespace keel
