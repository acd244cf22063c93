// The derivatives of each step of a tape by its operands, and the sweeps that chain them.
#pragma once

#include <map>
#include <vector>

#include "expression/kernels/kernel.hpp"
#include "expression/tape.hpp"

namespace keel::expression {

class TapeDerivatives {
 public:
  // Up to `order`, which is 1 or 2. The tape has been evaluated, and must outlive this object.
  TapeDerivatives(const Tape& tape, int order);

  double slope(Index edge) const { return slopes_[edge]; }

  // Whether the operand's own derivatives count. Those of a condition, or of a branch that is not
  // taken, may be undefined.
  bool carries(Index step, Index edge) const;

  // ---- The arrays have an entry for each step. ----

  // Given the changes of the variables and parameters, adds those of all other steps.
  void forward(std::vector<double>& changes) const;

  // With L = sum of weights[k] * (step k): given all `changes` of the steps and the changes of the
  // weights, leaves the derivative of L by each step in `weights`, and its change in
  // `weight_changes`.
  void reverse(const std::vector<double>& changes, std::vector<double>& weights,
               std::vector<double>& weight_changes) const;

 private:
  void differentiate(Index step);
  void run_kernel(Index step, double* slopes, double* curvatures);
  double slope_change(Index step, Index k, const std::vector<double>& changes) const;

  const Tape& tape_;
  int order_;
  std::vector<double> slopes_;           // by edge
  std::vector<double> curvatures_;       // a lower triangle by rows for each nonlinear step
  std::vector<Index> first_curvatures_;  // by step, or kNone

  // The rules are those of the terms: each operation is compiled as a shape of its own.
  std::map<Op, Kernel> kernels_;
  std::vector<double> columns_;
  std::vector<double> registers_;
};

}  // namespace keel::expression
