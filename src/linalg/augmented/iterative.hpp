// The back end of the augmented system that works from products with J, J' and a preconditioner P.
// Every call but the constructor is collective.
#pragma once

#include "linalg/augmented/system.hpp"
#include "linalg/krylov/golub_kahan.hpp"

namespace keel {

// The stopping tests (38) of Estrin, Friedlander, Orban and Saunders (2018).
struct Inexactness {
  double eta = 1e-8;

  // 0: eta bounds the relative residual. Otherwise this is a lower bound on the singular values of
  // P^-1/2 J, from which LNLQ bounds the relative error by eta.
  double singular_value = 0;
};

class IterativeSystem final : public AugmentedSystem {
 public:
  // n and m count this rank's entries. `matrix` and `reducer` must outlive the system.
  IterativeSystem(KrylovOperator& matrix, Index n, Index m, const Reducer& reducer);

  void set_inexactness(const Inexactness& inexactness) { inexactness_ = inexactness; }

  bool prepare(View jacobian, double delta) override;
  bool solve(View w, View z, Span p, Span q) override;         // CRAIG, or LNLQ
  bool least_squares(View w, Span residual, Span q) override;  // LSQR, or LNLQ

 private:
  bool bounds_error() const { return inexactness_.singular_value > 0; }
  KrylovSystem system(View w, View z) const { return {matrix_, delta_ * delta_, w, z}; }
  KrylovStop stop() const {
    return {.relative = inexactness_.eta, .max_iterations = max_iterations_};
  }

  KrylovOperator& matrix_;
  const Reducer& reducer_;
  Index m_;
  GolubKahan process_;
  Inexactness inexactness_;
  double delta_ = 0;
  std::int64_t max_iterations_ = 0;
};

}  // namespace keel
