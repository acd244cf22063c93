#include "methods/pdsqp/pdsqp.hpp"

#include "methods/pdsqp/flexible_search.hpp"
#include "methods/pdsqp/guard.hpp"
#include "methods/pdsqp/residuals.hpp"
#include "model/hessian.hpp"

namespace keel {
namespace pdsqp {
namespace {

constexpr Option kOptions[] = {
    real_option("pdsqp_nu", 1, 0, 1e6,
                "The weight of the multipliers' error in pdsqp's merit function. 0 gives the "
                "augmented Lagrangian."),
};
constexpr const Option& kNu = find_option(kOptions, "pdsqp_nu");

// Searches in a row that may fail, each with more damping than the last.
constexpr int kMostFailedSearches = 6;

// Times that one iteration may raise delta and solve its QP again.
constexpr int kMostRestraints = 2;

// Fitted multipliers replace the QP's if they cut stationarity by the first factor, and are no
// more than the second times as large.
constexpr double kFitGain = 0.5;
constexpr double kFitGrowth = 10;

class PdSqp final : public Method {
 public:
  explicit PdSqp(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        monitor_(environment.monitor),
        hessian_(model_, context_, Hessian::Need::kMatrix),
        estimate_(model_.m()),
        fitted_(model_.m()),
        trial_(make_iterate(model_)),
        step_(environment),
        search_(environment, estimate_) {}

  // Algorithm 5.1.
  Status solve(Iterate& w, const Start& /*start*/) override {
    begin(w);
    InfeasibilityWatch infeasibility;
    for (;;) {
      hessian_.evaluate(w.x, w.y);
      StepReport report{.violation_before = violation(w.c, model_.bounds())};
      if (!find_next_point(w, report)) return Status::kStalled;

      const bool fitted = !guard_.frozen() && improve_multipliers(report);
      hessian_.learn(w, trial_);
      std::swap(w, trial_);
      const char* note = guard_.frozen() ? "frozen" : fitted ? "fitted" : "";
      if (monitor_.finished(w, {.step = report.alpha,
                                .delta = delta_.value(),
                                .rho = step_.direction().shift,
                                .note = note})) {
        return monitor_.status();
      }

      update_estimate(w, report);
      if (infeasibility.stuck(report)) return Status::kInfeasible;
    }
  }

 private:
  void begin(const Iterate& w) {
    hessian_.reset();
    step_.begin(w);
    search_.begin(w, context_.options[kNu]);
    copy(w.y, estimate_);
    delta_ = {};
    damping_ = {};
    guard_ = {};
  }

  // Leaves it in trial_.
  bool find_next_point(const Iterate& w, StepReport& report) {
    const Direction& d = step_.direction();
    for (int failures = 0; report.alpha == 0; ++failures) {
      if (failures == kMostFailedSearches || !compute_step(w, report.violation_before))
        return false;
      report.alpha = search_.search(w, step_, delta_.value(), trial_);
      const double squared_length = dot(d.dx, d.dx);
      damping_.update(report.alpha, d.shift, squared_length > 0 ? d.curvature / squared_length : 0);
    }
    report.violation_predicted = violation(d.linearized, model_.bounds());
    report.violation = violation(trial_.c, model_.bounds());
    report.stationarity = stationarity(trial_, model_.bounds());
    report.objective = trial_.f;
    return true;
  }

  bool compute_step(const Iterate& w, double violation) {
    Symmetric hessian = hessian_.matrix();
    hessian.shift += damping_.value();
    for (int restraints = 0;; ++restraints) {
      const bool solved = step_.compute(w, hessian, estimate_, delta_.value());
      if (restraints == kMostRestraints || guard_.frozen()) return solved;
      const double change = solved ? step_.multiplier_change() : kInfinity;
      if (!delta_.restrain(change, norm_inf(estimate_), violation)) return solved;
      context_.log.detail("y would change by ", change, ": delta raised to ", delta_.value());
    }
  }

  // The QP's multipliers balance shift * dx as well as g. Left alone, a large shift makes them
  // large, and they make the next Hessian need a larger shift still. They also drift where
  // dependent rows have contradictory linearizations, which shows as a Newton step that gains
  // little.
  bool improve_multipliers(StepReport& report) {
    const double expected = std::min(1.0, kFitGain * monitor_.current().scaled_error);
    const bool newton_step = report.alpha == 1 && step_.direction().shift == 0;
    if (model_.m() == 0 || (newton_step && report.stationarity <= expected)) return false;
    if (!step_.fit_multipliers(trial_, fitted_)) return false;
    if (norm_inf(fitted_) > kFitGrowth * std::max(1.0, norm_inf(trial_.y))) return false;

    swap_multipliers();
    const double fitted = stationarity(trial_, model_.bounds());
    if (fitted < kFitGain * report.stationarity) {
      report.stationarity = fitted;
      return true;
    }
    swap_multipliers();
    return false;
  }

  void swap_multipliers() {
    std::swap(fitted_, trial_.y);
    update_lagrangian_gradient(model_, trial_);
  }

  void update_estimate(const Iterate& w, const StepReport& report) {
    const bool was_frozen = guard_.frozen();
    guard_.observe(report);
    if (!guard_.frozen()) {
      copy(w.y, estimate_);
      delta_.lower(report);
      search_.relax();
    } else if (!was_frozen) {
      delta_.begin_phase();
    }
  }

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  Hessian hessian_;
  Vector estimate_;
  Vector fitted_;
  Iterate trial_;
  Step step_;
  FlexibleSearch search_;
  DualRegularization delta_;
  Damping damping_;
  EstimateGuard guard_;
};

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<PdSqp>(environment);
}

}  // namespace
}  // namespace pdsqp

const MethodEntry kPdSqp = {.name = "pdsqp", .make = pdsqp::make, .options = pdsqp::kOptions};

}  // namespace keel
