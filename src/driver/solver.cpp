#include "driver/solver.hpp"

#include "core/common_options.hpp"
#include "driver/attempts.hpp"
#include "driver/memory_need.hpp"
#include "driver/report.hpp"
#include "model/derivative_check.hpp"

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

}  // namespace

Solver::Solver(Index n, Index m) : problem(n, m), start_x_(n), start_y_(m) {}

void Solver::set_start(std::optional<View> x, std::optional<View> y) {
  if (x) copy(*x, start_x_);
  if (y) copy(*y, start_y_);
  x_given_ = x_given_ || x;
  y_given_ = y_given_ || y;
}

void Solver::forget_scaling() {
  if (work_) work_->scaler.forget();
}

// With neither a result nor multipliers, there is nothing to be warm from.
StartPoint Solver::choose_start(bool& warm) const {
  const bool previous = resumable_;
  warm = context.reducer.any(context.options.flag(option::kWarmStart) && (previous || y_given_));
  if (!warm) return {start_x_, {}};
  const Result* from = !previous ? nullptr : &*(last_ ? last_ : result_);
  return {from != nullptr && !x_given_ ? from->x : start_x_,
          from != nullptr && !y_given_ ? from->y : start_y_};
}

Status Solver::solve() {
  const Raised solving(solving_);
  context.stop_requested = false;
  bool warm = false;
  const StartPoint start = choose_start(warm);
  const Plan plan = make_plan(problem, context, warm);
  context.begin_solve();
  const MemoryNeed need = memory_need(problem, plan);
  needing(need, [&] { prepare(plan); });
  log_opening(problem, plan, context);

  Status status = Status::kInfeasible;
  if (plan.crossed) {
    next_->take_unevaluated(problem.bounds, start.x);
    context.reducer.together([&] {
      message = crossed_bounds_message(problem);
      analysis.end_solve(outcome(status));
    });
  } else {
    Diagnosis diagnosis(problem, context, work_->user, work_->model);
    status = needing(need, [&] { return search(plan, start, diagnosis); });
    analysis.end_solve(outcome(status));
    context.reducer.together([&] {
      write_ending({status, problem, context, work_->monitor, work_->user.gate().fault,
                    diagnosis.finding(), explain(status), plan.all_fixed, derivatives_agree_},
                   message);
    });
  }
  update_totals();
  log_summary(message, context);
  keep_for_resuming(status, start.x);
  std::swap(result_, next_);
  solved_once_ = true;
  x_given_ = y_given_ = false;
  analysis.write_requested_report(message);
  return status;
}

// Takes the memory of the solve. If one rank has none, all give up together.
void Solver::prepare(const Plan& plan) {
  const bool watched = context.reducer.any(static_cast<bool>(iteration_callback));
  context.reducer.together([&] {
    analysis.begin_solve();
    if (work_ && !work_->serves(plan)) work_.reset();
    if (!work_) work_ = std::make_unique<Workspace>(problem, plan, context);
    if (!next_) next_.emplace(problem);
    if (!result_) result_.emplace(problem);
    work_->user.begin_solve();
    work_->kkt.begin_solve();

    // Only some later re-solve might need this, and re-solves must not allocate.
    if (plan.attempts()[0].from == Attempt::From::kWarm) work_->curvature.make_room();
    work_->monitor.begin_solve([this, watched](bool new_iteration) {
      analysis.note_iterate();
      return !watched || !new_iteration || work_->user.gate().run_observer([this] {
        return iteration_callback ? iteration_callback() : KEEL_OK;
      });
    });
  });
}

// Checks all that the user gave, whatever this solve will use of it.
bool Solver::check_model(const StartPoint& start) {
  Iterate& w = work_->w;
  if (!work_->starter.begin(start, !work_->scaler.chosen(), true, w)) return false;
  work_->model.unscale_point(w.x, w.y);
  const bool agree = check_derivatives(problem, w.x, context);
  work_->user.begin_solve();
  return agree;
}

