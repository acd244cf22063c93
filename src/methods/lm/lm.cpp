#include "methods/lm/lm.hpp"

#include "methods/lm/damping.hpp"
#include "methods/lm/step.hpp"

namespace keel {
namespace {

// The first lambda. The weakest directions of a fit grow weaker with its size, as the bending of a
// long chain does. So beyond kManyVariables it is smaller in proportion.
constexpr double kColdDamping = 1e-4;
constexpr double kManyVariables = 100;
constexpr double kWarmDamping = 1e-8;
constexpr double kLeastDamping = 1e-30;
constexpr int kMostTrials = 40;

// A step is taken if f falls by kLeastRatio of the promise. Below kGoodRatio a correction is tried.
constexpr double kLeastRatio = 1e-4;
constexpr double kGoodRatio = 0.5;

// No step moves a variable by more than this multiple of its size.
constexpr double kLongestMove = 100;

// A change of f below this share of it may be lost in rounding, and is taken from the gradients.
constexpr double kUnresolved = 1e-9;

// The damping has shaped a step if it takes this share of the slope.
constexpr double kDampedShare = 0.1;

// So many unresolved steps in a row that promise no less than before end the run. Those that only
// the damping has kept short do not count. They give chance its turn to bring the residuals to tol.
// One is enough if those are more than 1 + kReach / n times tol, since all n must be lucky at once.
constexpr int kMostIdleSteps = 8;
constexpr double kReach = 300;

// The margin on estimates of what further steps would gain.
constexpr double kSafety = 1e-2;

class Lm final : public Method {
 public:
  explicit Lm(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        monitor_(environment.monitor),
        step_(environment),
        trial_(make_iterate(model_)),
        uncorrected_(model_.n()) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  enum class Outcome { kTaken, kNegligible, kFailed };

  Status iterate(Iterate& w, double lambda);
  Outcome take_step(Iterate& w, bool solved);
  double try_step(const Iterate& w);
  void learn(double ratio, double f);
  bool damped(double f) const { return step_.damped_share() > kDampedShare && step_.held_back(f); }
  bool negligible(double promise, double f) const;

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  DampedStep step_;
  Damping damping_;
  Iterate trial_;
  Vector uncorrected_;
  Progress progress_;
  double least_promise_ = 0;
  double next_promise_ = 0;  // an estimate
  int idle_steps_ = 0;
};

// Where Gauss-Newton's model fails, that of Newton gets its turn.
Status Lm::solve(Iterate& w, const Start& start) {
  monitor_.review = nullptr;  // the steps are the same in any units
  model_.fit()->leave_undamped();
  const double cold =
      std::max(kColdDamping * std::min(1.0, kManyVariables / model_.n()), kWarmDamping);
  const Status status = iterate(w, start.warm ? kWarmDamping : cold);
  if (status != Status::kStalled || negligible(least_promise_, w.f) ||
      monitor_.settle(w).success() || !model_.fit()->use_second_order())
    return status;
  monitor_.begin_phase();
  return iterate(w, cold);
}

// The verdict resolves f, and that leaves a parameter with a large standard error few right digits.
// So the steps go on past a solution until they are negligible. max_iter bounds the loop.
Status Lm::iterate(Iterate& w, double lambda) {
  step_.begin();
  damping_ = Damping(lambda);
  least_promise_ = kInfinity;
  idle_steps_ = 0;
  for (bool solved = false;;) {
    if (!step_.linearize(w)) return Status::kEvaluationFailed;
    if (take_step(w, solved) != Outcome::kTaken) return solved ? Status::kSolved : Status::kStalled;
    const bool finished = monitor_.finished(w, progress_);
    solved = finished && monitor_.status() == Status::kSolved;
    const bool polishes = solved && !negligible(next_promise_, w.f) &&
                          context_.statistics.iterations < context_.iteration_limit;
    if (finished && !polishes) return monitor_.status();
    const bool within_reach =
        monitor_.current().error() <= (1 + kReach / model_.n()) * monitor_.tolerance();
    const bool hopeless = !within_reach && negligible(least_promise_, w.f);
    if (idle_steps_ >= (hopeless ? 1 : kMostIdleSteps))
      return solved ? Status::kSolved : Status::kStalled;
  }
}

Lm::Outcome Lm::take_step(Iterate& w, bool solved) {
  for (int count = 0; count < kMostTrials; ++count) {
    context_.check_time();
    if (!step_.compute(w, damping_.lambda(), trial_.x)) {
      damping_.fail(kWarmDamping);
      continue;
    }
    const double move = step_.relative_move(w);
    const bool small = negligible(step_.promise(), w.f) || move <= kSafety * monitor_.tolerance();
    if (trial_.x == w.x || (solved && small && !damped(w.f))) return Outcome::kNegligible;
    const double ratio = move > kLongestMove ? 0 : try_step(w);
    if (ratio > kLeastRatio && evaluate_derivatives(model_, trial_)) {
      progress_.step = ratio;
      progress_.rho = damping_.lambda();
      learn(ratio, w.f);
      step_.accept();
      std::swap(w, trial_);
      return Outcome::kTaken;
    }
    if (solved) break;
    damping_.fail(step_.curvature());
  }
  return Outcome::kFailed;
}

// Returns the fall of f over the promise, or 0 where the model is undefined.
double Lm::try_step(const Iterate& w) {
  progress_.note = step_.orthogonal() ? "qr" : "";
  if (!all_finite(trial_.x) || !evaluate_values(model_, trial_)) return 0;
  const double promise = step_.promise();
  if (std::max(promise, std::abs(w.f - trial_.f)) <= kUnresolved * std::abs(w.f)) {
    if (!evaluate_derivatives(model_, trial_)) return 0;
    double fall = 0;  // by the trapezoidal rule
    for (Index j = 0; j < model_.n(); ++j)
      fall += (w.g[j] + trial_.g[j]) * (w.x[j] - trial_.x[j]) / 2;
    return fall / promise;
  }
  const double first = trial_.f;
  if (w.f - first < kGoodRatio * promise) {
    uncorrected_ = trial_.x;
    if (step_.correct(w, trial_.x) && evaluate_values(model_, trial_) && trial_.f < first) {
      progress_.note = "bent";
    } else {
      trial_.x = uncorrected_;
      trial_.f = first;
    }
  }
  return (w.f - trial_.f) / promise;
}

void Lm::learn(double ratio, double f) {
  const double promise = step_.promise();
  const bool shaped = damped(f);
  const double least =
      step_.held_back(f) ? shaped ? kLeastDamping : kLeastNormalDamping : kInfinity;
  damping_.succeed(ratio, std::min(least, damping_.lambda()));

  const bool idle = !(shaped && std::abs(ratio - 1) < kDampedShare) &&
                    promise <= kUnresolved * std::abs(f) && promise > least_promise_ / 2;
  idle_steps_ = idle ? idle_steps_ + 1 : 0;
  const double rate = std::max(promise / least_promise_, ratio > 0 ? (1 - ratio) * (1 - ratio) : 1);
  next_promise_ = shaped || least_promise_ == kInfinity ? kInfinity : promise * rate / kSafety;
  least_promise_ = std::min(least_promise_, promise);
}

bool Lm::negligible(double promise, double f) const {
  return promise <= monitor_.tolerance() * monitor_.tolerance() * std::abs(f);
}

std::unique_ptr<Method> make_lm(const Environment& environment) {
  return std::make_unique<Lm>(environment);
}

}  // namespace

const MethodEntry kLm = {.name = "lm", .make = make_lm};

}  // namespace keel
