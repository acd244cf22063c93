// LSMR: MINRES on the normal equations, by two QR factorizations of the bidiagonal. The names are
// those of Algorithm 1 of Fong and Saunders (2011).
#include "linalg/krylov/least_squares.hpp"

namespace keel {

Lsmr::Lsmr(GolubKahan& process, const KrylovSystem& system, Span q)
    : process_(process),
      q_(q),
      h_(process.direction(0)),
      h_bar_(process.direction(1)),
      misfit_(process.start_variables(system)),
      alpha_bar_(process.next_constraints()),
      zeta_bar_(alpha_bar_ * misfit_),
      beta_double_dot_(misfit_) {
  copy(process.u(), h_);
  fill(q, 0);
}

bool Lsmr::step() {
  // Below this the residual is rounding error, and going on would amplify the null space of J'.
  if (!(residual() > kEpsilon * process_.norm() * misfit_)) return false;
  const double beta = process_.next_variables();
  const double alpha = process_.next_constraints();
  if (std::isnan(alpha + beta)) {
    zeta_bar_ = kNaN;
    return false;
  }

  const Rotation first(alpha_bar_, beta);
  const double theta = first.s * alpha;
  const double theta_bar = second_.s * first.r;
  const Rotation second(second_.c * first.r, theta);
  const double zeta = second.c * zeta_bar_;

  combine(h_, -theta_bar * first.r / (rho_ * second_.r), h_bar_, h_bar_);
  axpy(zeta / (first.r * second.r), h_bar_, q_);
  combine(process_.u(), -theta / first.r, h_, h_);

  update_misfit(first, second, theta_bar, zeta);
  alpha_bar_ = first.c * alpha;
  zeta_bar_ *= -second.s;
  rho_ = first.r;
  second_ = second;
  return true;
}

void Lsmr::update_misfit(const Rotation& first, const Rotation& second, double theta_bar,
                         double zeta) {
  const double beta_hat = first.c * beta_double_dot_;
  beta_double_dot_ *= -first.s;

  const Rotation third(rho_dot_, theta_bar);
  tau_tilde_ = (zeta_ - theta_tilde_ * tau_tilde_) / third.r;
  theta_tilde_ = third.s * second.r;
  rho_dot_ = third.c * second.r;
  beta_dot_ = third.c * beta_hat - third.s * beta_dot_;
  zeta_ = zeta;

  const double tau_dot = (zeta - theta_tilde_ * tau_tilde_) / rho_dot_;
  misfit_ = std::hypot(beta_dot_ - tau_dot, beta_double_dot_);
}

KrylovResult lsmr(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop, Span p,
                  Span q) {
  Lsmr method(process, system, q);
  KrylovResult result;
  const double threshold = stop.threshold(method.residual());
  while (method.residual() > threshold) {
    if (result.iterations == stop.max_iterations) result.outcome = KrylovOutcome::kIterationLimit;
    if (!result.converged() || !method.step()) break;
    ++result.iterations;
  }
  result.residual = method.residual();
  process.recover(system, q, p);
  return std::isnan(result.residual) ? result.ended(KrylovOutcome::kBreakdown) : result;
}

}  // namespace keel
