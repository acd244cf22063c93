#include "linalg/augmented/iterative.hpp"

#include "linalg/krylov/least_norm.hpp"
#include "linalg/krylov/least_squares.hpp"

namespace keel {

IterativeSystem::IterativeSystem(KrylovOperator& matrix, Index n, Index m, const Reducer& reducer)
    : matrix_(matrix), reducer_(reducer), m_(m), process_(n, m, reducer) {}

bool IterativeSystem::prepare(View /*jacobian*/, double delta) {
  delta_ = delta;
  if (max_iterations_ == 0) max_iterations_ = most_krylov_iterations(reducer_.sum(m_));
  return true;
}

bool IterativeSystem::solve(View w, View z, Span p, Span q) {
  if (!bounds_error()) return craig(process_, system(w, z), stop(), p, q).converged();
  return lnlq(process_, system(w, z), stop(), inexactness_.singular_value, p, q).converged();
}

bool IterativeSystem::least_squares(View w, Span residual, Span q) {
  if (bounds_error()) return solve(w, {}, residual, q);
  return lsqr(process_, system(w, {}), stop(), residual, q).converged();
}

}  // namespace keel
