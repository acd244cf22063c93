#include "driver/solver.hpp"

#include "core/common_options.hpp"
#include "driver/memory_need.hpp"
#include "driver/multistart/search.hpp"
#include "driver/report.hpp"

namespace keel {
namespace {

// Sets a flag for as long as it lives.
class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag) { flag_ = true; }
  ~Raised() { flag_ = false; }
  Raised(const Raised&) = delete;
  Raised& operator=(const Raised&) = delete;

 private:
  bool& flag_;
};

Outcome outcome_of(const Result& result, const Options& options, std::function<KktSolver&()> kkt) {
  const double tol = options[option::kTol];
  Outcome outcome{.status = result.status,
                  .method = result.method,
                  .evaluated = result.evaluated,
                  .x = result.x,
                  .y = result.y,
                  .c = result.c,
                  .typical = result.typical,
                  .tolerance = result.status == Status::kAcceptable
                                   ? std::max(tol, options[option::kAcceptableTol])
                                   : tol};
  outcome.kkt = std::move(kkt);
  return outcome;
}

}  // namespace

Solver::Solver(Index n, Index m) : problem(n, m), start_x_(n), start_y_(m) {}

void Solver::set_start(std::optional<View> x, std::optional<View> y) {
  if (x) copy(*x, start_x_);
  if (y) copy(*y, start_y_);
  x_given_ = x_given_ || x;
  y_given_ = y_given_ || y;
}

void Solver::forget_scaling() {
  if (pipeline_) pipeline_->forget_scaling();
}

const Result* Solver::previous() const {
  return resumable_ ? &*(last_ ? last_ : result_) : nullptr;
}

// With neither a result nor multipliers, there is nothing to be warm from.
StartPoint Solver::choose_start(bool& warm) const {
  warm = context.reducer.any(context.options.flag(option::kWarmStart) && (resumable_ || y_given_));
  if (!warm) return {start_x_, {}};
  const Result* from = previous();
  return {from != nullptr && !x_given_ ? from->x : start_x_,
          from != nullptr && !y_given_ ? from->y : start_y_};
}

Status Solver::solve() {
  const Raised solving(solving_);
  context.stop_requested = false;
  bool warm = false;
  const StartPoint start = choose_start(warm);
  if (!pipeline_) pipeline_.emplace(problem, context);
  pipeline_->reformulate([this] { analysis.forget_structure(); });
  const Problem& solved = pipeline_->solved_problem();
  Plan plan = make_plan(solved, context, warm);
  context.begin_solve();
  std::optional<Status> interrupted;
  if (plan.patterns != solved.found.request) {
    interrupted = find_patterns(plan, start.x);
    plan = make_plan(solved, context, warm);
  }
  const MemoryNeed need = memory_need(solved, plan);
  needing(need, [&] { prepare(plan); });
  log_opening(solved, plan, context);
  if (solved.n != problem.n || solved.m != problem.m) {
    context.log.write(KEEL_LOG_ITERATIONS,
                      "These count what Keel has added. The model has n = ", problem.n,
                      " and m = ", problem.m, ".");
  }

  if (plan.crossed) {
    next_->take_unevaluated(problem.bounds, start.x);
    next_->status = Status::kInfeasible;
    context.reducer.together([&] {
      message = crossed_bounds_message(problem);
      hand_to_analysis();
    });
  } else if (interrupted) {
    next_->take_unevaluated(problem.bounds, start.x);
    next_->status = *interrupted;
    hand_to_analysis();
    pipeline_->local().write_message(plan, next_->status, "", message);
  } else {
    needing(need, [&] { solve_locally(plan, start, start_x_); });
  }
  std::vector<LocalSolution> solutions;
  if (!plan.crossed && !plan.all_fixed && Search::follows(*next_, context.options)) {
    needing(need, [&] { solutions = try_other_starts(plan, start.x); });
  } else {
    keep_for_resuming(start.x, true);
  }
  if (check_patterns(start.x)) solutions.clear();
  update_totals();
  log_summary(message, context);
  std::swap(result_, next_);
  solutions_.swap(solutions);
  solved_once_ = true;
  x_given_ = y_given_ = false;
  analysis.write_requested_report(message);
  return result_->status;
}

