// Newton's equations of the merit function on a face of the bounds, from products alone. By
// Lemma 3.1 of Gill and Robinson (2010) they are, over the free variables and the active rows,
//
//     [ H + shift I   J' ] [ d ]     [ gradient ]
//     [      J       -D  ] [ q ] = - [   gap    ],      D diagonal and positive.
//
// They say that (d, t) minimizes gradient'd + d'(H + shift I)d / 2 + |D^-1/2 gap + t|^2 / 2 subject
// to J d = D^1/2 t. Projected conjugate gradients solve that at a rate that does not depend on D.
// Each projection solves with J J' + sigma D, by conjugate gradients with the user's
// preconditioner.
#pragma once

#include "model/hessian.hpp"
#include "subproblem/trust_region/truncated_cg.hpp"

namespace keel {

struct Face {
  Face(Index n, Index m) : free(n), gradient(n), softness(m), gap(m) {}

  std::vector<bool> free;
  Vector gradient;  // zero where not free
  Vector softness;  // D; zero marks an inactive row
  Vector gap;       // zero on inactive rows
  double shift = 0;
  double sigma = 1;  // the size of H + shift I
};

class FaceNewton {
 public:
  FaceNewton(Model& model, Context& context, Hessian& hessian);

  // Leaves a residual of about `tolerance`. False if it met negative curvature, or if the entries
  // of d were growing beyond about `reach`. Collective.
  bool solve(const Iterate& w, const Face& face, double tolerance, double reach);

  View d() const { return View(lifted_step_).first(primal_.size()); }
  View q() const { return q_; }

 private:
  // diag(H + shift I, I), preconditioned by the projection in the metric diag(sigma I, I).
  struct Lifted final : CgOperator {
    explicit Lifted(FaceNewton& owner) : owner(owner) {}
    void multiply(View v, Span out) override;
    void precondition(Span residual, Span out) override;
    FaceNewton& owner;
  };

  // J J' + sigma D.
  struct Normal final : CgOperator {
    explicit Normal(FaceNewton& owner) : owner(owner) {}
    void multiply(View v, Span out) override;
    void precondition(Span residual, Span out) override;
    FaceNewton& owner;
  };

  void keep_free(Span v) const;
  void keep_active(Span v) const;
  void project(Span primal, Span dual);

  Model& model_;
  Context& context_;
  Hessian& hessian_;
  const Iterate* w_ = nullptr;
  const Face* face_ = nullptr;
  CgLimits normal_limits_;
  TruncatedCg lifted_cg_;
  TruncatedCg normal_cg_;
  Vector lifted_gradient_;
  Vector lifted_step_;
  Vector q_;
  Vector primal_;
  Vector rhs_;
  Vector u_;
};

}  // namespace keel