// Runs the plan, decides the ending, and maps the point back into next_.
Status Solver::search(const Plan& plan, const StartPoint& start, Diagnosis& diagnosis) {
  Workspace& work = *work_;
  Evidence evidence;
  derivatives_agree_ = false;
  try {
    derivatives_agree_ = context.options.flag(option::kCheckDerivatives) && check_model(start);
    if (plan.all_fixed) {
      test_only_point(plan.first().name, evidence);
    } else {
      Runner runner(work.environment, work.methods, work.starter, work.scaler, work.judge,
                    work.user.gate(), work.w);
      Attempts(work.environment, work.starter, work.scaler, runner, diagnosis, work.w)
          .run(plan, start, start_x_, evidence);
    }
    const Status status = decide_ending(evidence, work.monitor, context.options);
    take_best(start.x);
    if (next_->evaluated && context.reducer.any(!work.fixed.fixed().empty()))
      next_->complete(work.user, work.fixed.fixed(), work.w);
    return status;
  } catch (const Interrupt& interrupt) {
    evidence = {interrupt.status};
  } catch (const UndefinedProduct&) {
    evidence = {Status::kEvaluationFailed};
  }
  const Status status = decide_ending(evidence, work.monitor, context.options);
  take_best(start.x);
  return status;
}

// With no free variable there is one point, and it is the minimizer of the violation.
void Solver::test_only_point(const char* method, Evidence& evidence) {
  Monitor& monitor = work_->monitor;
  context.log.write(KEEL_LOG_ITERATIONS, "No variable is free, so there is one point to test.");
  if (!work_->starter.begin({problem.bounds.lower, {}}, true, false, work_->w)) return;
  monitor.finished_at_start(work_->w, method);
  evidence.last = monitor.settle(work_->w).status;
  if (evidence.last == Status::kStalled)
    context.reducer.together([&] { evidence.least_violation = *monitor.best(); });
}

void Solver::take_best(View start) {
  const Record* best = work_->monitor.best();
  if (best == nullptr) {
    next_->take_unevaluated(problem.bounds, start);
    return;
  }
  next_->take(problem.bounds, *best);
  context.statistics.objective = best->measures.objective;
  context.statistics.violation = best->measures.violation;
  context.statistics.stationarity = best->measures.stationarity;
}

Outcome Solver::outcome(Status status) {
  const Offers& offers = work_->user.offers();
  std::function<KktSolver&()> kkt;
  if (offers.jacobian_matrix && offers.hessian_matrix) {
    kkt = [this]() -> KktSolver& { return work_->kkt(); };
  }
  const double tol = context.options[option::kTol];
  return {.status = status,
          .method = next_->method,
          .evaluated = next_->evaluated,
          .x = next_->x,
          .y = next_->y,
          .c = next_->c,
          .typical = work_->model.units().typical,
          .tolerance = status == Status::kAcceptable
                           ? std::max(tol, context.options[option::kAcceptableTol])
                           : tol,
          .kkt = std::move(kkt)};
}

// What the search for a conflict may cost follows from the factorizations of the solve.
std::string Solver::explain(Status status) {
  if (status != Status::kInfeasible || !work_->user.offers().jacobian_matrix) return "";
  return analysis.explain_infeasibility(work_->user, [this] {
    const auto count = static_cast<double>(context.statistics.factorizations);
    return count > 0 ? count * work_->kkt().factor_flops() : 0;
  });
}

// A point far along an unbounded ray is no start, and the multipliers of a failed solve mean
// nothing. And if a limit came before any iterate was better than the start, solving again from the
// result would repeat those iterations for ever.
void Solver::keep_for_resuming(Status status, View start) {
  const bool cut_short = status == Status::kIterationLimit || status == Status::kTimeLimit;
  if (cut_short && next_->evaluated && !context.reducer.any(!std::ranges::equal(start, next_->x))) {
    context.reducer.together([&] {
      if (!last_) last_.emplace(problem);
    });
    last_->take(problem.bounds, work_->model.scaling(), work_->w, "");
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
  if (solving_ && work_ && work_->monitor.shown() != nullptr) {
    next_->take(problem.bounds, work_->model.scaling(), *work_->monitor.shown(),
                work_->monitor.method());
    return &*next_;
  }
  return solved_once_ ? &*result_ : nullptr;
}

std::optional<double> Solver::statistic(std::string_view name) {
  if (solving_) update_totals();
  return context.statistics.find(name);
}

}  // namespace keel