// Takes the memory of the solve. If one rank has none, all give up together.
void Solver::prepare(const Plan& plan) {
  const bool watched = context.reducer.any(static_cast<bool>(iteration_callback));
  context.reducer.together([&] {
    analysis.begin_solve();
    if (!next_) next_.emplace(problem);
    if (!result_) result_.emplace(problem);
    pipeline_->prepare(plan);
    last_shown_ = -1;
    pipeline_->observer = [this, watched] {
      LocalSolver& local = pipeline_->local();
      // A run that starts over shows its start too, under the number of the last iteration.
      const std::int64_t number = context.earlier_starts.iterations + context.statistics.iterations;
      const bool new_iteration = std::exchange(last_shown_, number) != number;
      if (context.earlier_starts.starts == 0 && !local.in_part()) analysis.note_iterate();
      return !watched || !new_iteration || local.user().gate().run_observer([this] {
        return iteration_callback ? iteration_callback() : KEEL_OK;
      });
    };
  });
}

void Solver::solve_locally(const Plan& plan, const StartPoint& start, View cold) {
  context.statistics.starts = std::max<std::int64_t>(1, context.statistics.starts);
  pipeline_->run(plan, start, previous(), cold, *next_);
  hand_to_analysis();
  context.reducer.together(
      [&] { pipeline_->write_message(plan, next_->status, explain(), message); });
}

// The iteration callback writes each iterate into next_, so the best result is kept apart.
std::vector<LocalSolution> Solver::try_other_starts(const Plan& plan, View start) {
  std::optional<Result> best;
  context.reducer.together([&] { best = next_; });
  const Status first = best->status;
  Search search(problem, plan, context, *pipeline_, start, *best, message);
  std::vector<LocalSolution> solutions = search.run();
  *next_ = *best;
  if (search.improved() || best->status != first) analysis.forget_solve();
  hand_to_analysis();
  keep_for_resuming(start, false);
  return solutions;
}

void Solver::hand_to_analysis() {
  const Result& result = *next_;
  context.statistics.objective = result.objective;
  context.statistics.violation = result.violation;
  context.statistics.stationarity = result.stationarity;
  const Offers& offers = pipeline_->local().user().offers();
  std::function<KktSolver&()> kkt;
  if (offers.jacobian_matrix && offers.hessian_matrix && !offers.hessian_differences) {
    kkt = [this]() -> KktSolver& { return pipeline_->local().kkt(); };
  }
  if (pipeline_->reformulated()) {
    analysis.derive(pipeline_->solved_problem())
        .end_solve(outcome_of(pipeline_->settle(*next_), context.options, std::exchange(kkt, {})));
  }
  analysis.end_solve(outcome_of(result, context.options, std::move(kkt)));
}

// What the search for a conflict may cost follows from the factorizations of the solve.
std::string Solver::explain() {
  LocalSolver& local = pipeline_->local();
  if (next_->status != Status::kInfeasible || !local.user().offers().jacobian_matrix) return "";
  return analysis.explain_infeasibility(local.user(), [this] {
    const auto count = static_cast<double>(context.statistics.factorizations);
    return count > 0 ? count * pipeline_->local().kkt().factor_flops() : 0;
  });
}

// A point far along an unbounded ray is no start, and the multipliers of a failed solve mean
// nothing. And if a limit came before any iterate was better than the start, solving again from the
// result would repeat those iterations for ever.
void Solver::keep_for_resuming(View start, bool only_start) {
  const Status status = next_->status;
  const bool cut_short = status == Status::kIterationLimit || status == Status::kTimeLimit;
  if (cut_short && only_start && next_->evaluated &&
      !context.reducer.any(!std::ranges::equal(start, next_->x))) {
    context.reducer.together([&] {
      if (!last_) last_.emplace(problem);
    });
    pipeline_->take_last_iterate(*last_);
  } else if (!cut_short && status >= Status::kInfeasible && status != Status::kStopped) {
    context.reducer.together([&] { last_ = next_; });
    fill(last_->y, 0);
  } else {
    last_.reset();
  }
  resumable_ = next_->evaluated && status != Status::kUnbounded;
}

void Solver::update_totals() {
  context.statistics.solve_seconds = context.elapsed();
  context.statistics.reductions = context.reducer.count();
}

const Result* Solver::point() {
  if (solving_ && pipeline_ && pipeline_->take_shown(*next_)) return &*next_;
  return solved_once_ ? &*result_ : nullptr;
}

std::optional<double> Solver::statistic(std::string_view name) {
  if (!solving_) return context.statistics.find(name);
  update_totals();
  Statistics so_far = context.statistics;
  if (pipeline_ && pipeline_->reformulated() && pipeline_->take_shown(*next_))
    so_far.objective = next_->objective;
  so_far.add_counts(context.earlier_starts);
  return so_far.find(name);
}

Index Solver::solution_count() const {
  return !solutions_.empty() ? length(solutions_) : solved_once_ && result_->solved() ? 1 : 0;
}

Solver::Found Solver::solution(Index k) const {
  return solutions_.empty() ? Found{*result_, 1} : Found{solutions_[k].result, solutions_[k].times};
}

}  // namespace keel
