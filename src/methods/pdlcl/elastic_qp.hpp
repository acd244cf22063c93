// The quadratic model of pdLCL's subproblem, in the step p of x and the step ds of the slacks. Each
// constraint appears twice: linearized at the iterate inside the merit function, and linearized at
// the subproblem's base point under the l1 penalty. So the QP has the Jacobian
//
//     [   J           -I   ]
//     [ b J_base     -b I  ]
//
// The QP solver has one delta for all rows. It is mu, and the factor b makes it mu / b^2 for the
// second block, where it only rounds off the kink of the penalty.
#pragma once

#include "subproblem/merit/multiplier_method.hpp"
#include "subproblem/trust_region/trust_region_qp.hpp"

namespace keel {

class ElasticQp {
 public:
  struct Data {
    const Iterate& w;
    const Bounds& bounds;
    const Bounds& split;  // of the slacks s, and of the rows c - s
    const MeritParameters& parameters;
    Symmetric hessian;
    View base_jacobian;
    View slacks;
    View linear_c;  // of the elastic rows
    double sigma;
    double radius;
  };

  ElasticQp(const Model& model, Context& context);

  // `rank`: the largest that the Hessian's low-rank term will have.
  void reset(Index rank);
  bool solve(const Data& data);

  // The penalty on one elastic row: sigma |residual|, with its kink rounded off.
  static double penalty(double residual, double sigma, double mu);

  View step() const { return solver_.step().first(n_); }
  View slack_step() const { return solver_.step().subspan(n_); }
  View y() const { return solver_.y().first(m_); }
  double elastic_multiplier(Index i) const;

 private:
  void set_hessian(const Data& data);
  void set_jacobian(const Data& data);
  void set_vectors(const Data& data);

  Index n_;
  Index m_;
  const Pattern& jacobian_;
  const Context& context_;
  Pattern hessian_pattern_;
  Pattern jacobian_pattern_;
  KktSolver kkt_;
  TrustRegionQp solver_;
  Vector hessian_values_;
  Vector low_rank_columns_;
  Vector jacobian_values_;
  Vector gradient_;
  Vector lower_;
  Vector upper_;
  Vector residuals_;
  Vector row_lower_;
  Vector row_upper_;
  Vector estimate_;
  Vector y_lower_;
  Vector y_upper_;
};

}  // namespace keel
