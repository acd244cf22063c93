#include "core/monitor.hpp"

#include "core/common_options.hpp"
#include "core/iteration_table.hpp"

namespace keel {
namespace {

constexpr int kRowsPerHeader = 25;

// Two objectives that differ by less than this share are equal up to rounding.
constexpr double kRounding = 1e-12;

// An acceptable point beats one that is not, unless its objective is higher by this share.
constexpr double kClearlyLower = 1e-3;

// The least barrier parameter, as a share of the accuracy that the test needs.
constexpr double kBarrierShare = 1e-3;

}  // namespace

Monitor::Monitor(Context& context, const Bounds& bounds, const Pattern& jacobian,
                 const Scaling& scaling, const Sizes& sizes,
                 std::function<Remainder(const Iterate&)> remainder)
    : context_(context),
      bounds_(bounds),
      jacobian_(jacobian),
      scaling_(scaling),
      sizes_(sizes),
      test_(std::move(remainder)),
      row_terms_(bounds.row_lower.size()) {
  best_.point.x.resize(bounds.lower.size());
  best_.point.y.resize(bounds.row_lower.size());
  best_.point.c.resize(bounds.row_lower.size());
  best_.point.lagrangian_gradient.resize(bounds.lower.size());
}

void Monitor::begin_solve(std::function<bool()> keep_going, Watcher watcher) {
  watcher_ = std::move(watcher);
  keep_going_ = std::move(keep_going);
  test_.begin_solve(context_.options[option::kTol], context_.options[option::kAcceptableTol]);
  method_ = "";
  last_told_ = -1;
  budget = {};
  impatient = false;
  has_best_ = false;
  shown_ = nullptr;
}

void Monitor::begin_phase() {
  stagnation_ = {};
  test_.begin_phase();
}

bool Monitor::finished_at_start(const Iterate& w, const char* method) {
  method_ = method;
  begin_phase();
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
  return measure_optimality(w, bounds_, jacobian_, scaling_, sizes_, context_.reducer, row_terms_);
}

double Monitor::least_barrier() const {
  return kBarrierShare * test_.needed_accuracy() * std::min(1.0, scaling_.objective);
}

void Monitor::record(const Iterate& w, const Measures& measures, const char* method,
                     Record& out) const {
  Iterate& point = out.point;
  for (Vector* v : {&point.x, &point.lagrangian_gradient}) v->resize(w.x.size());
  for (Vector* v : {&point.y, &point.c}) v->resize(w.y.size());
  to_user_units(scaling_, w, point.x, point.y, point.c, point.lagrangian_gradient);
  point.f = w.f / scaling_.objective;
  out.measures = measures;
  out.method = method;
}

bool Monitor::better_than_best(const Measures& measures) const {
  if (!has_best_) return true;
  const Measures& best = best_.measures;
  const auto usable = [&](const Measures& m) { return feasible(m) || acceptable(m); };
  if (usable(measures) != usable(best)) return usable(measures);
  if (!usable(measures)) return measures.violation <= best.violation;

  const auto clearly_lower = [&](double a, double b) {
    return a < b - kClearlyLower * std::max(1 / scaling_.objective, std::abs(b));
  };
  if (clearly_lower(measures.objective, best.objective)) return true;
  if (clearly_lower(best.objective, measures.objective)) return false;
  if (acceptable(measures) || acceptable(best) ||
      std::abs(measures.objective - best.objective) <= kRounding * std::abs(best.objective))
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
  const std::optional<Status> success = test_.judge(w, current_);
  if (success || better_than_best(current_)) record(w, current_, method_, best_);
  has_best_ = true;
  tell_user(w);

  if (success) return end_with(*success);
  if (current_.objective < context_.options[option::kUnboundedObjective] && feasible(current_)) {
    return end_with(Status::kUnbounded);
  }
  const std::optional<Status> verdict = watcher_ ? watcher_(w) : std::nullopt;
  if (verdict == Status::kUnbounded) return end_with(*verdict);
  if (statistics.iterations >= context_.options.integer(option::kMaxIter)) {
    return end_with(Status::kIterationLimit);
  }
  context_.check_time();
  if (verdict == Status::kStalled || stagnation_.stalled(current_, feasible(current_)) ||
      (impatient && creeping()) || statistics.iterations >= budget.iterations ||
      statistics.factorizations >= budget.factorizations) {
    return end_with(Status::kStalled);
  }
  return verdict && end_with(*verdict);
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
