#include "core/monitor.hpp"

#include "core/common_options.hpp"
#include "core/iteration_table.hpp"

namespace keel {
namespace {

constexpr int kRowsPerHeader = 25;

// No run is called infeasible, and no point loses to another for its violation, below this.
constexpr double kFeasible = 1e-6;

// A scaled violation that may be all rounding, however large it is in the user's units.
constexpr double kRounded = 1e-12;

// The scaled units are only a guess at the natural ones, so the tolerances there are this much
// wider.
constexpr double kScaledAllowance = 100;

// An acceptable point beats one that is not, unless its objective is higher by this share.
constexpr double kClearlyLower = 1e-3;

bool clearly_lower(double a, double b) {
  return a < b - kClearlyLower * std::max(1.0, std::abs(b));
}

}  // namespace

Monitor::Monitor(Context& context, const Bounds& bounds, const Pattern& jacobian,
                 const Scaling& scaling)
    : context_(context), bounds_(bounds), jacobian_(jacobian), scaling_(scaling) {
  best_.point.x.resize(bounds.lower.size());
  best_.point.y.resize(bounds.row_lower.size());
  best_.point.c.resize(bounds.row_lower.size());
  best_.point.lagrangian_gradient.resize(bounds.lower.size());
}

void Monitor::begin_solve(std::function<bool()> keep_going, Watcher watcher) {
  watcher_ = std::move(watcher);
  keep_going_ = std::move(keep_going);
  tolerance_ = context_.options[option::kTol];
  acceptable_tolerance_ = context_.options[option::kAcceptableTol];
  method_ = "";
  last_told_ = -1;
  factorization_budget = std::numeric_limits<std::int64_t>::max();
  has_best_ = false;
  shown_ = nullptr;
}

void Monitor::begin_phase(std::int64_t budget) {
  budget_ = budget;
  stagnation_ = {};
}

bool Monitor::finished_at_start(const Iterate& w, const char* method, std::int64_t budget) {
  method_ = method;
  begin_phase(budget);
  if (context_.log.shows(KEEL_LOG_ITERATIONS)) {
    context_.log.write(KEEL_LOG_ITERATIONS, table_header());
  }
  return examine(w, {});
}

bool Monitor::finished(const Iterate& w, const Progress& progress) {
  if (++context_.statistics.iterations % kRowsPerHeader == 0 &&
      context_.log.shows(KEEL_LOG_ITERATIONS)) {
    context_.log.write(KEEL_LOG_ITERATIONS, table_header());
  }
  return examine(w, progress);
}

Measures Monitor::measure(const Iterate& w) const {
  return measure_optimality(w, bounds_, jacobian_, scaling_, context_.reducer);
}

bool Monitor::converged(const Measures& measures) const {
  return measures.error() <= tolerance_ && measures.scaled_error <= kScaledAllowance * tolerance_;
}

double Monitor::overlooked_violation(Index i, double bound) const {
  return tolerance_ * std::max(std::min(1.0, scaling_.rows[i]), std::abs(bound));
}

double Monitor::overlooked_residual(const Iterate& w) const {
  const double gradient = context_.reducer.norm_inf(w.g);
  const double own = std::max(kOwnAllowance * scaling_.objective, gradient / kMostStrictness);
  return tolerance_ * project(std::min(gradient, own), std::min(1.0, scaling_.objective), 1);
}

bool Monitor::acceptable(const Measures& measures) const {
  return acceptable_tolerance_ > 0 && measures.error() <= acceptable_tolerance_ &&
         measures.scaled_error <= kScaledAllowance * acceptable_tolerance_;
}

bool Monitor::feasible(const Measures& measures) const {
  return std::max(measures.violation, measures.scaled_violation) <= std::max(tolerance_, kFeasible);
}

void Monitor::record_best(const Iterate& w, const Measures& measures, const char* method) {
  copy(w.x, best_.point.x);
  copy(w.y, best_.point.y);
  copy(w.c, best_.point.c);
  copy(w.lagrangian_gradient, best_.point.lagrangian_gradient);
  best_.point.f = w.f;
  best_.measures = measures;
  best_.method = method;
  has_best_ = true;
}

bool Monitor::better_than_best(const Measures& measures) const {
  if (!has_best_) return true;
  const Measures& best = best_.measures;
  if (feasible(measures) != feasible(best)) return feasible(measures);
  if (!feasible(measures)) {
    const bool rounded = std::max(measures.scaled_violation, best.scaled_violation) <= kRounded;
    return rounded ? measures.scaled_error <= best.scaled_error
                   : measures.violation <= best.violation;
  }

  if (clearly_lower(measures.objective, best.objective)) return true;
  if (clearly_lower(best.objective, measures.objective)) return false;
  if (acceptable(measures) || acceptable(best) ||
      std::abs(measures.objective - best.objective) <= kRounded * std::abs(best.objective))
    return measures.error() <= best.error();
  return measures.objective <= best.objective;
}

bool Monitor::examine(const Iterate& w, const Progress& progress) {
  Statistics& statistics = context_.statistics;
  current_ = measure(w);
  statistics.objective = current_.objective;
  statistics.violation = current_.violation;
  statistics.stationarity = current_.stationarity;
  if (context_.log.shows(KEEL_LOG_ITERATIONS)) {
    context_.log.write(KEEL_LOG_ITERATIONS, table_row(statistics.iterations, current_, progress));
  }
  const bool solved = converged(current_);
  if (solved || better_than_best(current_)) record_best(w, current_, method_);
  tell_user(w);

  if (solved) return end_with(Status::kSolved);
  if (current_.objective < context_.options[option::kUnboundedObjective] && feasible(current_)) {
    return end_with(Status::kUnbounded);
  }
  const std::optional<Status> verdict = watcher_ ? watcher_(w) : std::nullopt;
  if (verdict == Status::kUnbounded) return end_with(*verdict);
  if (statistics.iterations >= context_.options.integer(option::kMaxIter)) {
    return end_with(Status::kIterationLimit);
  }
  context_.check_time();
  if (verdict || stagnation_.stalled(current_, acceptable(current_)) ||
      statistics.iterations >= budget_ || statistics.factorizations >= factorization_budget) {
    return end_with(Status::kStalled);
  }
  return false;
}

// Once for each iteration number, though a run that starts over shows its start too.
void Monitor::tell_user(const Iterate& w) {
  if (!keep_going_ || last_told_ == context_.statistics.iterations) return;
  last_told_ = context_.statistics.iterations;
  shown_ = &w;
  const bool stop = !keep_going_();
  shown_ = nullptr;
  if (stop) throw Interrupt{Status::kStopped};
}

bool Monitor::end_with(Status status) {
  status_ = status;
  return true;
}

}  // namespace keel
