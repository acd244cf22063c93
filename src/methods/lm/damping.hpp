// The damping lambda in (H + lambda D) d = -g, as it follows the quality of the steps.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

class Damping {
 public:
  explicit Damping(double first = 0) : lambda_(first) {}

  double lambda() const { return lambda_; }

  // A step lowered f by `ratio` times what the model promised. This is Nielsen's rule, but it lets
  // go much faster after a step that the model foretold closely.
  void succeed(double ratio, double least);

  // `curvature` is d'Hd / d'Dd for the failed step: a lambda far below that would hardly change it.
  void fail(double curvature);

 private:
  double lambda_;
  double growth_ = 2;
};

}  // namespace keel
