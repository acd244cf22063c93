#include "methods/s2qp/s2qp.hpp"

#include "methods/s2qp/curvature.hpp"
#include "methods/s2qp/full_step.hpp"
#include "methods/s2qp/predictor.hpp"
#include "methods/s2qp/trust_region.hpp"

namespace keel::s2qp {
namespace {

// The penalty function may be unbounded below away from the feasible set, so no point is taken
// whose violation is above this many times max(1, that of the start). If such a point has a lower
// merit, sigma is too small.
constexpr double kViolationCap = 100;

class S2qp final : public Method {
 public:
  explicit S2qp(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        monitor_(environment.monitor),
        penalty_(model_.bounds(), model_.hessian_pattern(), model_.jacobian_pattern()),
        curvature_(model_, context_),
        qp_(environment, penalty_),
        predictor_(environment, penalty_, qp_),
        full_step_(environment, penalty_, qp_),
        trial_(make_iterate(model_)),
        remembered_(trial_),
        no_multipliers_(model_.m()) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  bool feasible() const { return monitor_.feasible(monitor_.current()); }
  void begin(const Iterate& w);
  const Step* compute_step(const Iterate& w);
  bool solved_by(Iterate& w, View y);
  bool place_trial(const Iterate& w, const Step& step);
  const char* try_step(Iterate& w, const Step& step);
  Trial assess(const Iterate& w, const Step& step);
  const char* reject_unsolved(Iterate& w);
  const char* move(Iterate& w, const Trial& trial, const char* kind);

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  PenaltyModel penalty_;
  Curvature curvature_;
  ElasticQp qp_;
  Predictor predictor_;
  FullStep full_step_;
  TrustRegion region_;
  Iterate trial_;
  Iterate remembered_;     // x_R
  Vector no_multipliers_;  // they solve a system of equations, however singular its Jacobian
  double violation_cap_ = 0;
};

// Algorithm 4.1.
Status S2qp::solve(Iterate& w, const Start& /*start*/) {
  begin(w);
  Progress progress;
  do {
    const Step* step = compute_step(w);
    progress = {.step = region_.predictor_radius(), .delta = 1 / penalty_.sigma()};
    if (step == nullptr) {
      progress.note = reject_unsolved(w);
    } else if (solved_by(w, step->y) || solved_by(w, no_multipliers_)) {
      progress.note = "dual";
    } else if (place_trial(w, *step) || region_.on_trust()) {
      progress.note = try_step(w, *step);
    } else if (predictor_.elastic() && predictor_.raise_penalty()) {
      progress.note = "penalty";
    } else {
      return feasible() ? Status::kStalled : Status::kInfeasible;
    }
  } while (!monitor_.finished(w, progress));
  return monitor_.status();
}

void S2qp::begin(const Iterate& w) {
  qp_.reset();
  curvature_.reset();
  predictor_.reset(w);
  region_ = {extent(model_, w.x, context_.reducer), context_.options.integer(kMaxFails)};
  violation_cap_ = kViolationCap * std::max(1.0, penalty_.violation(w.c));
}

// Sigma stays as it is while merit values are being compared with the remembered point's.
const Step* S2qp::compute_step(const Iterate& w) {
  if (!predictor_.compute(w, curvature_.convex(), region_.predictor_radius(),
                          !region_.on_trust())) {
    return nullptr;
  }
  const QpSolution& predicted = predictor_.solution();
  if (curvature_.coincide()) return &full_step_.cauchy(w, curvature_.faithful(), predicted);
  curvature_.evaluate(w.x, predicted.y);
  return &full_step_.compute(w, curvature_.faithful(), predicted, region_.sqp_radius());
}

// Gives w the multipliers y if they show that x is a solution, which saves an evaluation. If the
// residuals were small already, it is x that must improve.
bool S2qp::solved_by(Iterate& w, View y) {
  if (monitor_.converged(monitor_.current())) return false;
  trial_ = w;
  copy(y, trial_.y);
  update_lagrangian_gradient(model_, trial_);
  if (!monitor_.converged(monitor_.measure(trial_))) return false;
  std::swap(w, trial_);
  return true;
}

// False at a critical point of the penalty function: the step is too short to change x, or it
// leaves constraints violated and promises a decrease that rounding would hide.
bool S2qp::place_trial(const Iterate& w, const Step& step) {
  combine(w.x, 1, step.x, trial_.x);
  project(trial_.x, model_.bounds().lower, model_.bounds().upper);
  trial_.y = step.y;
  const bool flat =
      !feasible() && predictor_.elastic() && std::abs(step.decrease) <= penalty_.merit_noise(w);
  return trial_.x != w.x && !flat;
}

// Evaluates f and c at the trial point.
Trial S2qp::assess(const Iterate& w, const Step& step) {
  Trial trial{.merit_before = penalty_.merit(w),
              .merit_after = kInfinity,
              .predicted = step.decrease,
              .noise = penalty_.merit_noise(w),
              .length = norm_inf(step.x),
              .predictor_length = norm_inf(predictor_.solution().step)};
  if (!evaluate_values(model_, trial_)) return trial;
  if (penalty_.violation(trial_.c) > violation_cap_) {
    if (penalty_.merit(trial_) < trial.merit_before) predictor_.raise_penalty();
    return trial;
  }
  trial.merit_after = penalty_.merit(trial_);

  // Trust is for steps that fail through the curvature of the constraints. This estimates the
  // merit after a further step has brought c back to its linearization.
  const View rows = penalty_.linearized(w, step.x);
  const double corrected = trial_.f + dot(step.y, trial_.c) - dot(step.y, rows) +
                           penalty_.sigma() * penalty_.violation(rows);
  trial.promising = corrected - trial.merit_before < step.decrease;
  return trial;
}

const char* S2qp::try_step(Iterate& w, const Step& step) {
  Trial trial = assess(w, step);
  context_.log.detail(step.kind, " step of length ", trial.length, ": merit falls by ",
                      trial.merit_before - trial.merit_after, ", predicted ", trial.predicted);
  if (region_.judge(trial) != Verdict::kReject && !evaluate_derivatives(model_, trial_)) {
    trial.merit_after = kInfinity;
    trial.promising = false;
  }
  return move(w, trial, step.kind);
}

// Where the QP solver fails, a smaller region makes an easier QP.
const char* S2qp::reject_unsolved(Iterate& w) {
  return move(w, {.merit_after = kInfinity, .length = kInfinity}, "");
}

// Moves w as the trust region decides, and returns a word for the log.
const char* S2qp::move(Iterate& w, const Trial& trial, const char* kind) {
  const bool was_on_trust = region_.on_trust();
  const Verdict verdict = region_.update(trial);
  if (verdict == Verdict::kReject) {
    if (was_on_trust) std::swap(w, remembered_);
    return was_on_trust ? "back" : "reject";
  }
  curvature_.learn(w, trial_);
  if (verdict == Verdict::kTrust && !was_on_trust) std::swap(w, remembered_);
  std::swap(w, trial_);
  return verdict == Verdict::kTrust ? "trust" : kind;
}

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<S2qp>(environment);
}

}  // namespace
}  // namespace keel::s2qp

namespace keel {

const MethodEntry kS2qp{.name = "s2qp", .make = s2qp::make, .options = s2qp::kOptions};

}  // namespace keel
