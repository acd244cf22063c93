// The functions and derivatives of an .nl model, as a minimization.
#pragma once

#include <vector>

#include "ampl/nl_file.hpp"

namespace keel::ampl {

// Each function returns false where its result is undefined. The library computes partial
// derivatives along with a value and keeps them, so nothing is evaluated twice at one point.
class Evaluator {
 public:
  explicit Evaluator(const NlFile& model);

  bool objective(const double* x, double* value);
  bool gradient(const double* x, double* values);
  bool constraints(const double* x, double* values);
  bool jacobian(const double* x, double* values);
  bool hessian(const double* x, double weight, const double* y, double* values);

 private:
  bool move_to(const double* x);

  template <class Evaluate>
  bool first_derivative(Evaluate evaluate);

  const NlFile& model_;
  AslPointer first_order_;  // once read, it gives every first derivative
  std::vector<double> objective_weights_;
  int point_ = -1;  // the library's number for the current x
  bool point_is_defined_ = false;
};

}  // namespace keel::ampl
