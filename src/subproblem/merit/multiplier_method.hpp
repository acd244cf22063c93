// The two loops that pdBCL and pdLCL share (Gill and Robinson 2010, sections 5.1 and 5.2): the
// outer one sets the estimate and mu of the primal-dual augmented Lagrangian, and the inner one
// minimizes it by a trust-region Newton method. The methods differ in their Subproblem.
#pragma once

#include "core/monitor.hpp"
#include "model/hessian.hpp"
#include "subproblem/merit/penalty_schedule.hpp"
#include "subproblem/merit/primal_dual_merit.hpp"
#include "subproblem/trust_region/trust_region.hpp"

namespace keel {

struct MeritParameters {
  Vector estimate;
  double mu = 1;
  double nu = 1;
  double gamma = kInfinity;  // |y| <= gamma

  PrimalDualMerit merit(const Bounds& bounds) const { return {bounds, estimate, mu, nu}; }
};

// All of it is collective.
class Subproblem {
 public:
  enum class Origin { kStart, kNewEstimate, kLowerMu };

  struct Residuals {
    double error;      // of the subproblem's optimality conditions
    double violation;  // the largest |c - s|
  };

  virtual ~Subproblem() = default;

  // Sets the subproblem up at w. The parameters stay as they are until the next call.
  virtual void begin(const Iterate& w, const MeritParameters& parameters, Origin origin) = 0;

  virtual double value(const Iterate& w) = 0;
  virtual Residuals residuals(const Iterate& w) = 0;

  // The multipliers at which to take the Hessian of the Lagrangian.
  virtual View curvature_multipliers(const Iterate& w) = 0;

  // Minimizes the model at w over |p| <= radius in the infinity norm. Sets trial.x and trial.y, and
  // returns the model's decrease.
  virtual double propose(const Iterate& w, double radius, Iterate& trial) = 0;

  // Given f and c at a proposal that did poorly, may propose a better one and return true.
  virtual bool correct(const Iterate& /*w*/, double /*radius*/, Iterate& /*trial*/) {
    return false;
  }

  // For the point last proposed, once it is evaluated.
  virtual double trial_value(const Iterate& trial) { return value(trial); }
  virtual void accept() {}

  // The first-order update of the estimate. `estimate` may be that of the parameters.
  virtual void update_estimate(const Iterate& w, Span estimate) = 0;
};

// The largest entry of x - P(x - gradient), where P projects on the bounds, relative to the
// multipliers if they are large. Collective.
double stationarity_error(const Iterate& w, View gradient, const Bounds& bounds,
                          const Reducer& reducer);

class MultiplierMethod {
 public:
  struct Settings {
    double nu;
    double first_mu;
    double rate;  // see PenaltySchedule
  };

  MultiplierMethod(Model& model, Context& context, Monitor& monitor, Hessian& hessian,
                   Subproblem& subproblem);

  // As Method::solve.
  Status solve(Iterate& w, const Settings& settings, bool warm);

 private:
  enum class Ending { kSolved, kStuck, kDiverged, kFinished };
  enum class Step { kInside, kAtEdge, kNegligible, kFailed };

  struct StepSize {
    double norm;
    bool moves;  // by more than the rounding of x
  };

  void reset_radius(const Iterate& w);
  void begin_subproblem(Iterate& w, const PenaltySchedule& schedule, Subproblem::Origin origin);
  Ending minimize(Iterate& w, const PenaltySchedule& schedule);
  Step take_step(Iterate& w);
  double try_step(const Iterate& w, double before, double predicted);
  StepSize measure_step(const Iterate& w) const;

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  Hessian& hessian_;
  Subproblem& subproblem_;
  MeritParameters parameters_;
  TrustRegion region_;
  Iterate trial_;
  Iterate anchor_;  // where the subproblem began
};

}  // namespace keel
