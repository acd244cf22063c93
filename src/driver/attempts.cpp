#include "driver/attempts.hpp"

namespace keel {
namespace {

// What a further attempt gets to refute local infeasibility. Far from feasibility an active-set
// method can spend a hundred factorizations on one step, so those are counted too.
constexpr Monitor::Budget kRefutation = {.iterations = 150, .factorizations = 400};

// No more attempts follow once so many from scattered starts have come back to the least violation.
constexpr int kConfirmations = 2;

// Nor do they once two have ended as infeasible, and the solve has taken this many operations:
// about a second. Random starts seldom help a large model.
constexpr double kMostRefutingWork = 2e9;
constexpr double kWorkPerEntry = 100;

}  // namespace

Attempts::Attempts(const Environment& environment, Starter& starter, Scaler& scaler, Runner& runner,
                   Diagnosis& diagnosis, Iterate& w)
    : environment_(environment),
      monitor_(environment.monitor),
      starter_(starter),
      scaler_(scaler),
      runner_(runner),
      diagnosis_(diagnosis),
      w_(w) {}

void Attempts::run(const Plan& plan, const StartPoint& warm, View cold, Evidence& evidence) {
  for (const Attempt& attempt : plan.attempts()) {
    const bool first = &attempt == plan.attempts().data();
    if (!first && !suits(attempt, evidence)) continue;
    const StartPoint start = attempt.from == Attempt::From::kWarm ? warm : StartPoint{cold, {}};
    if (!begin(attempt, start)) continue;
    environment_.context.log.write(KEEL_LOG_ITERATIONS, "Running ", attempt.method->name,
                                   first ? "" : attempt.place(), ", because ", attempt.reason, ".");
    monitor_.budget = budget(attempt, evidence);
    learn(runner_.run(*attempt.method, attempt.warm(), start.x), evidence);
  }
  const Status ending = decide_ending(evidence, monitor_, environment_.context.options);
  if (ending == Status::kInfeasible || (ending == Status::kStalled && kinks_ == 0)) {
    evidence.wrong_derivative =
        diagnosis_.find_wrong_derivative(monitor_.best()->point.x, ending == Status::kStalled);
  }
}

bool Attempts::suits(const Attempt& attempt, const Evidence& evidence) const {
  using enum Attempt::From;
  const Status last = evidence.last;
  if (last != Status::kStalled && last != Status::kEvaluationFailed && last != Status::kInfeasible)
    return false;
  if (monitor_.best() == nullptr) return attempt.from == kCold && !attempt.fallback;

  // Every method needs derivatives, so a kink that has stopped two attempts will stop the rest.
  if (monitor_.feasible_seen()) {
    if (attempt.from == kBest) return attempt.patient ? crept_ && kinks_ < 2 : kinks_ == 0;

    // Another start will not help a run that has run away.
    const bool trapped = monitor_.best()->measures.reach <= kLostInRounding;
    return kinks_ < 2 &&
           (attempt.from == kCold || (trapped && scatterings_ < kScatteredAttempts / 2));
  }
  return attempt.from != kBest && !runner_.proven() && confirmations_ < kConfirmations &&
         (refutations_ < 2 || work() < kMostRefutingWork);
}

// Counts a factorization's operations, and kWorkPerEntry for each entry of x, y and J.
double Attempts::work() const {
  const Model& model = environment_.model;
  if (!model.offers().jacobian_matrix) return 0;
  const double entries = 1.0 * model.n() + model.m() + model.jacobian_pattern().nonzeros();
  return static_cast<double>(environment_.context.statistics.factorizations) *
         (environment_.kkt().factor_flops() + kWorkPerEntry * entries);
}

// On a large problem a further attempt can be slow from a cold start, so it may at most double the
// work of the solve.
Monitor::Budget Attempts::budget(const Attempt& attempt, const Evidence& evidence) const {
  const Statistics& used = environment_.context.statistics;
  Monitor::Budget budget{.impatient = !attempt.patient};
  if (!attempt.limited) return budget;
  const bool refuting = evidence.least_violation && !monitor_.feasible_seen();
  if (refuting || (attempt.from == Attempt::From::kScattered && monitor_.feasible_seen()))
    budget.iterations = used.iterations + kRefutation.iterations;
  budget.factorizations = used.factorizations +
                          std::max(refuting ? 0 : used.factorizations, kRefutation.factorizations);
  return budget;
}

bool Attempts::begin(const Attempt& attempt, const StartPoint& start) {
  if (attempt.from == Attempt::From::kBest) return starter_.return_to_best(w_);
  scaler_.keep_units(attempt.own_units);
  if (attempt.from == Attempt::From::kScattered)
    return starter_.begin_scattered(start.x, ++scatterings_, attempt.method->interior, w_);
  return starter_.begin(start, !attempt.warm(), attempt.method->interior, w_);
}

void Attempts::learn(Status status, Evidence& evidence) {
  evidence.last = status;
  if (status == Status::kSolved || status == Status::kAcceptable) monitor_.make_best(w_);
  if (status == Status::kInfeasible) ++refutations_;
  if (status == Status::kInfeasible) learn_least_violation(evidence);
  if (status != Status::kStalled) return;
  crept_ = crept_ || (monitor_.budget.impatient && monitor_.creeping());
  if (monitor_.feasible_seen() && starter_.return_to_best(w_) && diagnosis_.find_kink(w_)) ++kinks_;
}

// The first minimizer of the violation stands, unless a later one is clearly better. Each attempt
// weighs the rows in its own way, so the violations of one minimizer agree only roughly.
void Attempts::learn_least_violation(Evidence& evidence) {
  const double violation = monitor_.measure(w_).violation;
  const double least =
      evidence.least_violation ? evidence.least_violation->measures.violation : kInfinity;
  if (scatterings_ > 0 && least < 2 * violation && violation < 2 * least) ++confirmations_;
  if (violation >= least / 2 && !runner_.only_linear_rows()) return;
  evidence.only_linear_rows = runner_.only_linear_rows();
  environment_.context.reducer.together([&] { evidence.least_violation = *monitor_.best(); });
  monitor_.record(w_, *evidence.least_violation);
}

}  // namespace keel
