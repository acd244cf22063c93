#include "driver/multistart/search.hpp"

#include <system_error>
#include <thread>

namespace keel {
namespace {

// A random start is given up after max(kLeastIterations, kPatience * those of the user's start).
constexpr std::int64_t kLeastIterations = 300;
constexpr std::int64_t kPatience = 3;

// Of two results, the one of higher rank is the better.
int rank(const Result& result) {
  if (result.status == Status::kUnbounded) return 5;
  if (result.solved()) return 4;
  if (result.feasible) return 3;
  if (result.status == Status::kInfeasible) return 2;
  return result.evaluated ? 1 : 0;
}

}  // namespace

Search::Search(const Problem& problem, const Plan& plan, Context& context, Pipeline& local,
               View start, Result& best, std::string& message)
    : problem_(problem),
      plan_(plan.cold_attempt()),
      patterns_(local.solved_problem().found),
      context_(context),
      log_(context.log),
      local_(local),
      best_(best),
      message_(message),
      starts_(problem, context, start, best),
      count_(context.options.integer(option::kMultistart)),
      most_iterations_(
          std::min(context.iteration_limit,
                   std::max(kLeastIterations, kPatience * context.statistics.iterations))),
      iterations_left_(context.options.given(option::kMaxIter)
                           ? context.iteration_limit - context.statistics.iterations
                           : std::numeric_limits<std::int64_t>::max()),
      totals_(context.statistics) {}

bool Search::follows(const Result& first, const Options& options) {
  if (first.status == Status::kIterationLimit && options.given(option::kMaxIter)) return false;
  return options.integer(option::kMultistart) > 1 && first.status != Status::kUnbounded &&
         first.status != Status::kTimeLimit && first.status != Status::kStopped;
}

std::vector<LocalSolution> Search::run() {
  if (best_.solved()) count_solution(best_, starts_.sizes(), context_.reducer, solutions_);
  log_.write(KEEL_LOG_ITERATIONS, "Solving from ", count_ - 1, " more starts.");
  log_start(best_, totals_.iterations, best_.solved());
  context_.log.set_level(0);
  work_on_threads();
  context_.log = log_;
  context_.earlier_starts = {};
  context_.statistics = totals_;
  local_.forget_scaling();  // it is that of whichever start came last
  if (failure_) std::rethrow_exception(failure_);
  judge_finished_runs();
  context_.reducer.together([&] { conclude(); });
  return std::move(solutions_);
}

// The first exception on any thread stops the others.
void Search::work_on_threads() {
  const auto guarded = [this](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      context_.stop_requested = true;
    }
  };
  const int threads = std::min(context_.options.integer(option::kThreads), count_ - 1);
  std::vector<std::jthread> others;
  guarded([&] {
    for (int k = 1; k < threads && !context_.reducer.distributed(); ++k) {
      Problem own = problem_;
      if (!problem_.thread_safe && !(problem_.for_thread && problem_.for_thread(own))) break;
      try {
        others.emplace_back(
            [this, guarded, own = std::move(own)] { guarded([&] { work_on_copy(own); }); });
      } catch (const std::system_error&) {
        break;  // the threads that there are do its share
      }
    }
    if (!others.empty()) context_.threads = 1;
    work(local_, context_);
  });
}

void Search::work_on_copy(const Problem& problem) {
  Context context;
  context.options = context_.options;
  context.begin_part_of(context_);
  Pipeline local(problem, context);
  local.reformulate([] {});
  local.use_patterns(patterns_);
  work(local, context);
}

