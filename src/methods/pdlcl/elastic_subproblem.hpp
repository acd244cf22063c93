// The elastic subproblem (5.4) of Gill and Robinson (2010), with its elastic variables minimized
// out and with slacks s for the rows' bounds:
//
//     minimize    M(x, s, y) + sigma |c(base) + J(base) (x - base) - s|_1
//     subject to  the bounds on x and s,   -gamma <= y <= gamma.
//
// The iterate's multipliers are y + dy, where dy are those of the linearized constraints.
#pragma once

#include "methods/method.hpp"
#include "methods/pdlcl/elastic_qp.hpp"

namespace keel {

class ElasticSubproblem final : public Subproblem {
 public:
  ElasticSubproblem(const Environment& environment, Hessian& hessian);

  void begin(const Iterate& w, const MeritParameters& parameters, Origin origin) override;
  double value(const Iterate& w) override;
  Residuals residuals(const Iterate& w) override;
  View curvature_multipliers(const Iterate& w) override;
  double propose(const Iterate& w, double radius, Iterate& trial) override;
  double trial_value(const Iterate& trial) override;
  void accept() override;
  void update_estimate(const Iterate& w, Span estimate) override;

 private:
  // The subproblem's unknowns other than x.
  struct State {
    explicit State(Index m) : slacks(m), y(m), dy(m), linear_c(m) {}
    Vector slacks;
    Vector y;
    Vector dy;
    Vector linear_c;
  };

  void split_rows(const Iterate& w);
  bool slack_is_free(const State& state, Index i) const;
  MeritRow row(const State& state, View c, Index i) const;
  double rows_value(const State& state, View c) const;

  Model& model_;
  const Reducer& reducer_;
  Hessian& hessian_;
  const MeritParameters* parameters_ = nullptr;
  double sigma_ = 0;
  ElasticQp qp_;
  Bounds split_;  // of the slacks s, and of the rows c - s
  Vector base_jacobian_;
  State state_;
  State trial_;
  Vector primal_;
  Vector gradient_;
  Vector dual_;
};

}  // namespace keel
