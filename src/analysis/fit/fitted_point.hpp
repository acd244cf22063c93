// The residuals at the point of a solve, and their weights there.
#pragma once

#include "model/loss.hpp"
#include "model/row_function.hpp"

namespace keel {

class FittedPoint {
 public:
  // Throws an Error where the residuals are undefined, as does differentiate().
  FittedPoint(const Problem& problem, const Loss& loss, View x, Context& context);

  View x() const { return x_; }
  View residuals() const { return residuals_; }

  // The user's weights times the slope of the loss.
  View weights() const { return weights_; }

  // Sets the three that follow. Products give the Jacobian one column at a time.
  void differentiate();
  const RowBlocks& pattern() const { return function_.stored() ? function_.pattern() : dense_; }
  View jacobian() const { return function_.stored() ? function_.jacobian() : View(from_products_); }
  bool differenced() const { return function_.differenced(); }

 private:
  [[noreturn]] void refuse() const;

  CallbackGate gate_;
  RowFunction function_;
  Vector x_;
  Vector residuals_;
  Vector weights_;
  RowBlocks dense_;
  Vector from_products_;
};

}  // namespace keel
