// Finds the next iterate on the arc x + t d + t^2 e, where d is the trust-region step and e its
// second-order correction. A rejected step is shortened to the new radius, which needs neither the
// old factorization nor more CG iterations (Nocedal and Yuan 1998).
#pragma once

#include "methods/fletcher/control.hpp"
#include "methods/fletcher/linear_constraints.hpp"
#include "methods/fletcher/penalty.hpp"
#include "subproblem/trust_region/truncated_cg.hpp"
#include "subproblem/trust_region/trust_region.hpp"

namespace keel::fletcher {

class StepSearch final : private CgOperator {
 public:
  StepSearch(Model& model, const Reducer& reducer, Penalty& penalty, LinearConstraints& linear);

  // Call it with the penalty at the start of a solve.
  void reset(const Iterate& w);

  // Moves w onto the explicit linear constraints. False, with w as it was, if that fails.
  bool enter_linear_constraints(Iterate& w);

  // Moves w and the penalty, which has been differentiated there, to a better point. CG reduces
  // its residual by the factor `forcing`. False, with the penalty elsewhere, if there is none.
  bool advance(Iterate& w, const Parameters& parameters, double forcing);

  // Undoes the last advance(), and shrinks the region. False if that has been done already.
  bool retreat(Iterate& w);

  double radius() const { return region_.radius; }

  // Back to a radius on the scale of x.
  void reopen() { region_.radius = penalty_.terms().size(); }
  const StepReport& report() const { return report_; }
  const CgResult& newton() const { return newton_; }

  // Whether the last advance() saw signs of inexact solves: CG did not end, or a step was rejected
  // though so short that its model should have held.
  bool solves_in_doubt() const { return doubt_; }

 private:
  void multiply(View v, Span out) override { penalty_.multiply(v, out); }
  void precondition(Span residual, Span out) override;

  void find_arc(const Iterate& w, double forcing);
  bool visit(const Iterate& w, double t);
  double ratio(double t);
  double squared_violation(const Iterate& w);

  Model& model_;
  const Reducer& reducer_;
  Penalty& penalty_;
  LinearConstraints& linear_;
  TruncatedCg cg_;
  TrustRegion region_;
  std::int64_t cg_iterations_ = 0;
  double violation_ = 0;  // squared, like the next two
  double trial_violation_ = 0;
  double cap_ = 0;

  const Iterate* origin_ = nullptr;
  Parameters parameters_;
  Terms here_;
  double row_noise_ = 0;  // the rounding error in r'y
  CgResult newton_;
  double slope_ = 0;  // of the penalty along d
  double bend_ = 0;   // |e| / |d|
  Vector step_;
  Vector correction_;
  Vector residual_;
  Vector weighted_;
  Iterate trial_;     // after advance(), the previous iterate
  double taken_ = 0;  // the length of the step that retreat() would undo
  StepReport report_;
  bool capped_ = false;
  bool doubt_ = false;
};

}  // namespace keel::fletcher
