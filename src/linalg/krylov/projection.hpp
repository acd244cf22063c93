// Projects a point (u, a), of n + m entries, on the set
//
//     J u - D a = z     in the norm   u'M u + a'D a,
//
// where M and D are positive and diagonal. The move is (-M^-1 J'q, q) for the q that solves a
// system with S = J M^-1 J' + D, which preconditioned conjugate gradients find.
//
// One step of an optimization method makes many projections with the same S. So the directions of
// all of them are kept, orthonormal, as far as memory allows. A later projection starts with what
// these can do, at no product, and the eigenvalues of S that they have resolved do not slow it.
#pragma once

#include "linalg/krylov/system.hpp"
#include "linalg/reducer.hpp"

namespace keel {

// Stop once the estimated distance from the set is at most `relative` times the norm of the point.
// While the residual's 2-norm is above `residual`, `tightest` takes the place of `relative`.
struct ProjectionStop {
  double relative = 1e-8;
  double residual = kInfinity;
  double tightest = 0;
};

class Projection {
 public:
  // n and m count this rank's entries.
  Projection(Index n, Index m, const Reducer& reducer);

  // Takes the memory for the directions, at the first call. Collective.
  void reserve();

  // Moves to a new S. `weights` holds M and then D, and the operator's preconditioner is for S, up
  // to a factor. Both must stay as they are until the last projection.
  void begin(KrylovOperator& matrix, View weights);

  // Moves `point`, and adds to q. An empty z is zero. Returns the norm of the point, or NaN if the
  // preconditioner is not positive definite or the arithmetic overflowed. Collective.
  double project(View z, const ProjectionStop& stop, Span point, Span q);

  // Whether the last NaN was the preconditioner's fault.
  bool indefinite() const { return indefinite_; }

  // Since begin(). Each is one product with each of J, J' and the preconditioner.
  std::int64_t iterations() const { return iterations_; }

 private:
  Span direction(Index k);
  void weigh(View v);
  void use_kept_directions(View z, Span point, Span q);
  void find_residual(View z, View point);
  void orthogonalize(Index count, Span w);
  void move(double length, View w, Span point, Span q) const;

  Index n_;
  Index m_;
  const Reducer& reducer_;
  KrylovOperator* matrix_ = nullptr;
  View weights_;
  Index capacity_ = 0;  // then come two slots, which the directions past the capacity take in turn
  Index kept_ = 0;
  std::int64_t most_iterations_ = 0;
  std::int64_t iterations_ = 0;
  double longest_step_ = 0;  // of CG: an estimate of 1 / (least eigenvalue of the preconditioned S)
  bool indefinite_ = false;
  Vector directions_;  // (M^-1 J'p, -p) for each p
  Vector dots_;
  Vector weighted_;
  Vector residual_;
};

}  // namespace keel
