// With L the lower bidiagonal of the process (alpha on the diagonal, beta below), both methods
// solve L t = beta_1 e_1 and take p = V t. They differ in how they reach q = -U L'^-1 t.
#include "linalg/krylov/least_norm.hpp"

namespace keel {
namespace {

// The forward substitution in L, and the recurrence for p.
class Substitution {
 public:
  Substitution(GolubKahan& process, const KrylovSystem& system, Span p)
      : process_(process), p_(p), beta_(process.start_constraints(system, p)), start_(beta_) {}

  double alpha() const { return alpha_; }
  double beta() const { return beta_; }
  double tau() const { return tau_; }
  double residual() const { return std::abs(beta_ * tau_); }

  // Takes in v_k and updates p. False when L is singular to working precision.
  bool advance() {
    // On a consistent system the residual grows by at most the condition number.
    if (residual() > kMostGrowth * start_) return false;
    alpha_ = process_.next_variables();
    if (!(alpha_ > kSingular * process_.norm())) return false;
    tau_ *= -beta_ / alpha_;
    axpy(tau_, process_.v(), p_);
    return true;
  }

  // Takes in u_k+1.
  void look_ahead() { beta_ = process_.next_constraints(); }

 private:
  static constexpr double kSingular = 100 * kEpsilon;
  static constexpr double kMostGrowth = 1e10;

  GolubKahan& process_;
  Span p_;
  double beta_;
  double start_;
  double alpha_ = 0;
  double tau_ = -1;
};

// Gauss-Radau quadrature: omega is the value of the next alpha that would make sigma a singular
// value of L. The solution with that entry is at least as long as the true one.
class RadauEntry {
 public:
  // The margin keeps the recurrence defined when sigma is the least singular value itself.
  explicit RadauEntry(double sigma) : sigma_(sigma * (1 - 1e-8)), omega_(sigma_) {}

  bool valid() const { return omega_ > 0; }
  double omega() const { return omega_; }

  void update(double alpha, double beta) {
    const double pivot = (alpha - omega_) * (alpha + omega_);
    omega_ = valid() && pivot > 0 ? std::hypot(sigma_, beta * omega_ / std::sqrt(pivot)) : 0;
  }

 private:
  double sigma_;
  double omega_;
};

KrylovOutcome outcome_of(bool converged, const KrylovResult& result, const KrylovStop& stop) {
  if (converged) return KrylovOutcome::kConverged;
  return result.iterations == stop.max_iterations ? KrylovOutcome::kIterationLimit
                                                  : KrylovOutcome::kBreakdown;
}

bool may_go_on(const KrylovResult& result, const KrylovStop& stop) {
  return result.iterations < stop.max_iterations && std::isfinite(result.residual);
}

}  // namespace

KrylovResult craig(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop, Span p,
                   Span q) {
  Substitution l(process, system, p);
  const Span direction = process.direction(0);  // a column of U L'^-1
  fill(q, 0);

  KrylovResult result{.residual = l.residual()};
  const double threshold = stop.threshold(result.residual);
  while (result.residual > threshold && may_go_on(result, stop) && l.advance()) {
    combine(process.u(), -l.beta(), direction, direction);
    scale(1 / l.alpha(), direction);
    axpy(-l.tau(), direction, q);
    l.look_ahead();
    result.residual = l.residual();
    ++result.iterations;
  }
  return result.ended(outcome_of(result.residual <= threshold, result, stop));
}

// An LQ factorization of L' gives orthonormal directions w_k for q, so that norms need no
// reduction. LNLQ's own iterate is the sum of zeta_k w_k; CRAIG's adds zeta_bar w_bar to it.
KrylovResult lnlq(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop,
                  double sigma, Span p, Span q) {
  Substitution l(process, system, p);
  RadauEntry radau(sigma);
  const Span w_bar = process.direction(0);
  fill(q, 0);
  Rotation turn(-1, 0);
  double zeta_bar = 0;
  double settled_squares = 0;  // of every tau, and of every zeta but the last

  KrylovResult result{.residual = l.residual()};
  const double threshold = stop.threshold(result.residual);
  bool converged = result.residual <= (radau.valid() ? 0 : threshold);
  while (!converged && may_go_on(result, stop) && l.advance()) {
    const double zeta = turn.c * zeta_bar;
    axpy(-zeta * turn.c, w_bar, q);
    axpy(-zeta * turn.s, process.u(), q);
    scale(turn.s, w_bar);
    axpy(-turn.c, process.u(), w_bar);
    const double epsilon_bar = -turn.c * l.alpha();
    zeta_bar = (l.tau() - turn.s * l.alpha() * zeta) / epsilon_bar;
    settled_squares += l.tau() * l.tau() + zeta * zeta;

    l.look_ahead();
    turn = Rotation(epsilon_bar, l.beta());
    radau.update(l.alpha(), l.beta());
    result = {.iterations = result.iterations + 1, .residual = l.residual()};
    converged = result.residual <= threshold;
    if (!radau.valid()) continue;

    const double tau_tilde = -l.beta() * l.tau() / radau.omega();
    const double transfer = turn.s * zeta_bar;
    const double zeta_tilde = transfer - tau_tilde / (turn.c * radau.omega());
    result.error_p = std::abs(tau_tilde);
    result.error_q = std::sqrt(std::abs(zeta_tilde * zeta_tilde - transfer * transfer));
    const double size = std::sqrt(settled_squares + zeta_bar * zeta_bar);
    converged = std::hypot(result.error_p, result.error_q) <= stop.threshold(size);
  }
  axpy(-zeta_bar, w_bar, q);
  return result.ended(outcome_of(converged, result, stop));
}

}  // namespace keel
