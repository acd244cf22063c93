#include "core/monitor.hpp"

#include <bit>
#include <utility>

#include "core/iteration_table.hpp"

namespace keel {
namespace {

constexpr int kRowsPerHeader = 25;

// Of two feasible points, the one with smaller residuals is the better, unless its objective is
// higher by this share.
constexpr double kClearlyLower = 1e-3;

// The least barrier parameter, as a share of the accuracy that is needed.
constexpr double kBarrierShare = 1e-3;

// The verdict costs as much as an iteration. It is asked for once the scaled residuals are within
// kScaledSlack * tol too, or within tol where products give it only rough estimates. If they are
// below kNearSolution but have stopped falling, it is asked for after 2, 4, 8, ... such iterations.
// An acceptable point ends the run after kPatience in which f has not fallen either. If it is as
// accurate as rounding allows, half as many give chance its turn to meet tol.
constexpr double kScaledSlack = 100;
constexpr double kNearSolution = 1e-4;
constexpr int kPatience = 16;

}  // namespace

Monitor::Monitor(Model& model, const Units& units, Judge& judge, Runaway& runaway, Context& context)
    : units_(units),
      stored_(model.offers().jacobian_matrix),
      judge_(judge),
      context_(context),
      meter_(model, units, context.reducer),
      runaway_(runaway),
      first_feasible_(model.n()) {
  for (Vector* by_variable : {&best_.point.x, &best_.point.lagrangian_gradient, &lowest_.x})
    by_variable->resize(model.n());
  for (Vector* by_row : {&best_.point.y, &best_.point.c}) by_row->resize(model.m());
}

void Monitor::begin_solve(std::function<bool()> observer) {
  observer_ = std::move(observer);
  tolerance_ = context_.options[option::kTol];
  method_ = "";
  budget = {};
  review = nullptr;
  verdict_ = {};
  lowest_.objective = kInfinity;
  has_best_ = feasible_seen_ = false;
  shown_ = nullptr;
}

void Monitor::begin_phase() {
  stagnation_ = {};
  runaway_.begin_run();
  needed_accuracy_ = tolerance_;
}

bool Monitor::finished_at_start(const Iterate& w, const char* method) {
  method_ = method;
  begin_phase();
  if (context_.log.shows(KEEL_LOG_ITERATIONS)) {
    context_.log.write(KEEL_LOG_ITERATIONS, table_header());
  }
  return examine(w, {}, true);
}

bool Monitor::finished(const Iterate& w, const Progress& progress) {
  if (++context_.statistics.iterations % kRowsPerHeader == 0 &&
      context_.log.shows(KEEL_LOG_ITERATIONS)) {
    context_.log.write(KEEL_LOG_ITERATIONS, table_header());
  }
  return examine(w, progress, false);
}

bool Monitor::converged(const Measures& measures) const {
  const double scaled = stored_ ? std::max(kScaledSlack * tolerance_, kFeasible) : tolerance_;
  return measures.error() <= tolerance_ && measures.scaled_error <= scaled;
}

double Monitor::least_barrier() const {
  return kBarrierShare * needed_accuracy_ * std::min(1.0, units_.scaling.objective);
}

bool Monitor::examine(const Iterate& w, const Progress& progress, bool at_start) {
  Statistics& statistics = context_.statistics;
  current_ = measure(w);
  statistics.objective = current_.objective;
  statistics.violation = current_.violation;
  statistics.stationarity = current_.stationarity;
  if (context_.log.shows(KEEL_LOG_ITERATIONS)) {
    context_.log.write(KEEL_LOG_ITERATIONS, table_row(statistics.iterations, current_, progress));
  }
  remember(w, current_);
  observe(w);

  const bool stalled =
      stagnation_.stalled(current_, feasible(current_), objective_size(current_.objective));
  if (solves(w, at_start)) return end_with(verdict_.status);
  const std::optional<Status> runaway =
      runaway_.watch(w, current_, feasible_seen_ ? &first_feasible_ : nullptr);
  if (runaway == Status::kUnbounded) {
    if (const Iterate* far = runaway_.witness()) remember(*far, measure(*far));
    return end_with(Status::kUnbounded);
  }
  if (statistics.iterations >= context_.iteration_limit) {
    return end_with(Status::kIterationLimit);
  }
  context_.check_time();
  if (stalled || runaway || (budget.impatient && creeping()) ||
      statistics.iterations >= budget.iterations ||
      statistics.factorizations >= budget.factorizations) {
    return end_with(Status::kStalled);
  }
  return review != nullptr && !progress.on_trial && review->due(w) && end_with(Status::kRescale);
}

// The history decides only when to ask. The answer does not depend on it.
bool Monitor::solves(const Iterate& w, bool at_start) {
  const int idle = stagnation_.idle();
  const bool resting = idle > 1 && std::has_single_bit(static_cast<unsigned>(idle)) &&
                       current_.scaled_error <= kNearSolution;
  const bool due = at_start ? current_.error() <= tolerance_ : converged(current_);
  const NoisyVerdict noisy = judge_.within_noise(w, tolerance_);
  const bool blurred = noisy.holds && noisy.error() > tolerance_;
  if (!due && !resting && !blurred) return false;
  ask(w, resting || blurred ? context_.options[option::kAcceptableTol] : 0);
  if (verdict_.status == Status::kSolved || (blurred && verdict_.success())) return true;
  if (converged(current_)) needed_accuracy_ = std::max(needed_accuracy_ / 100, kEpsilon * kEpsilon);
  return verdict_.success() &&
         stagnation_.fruitless() >= (verdict_.rounded ? kPatience / 2 : kPatience);
}

const Verdict& Monitor::settle(const Iterate& w) {
  current_ = measure(w);
  ask(w, context_.options[option::kAcceptableTol]);
  return verdict_;
}

// Far along a ray, or at a pole, rounding explains any violation and any gradient. So success takes
// rows that hold no worse than at the start. Where the iterates have come a long way, it takes rows
// that hold, and a fall of f that stands out from its rounding.
void Monitor::ask(const Iterate& w, double acceptable_tol) {
  verdict_ = judge_(w, current_, tolerance_, acceptable_tol);
  if (verdict_.success() && lost_in_rounding(w, acceptable_tol)) verdict_ = {.test = verdict_.test};
  context_.log.detail(verdict_.test.name, " is ", verdict_.test.value, ", and its limit ",
                      verdict_.test.limit);
}

bool Monitor::lost_in_rounding(const Iterate& w, double acceptable_tol) const {
  if (current_.reach <= kFarOut) return current_.violation > std::max(1.0, first_.violation);
  if (current_.violation > std::max(tolerance_, acceptable_tol)) return true;
  const double fall = std::abs(first_.objective - current_.objective);
  return current_.reach > kLostInRounding && (judge_.rows().blur(w) > kClearlyLower ||
                                              judge_.decrease().noise() > kClearlyLower * fall);
}

void Monitor::remember(const Iterate& w, const Measures& measures) {
  if (!has_best_) first_ = measures;
  if (better_than_best(measures)) store(w, measures, best_);
  has_best_ = true;
  if (!feasible(measures) || (measures.reach > kLostInRounding && !feasible_seen_)) return;
  const auto keep = [&](Vector& x) {
    for (Index j = 0; j < length(x); ++j) x[j] = w.x[j] / units_.scaling.variables[j];
  };
  if (!std::exchange(feasible_seen_, true)) keep(first_feasible_);
  if (measures.objective >= lowest_.objective || measures.violation > tolerance_ ||
      measures.relative_violation > kTolShare * tolerance_) {
    return;
  }
  lowest_.objective = measures.objective;
  keep(lowest_.x);
}

// What a change of f is measured against. A constant added to f must not make every change small.
double Monitor::objective_size(double objective) const {
  return std::min(std::abs(objective), kMostUnits / units_.scaling.objective);
}

bool Monitor::better_than_best(const Measures& measures) const {
  if (!has_best_) return true;
  const Measures& best = best_.measures;
  const double near = std::max(tolerance_, context_.options[option::kAcceptableTol]);
  const auto usable = [&](const Measures& m) { return feasible(m) || m.error() <= near; };
  if (usable(measures) != usable(best)) return usable(measures);
  if (!usable(measures)) return measures.violation <= best.violation;

  const double change = measures.objective - best.objective;
  const double clear =
      kClearlyLower * std::max(1 / units_.scaling.objective, objective_size(best.objective));
  const bool tied = std::min(measures.error(), best.error()) <= near
                        ? std::abs(change) <= clear
                        : std::abs(change) <= kRoundingLevel * std::abs(best.objective);
  return tied ? measures.error() <= best.error() : change < 0;
}

void Monitor::record(const Iterate& w, Record& out) const { store(w, measure(w), out); }

void Monitor::store(const Iterate& w, const Measures& measures, Record& out) const {
  Iterate& point = out.point;
  to_user_units(units_.scaling, w, point.x, point.y, point.c, point.lagrangian_gradient);
  point.f = measures.objective;
  out.measures = measures;
  out.method = method_;
}

void Monitor::observe(const Iterate& w) {
  shown_ = &w;
  const bool go_on = observer_();
  shown_ = nullptr;
  if (!go_on) throw Interrupt{Status::kStopped};
}

bool Monitor::end_with(Status status) {
  status_ = status;
  return true;
}

}  // namespace keel