// Takes the next start until none is left.
void Search::work(Pipeline& local, Context& context) {
  const Reducer& reducer = context.reducer;
  Vector x;
  reducer.together([&] { x.resize(problem_.n); });
  std::unique_lock lock(mutex_);
  while (next_ < count_ && iterations_left_ > 0 && !failure_) {
    const int number = next_++;
    context.iteration_limit = std::min(most_iterations_, iterations_left_);
    context.earlier_starts = totals_;
    lock.unlock();

    context.statistics = {};
    context.statistics.starts = 1;
    std::optional<Run> run;
    reducer.together([&] {
      run.emplace(Run{Result(problem_), {}});
      local.prepare_afresh(plan_);
    });
    starts_.draw(number, x);
    local.run(plan_, {x, {}}, nullptr, x, run->result);
    Status& status = run->result.status;
    if (status == Status::kIterationLimit) status = Status::kStalled;
    run->iterations = context.statistics.iterations;
    reducer.together([&] { local.write_message(plan_, status, "", run->message); });
    if (status == Status::kStopped) context_.stop_requested = true;

    lock.lock();
    if (status == Status::kStopped || status == Status::kTimeLimit) next_ = count_;
    totals_.add_counts(context.statistics);
    reducer.together([&] { finished_.emplace(number, std::move(*run)); });
    if (&context != &context_) continue;
    lock.unlock();
    judge_finished_runs();
    lock.lock();
  }
}

// Only the calling thread does this, since it writes to the log.
void Search::judge_finished_runs() {
  while (judged_ < count_ && best_.status != Status::kUnbounded) {
    std::unique_lock lock(mutex_);
    if (iterations_left_ <= 0) {
      cut_by_ = "max_iter";
      break;
    }
    auto entry = finished_.extract(judged_);
    if (entry.empty()) return;

    // A run that began with more iterations than were really left must not profit from them.
    iterations_left_ -= entry.mapped().iterations;
    if (iterations_left_ <= 0) continue;
    lock.unlock();
    judge(entry.mapped());
  }
  const std::scoped_lock lock(mutex_);
  next_ = count_;
}

void Search::judge(Run& run) {
  const Result& result = run.result;
  const bool is_new =
      result.solved() && count_solution(result, starts_.sizes(), context_.reducer, solutions_);
  if (result.status == Status::kTimeLimit) cut_by_ = "max_wall_time";
  stopped_ = stopped_ || result.status == Status::kStopped;
  const bool improves = better(result);
  if (improves) best_number_ = judged_;
  ++judged_;
  log_start(result, run.iterations, is_new);
  if (!improves) return;
  std::swap(best_, run.result);
  message_.swap(run.message);
}

bool Search::better(const Result& result) const {
  if (rank(result) != rank(best_)) return rank(result) > rank(best_);
  if (!result.feasible) return result.violation < best_.violation / 2;
  if (result.solved() && same_solution(result, best_, starts_.sizes(), context_.reducer))
    return result.status < best_.status;
  return result.objective < best_.objective;
}

void Search::log_start(const Result& result, std::int64_t iterations, bool is_new) const {
  if (!log_.shows(KEEL_LOG_ITERATIONS)) return;
  log_.write(KEEL_LOG_ITERATIONS, "Start ", judged_, " of ", count_, ": ",
             status_name(static_cast<int>(result.status)), " after ", iterations, " iterations",
             result.feasible ? ", objective " + number_text(result.objective, 10) : "",
             is_new ? ", a new solution" : "",
             result.feasible && best_number_ + 1 == judged_ ? ", the best so far" : "", ".");
}

void Search::conclude() {
  context_.statistics.iterations =
      context_.options.given(option::kMaxIter)
          ? std::min<std::int64_t>(totals_.iterations, context_.options.integer(option::kMaxIter))
          : totals_.iterations;
  if (stopped_ || (context_.stop_requested && judged_ < count_)) {
    if (best_.status != Status::kStopped)
      message_.insert(0, "Stopped: the search was asked to stop. Its best start ended thus. ");
    best_.status = Status::kStopped;
  }
  const auto found = std::ssize(solutions_);
  message_ += text(" This is from start ", best_number_ + 1, " of ", judged_, ", which found ",
                   found, found == 1 ? " solution." : " distinct solutions.");
  if (cut_by_ != nullptr) message_ += text(" The search was cut short by ", cut_by_, ".");
}

}  // namespace keel
