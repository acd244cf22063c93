// LSQR: conjugate gradients on the normal equations, by a QR factorization of the bidiagonal.
#include "linalg/krylov/least_squares.hpp"

namespace keel {

KrylovResult lsqr(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop, Span p,
                  Span q) {
  double phi_bar = process.start_variables(system);
  double rho_bar = process.next_constraints();
  const Span direction = process.direction(0);
  copy(process.u(), direction);
  fill(q, 0);
  copy(process.v(), p);
  scale(phi_bar, p);

  KrylovResult result{.residual = phi_bar * rho_bar};
  const double threshold = stop.threshold(result.residual);
  // Below this the residual is rounding error, and going on would amplify the null space of J'.
  const auto floor = [&] { return kEpsilon * process.norm() * phi_bar; };
  while (result.residual > std::max(threshold, floor())) {
    if (result.iterations == stop.max_iterations)
      return result.ended(KrylovOutcome::kIterationLimit);
    const double beta = process.next_variables();
    const double alpha = process.next_constraints();
    if (std::isnan(alpha + beta)) return result.ended(KrylovOutcome::kBreakdown);

    const Rotation turn(rho_bar, beta);
    axpy(turn.c * phi_bar / turn.r, direction, q);
    combine(process.u(), -turn.s * alpha / turn.r, direction, direction);
    rho_bar = -turn.c * alpha;
    phi_bar *= turn.s;

    // p is the least-squares residual, whose recurrence saves a product.
    scale(turn.s * turn.s, p);
    axpy(-turn.c * phi_bar, process.v(), p);
    result.residual = phi_bar * std::abs(rho_bar);
    ++result.iterations;
  }
  return std::isnan(result.residual) ? result.ended(KrylovOutcome::kBreakdown) : result;
}

}  // namespace keel
