// Levenberg and Marquardt's damping for the methods that have none of their own. It adds lambda
// times the diagonal of A'WA to the Hessian. lambda rises after a step that the method's search had
// to shorten, and falls after a whole one.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class StepDamping {
 public:
  double lambda() const { return lambda_; }

  // The method has moved, and has evaluated f at so many points on the way.
  void follow(std::int64_t points) {
    lambda_ =
        points > 1 ? project(kRise * lambda_, kAfterCut, kMost) : std::max(kFall * lambda_, kLeast);
  }

 private:
  static constexpr double kRise = 10;
  static constexpr double kFall = 0.03;
  static constexpr double kAfterCut = 1e-8;  // a smaller lambda would not change the next step
  static constexpr double kMost = 1;         // the method's search shortens steps further
  static constexpr double kLeast = 1e-15;

  double lambda_ = 1e-4;
};

}  // namespace keel
