// Krylov methods for the system of system.hpp as a least-squares problem in q:
//
//     minimize  |w - J'q|^2 in the norm of M^-1  +  |delta q + z|^2 / delta.
//
// z must be empty when delta = 0. J may then have any rank.
#pragma once

#include "linalg/krylov/golub_kahan.hpp"

namespace keel {

// LSQR (Paige and Saunders 1982): the errors in p and in q fall at every iteration.
KrylovResult lsqr(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop, Span p,
                  Span q);

// LSMR (Fong and Saunders 2011): the residual falls at every iteration. It takes one more product
// with J' than LSQR, to form p.
KrylovResult lsmr(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop, Span p,
                  Span q);

// LSMR a step at a time, for callers with stopping tests of their own.
class Lsmr {
 public:
  // Starts from q = 0.
  Lsmr(GolubKahan& process, const KrylovSystem& system, Span q);

  // Improves q. False, with q as it was, when the process has ended or broken down.
  bool step();

  double residual() const { return std::abs(zeta_bar_); }

  // The square root of the least-squares objective at q.
  double misfit() const { return misfit_; }

 private:
  void update_misfit(const Rotation& first, const Rotation& second, double theta_bar, double zeta);

  GolubKahan& process_;
  Span q_;
  Span h_;
  Span h_bar_;
  double misfit_;
  double alpha_bar_;
  double zeta_bar_;
  double rho_ = 1;
  Rotation second_{1, 0};

  // Section 3.2 of the paper.
  double beta_double_dot_;
  double beta_dot_ = 0;
  double rho_dot_ = 1;
  double tau_tilde_ = 0;
  double theta_tilde_ = 0;
  double zeta_ = 0;
};

}  // namespace keel
