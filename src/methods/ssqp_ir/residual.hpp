// The measures that steer the outer iteration, in the scaled units.
#pragma once

#include "core/model.hpp"

namespace keel::ssqp_ir {

// The natural residual (2), and its part |h|.
struct Residual {
  double total = 0;
  double rows = 0;
};

class Residuals {
 public:
  explicit Residuals(Model& model) : model_(model), rows_(model.m()), gradient_(model.n()) {}

  // The slack of a row is the point of its range nearest to c + y, so h covers complementarity.
  Residual natural(const Iterate& w);

  // The distance of c from its range.
  double violation(const Iterate& w);

  // The projected gradient of (34) over the violation, which must not be zero.
  double violation_slope(const Iterate& w);

 private:
  double projected_gradient(View x, View gradient) const;

  Model& model_;
  Vector rows_;
  Vector gradient_;
};

}  // namespace keel::ssqp_ir
