// The second derivatives that the penalty needs at a point (section 2.1), with H_i the Hessian of
// constraint i:
//
//     H = Hessian of f + y'c,     T(w) = sum of w_i H_i,     S d = (g_sigma' H_i d) for each i.
//
// Those the model lacks are differences of first derivatives. Products throw UndefinedProduct.
#pragma once

#include <optional>

#include "model/hessian.hpp"

namespace keel::fletcher {

class SecondDerivatives {
 public:
  SecondDerivatives(Model& model, Context& context);

  // Reads the options. Call it at the start of each solve.
  void reset();

  bool quasi_newton() const { return !exact_ && !by_differences_; }
  void learn(const Iterate& from, const Iterate& to) {
    if (!by_differences_) hessian_.learn(from, to);
  }

  // Moves to point.x with multipliers y, where the Lagrangian's gradient is g_sigma. The arguments
  // must stay until the last product.
  void move_to(const Iterate& point, View y, View g_sigma, View w);

  // Accurate enough for the penalty's gradient.
  void multiply_h(View d, Span out);
  void multiply_t(View d, Span out);

  // For the penalty's Hessian: H d, or its L-BFGS approximation if quasi_newton().
  void multiply_approximate_h(View d, Span out);

  // S and S' come from one more Jacobian, a little way along g_sigma.
  void multiply_s(View d, Span out);
  void multiply_s_transposed(View u, Span out);

 private:
  void probe_for_s();
  void place_probe(View d);
  void probe_jacobian(View d);
  void difference_transposed(View u, Span out);

  Model& model_;
  const Reducer& reducer_;
  const Options& options_;
  Hessian hessian_;
  std::optional<Hessian> t_;     // when the model has second derivatives
  bool by_differences_ = false;  // in place of L-BFGS
  bool exact_ = false;           // the model has a Hessian, and it is defined here
  const Iterate* point_ = nullptr;
  View y_;
  View g_sigma_;
  View w_;
  Iterate probe_;            // at x + h d
  double inverse_step_ = 0;  // 1 / h, or 0 if d = 0
  bool probe_serves_s_ = false;
  Vector work_;
};

}  // namespace keel::fletcher
