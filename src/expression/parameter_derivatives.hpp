// How the parameters p enter the optimality conditions at one point (x, y). With L = f + y'c, these
// are products with the matrices L_xp and c_p, which are never formed.
#pragma once

#include <span>
#include <vector>

#include "expression/tape_derivatives.hpp"

namespace keel::expression {

class ParameterDerivatives {
 public:
  // The formulas must outlive this object. y is read only if they have constraints.
  ParameterDerivatives(const Formulas& formulas, const double* x, const double* y);

  // gradient_change = L_xp dp and row_change = c_p dp, where dp is zero but for these parameters.
  void product(std::span<const Index> parameters, std::span<const double> dp,
               std::span<double> gradient_change, std::span<double> row_change);

  // out = L_px u + c_p' v, for these parameters.
  void transposed_product(std::span<const double> u, std::span<const double> v,
                          std::span<const Index> parameters, std::span<double> out);

 private:
  void clear();

  Index m_;
  Tape tape_;
  TapeDerivatives derivatives_;
  std::vector<double> root_weights_;
  std::vector<double> changes_, weights_, weight_changes_;  // by step
};

}  // namespace keel::expression
