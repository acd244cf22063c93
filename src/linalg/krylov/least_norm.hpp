// Krylov methods for the system of system.hpp as a least-norm problem in p and s = -sqrt(delta) q:
//
//     minimize  |p - M^-1 w|^2 in the norm of M  +  |s|^2   subject to   J p + sqrt(delta) s = z.
//
// A w that is not empty costs one more product with J.
#pragma once

#include "linalg/krylov/golub_kahan.hpp"

namespace keel {

// CRAIG (1955): each iterate has the least error in p of its Krylov space.
KrylovResult craig(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop, Span p,
                   Span q);

// LNLQ (Estrin, Orban and Saunders 2019), ending with the transfer to CRAIG's point. Given
// 0 < sigma <= the least nonzero singular value of P^-1/2 [J M^-1/2  sqrt(delta) I], it bounds the
// errors in p and q, and `stop` applies to the error instead of the residual:
//
//     hypot(error_p, error_q) <= max(absolute, relative * |(p - M^-1 w, q)|).
//
// If sigma is 0 or proves too large, the bounds are infinite and `stop` applies to the residual.
KrylovResult lnlq(GolubKahan& process, const KrylovSystem& system, const KrylovStop& stop,
                  double sigma, Span p, Span q);

}  // namespace keel
