// The option `multistart`: after the user's start, solves from random ones and keeps the best.
//
// A start's run depends on nothing but its number, and runs are judged in the order of their
// numbers. So the result is the same however many threads share the runs.
#pragma once

#include <map>
#include <mutex>

#include "driver/multistart/solutions.hpp"
#include "driver/multistart/starts.hpp"
#include "driver/pipeline.hpp"

namespace keel {

class Search {
 public:
  // `best` and `message` are those of the user's `start`, which `local` has just solved from. The
  // search replaces them with better ones.
  Search(const Problem& problem, const Plan& plan, Context& context, Pipeline& local, View start,
         Result& best, std::string& message);

  // Whether a search should follow such a first result.
  static bool follows(const Result& first, const Options& options);

  // Returns the distinct solutions, and leaves the totals in the context's statistics. Collective.
  std::vector<LocalSolution> run();

  // Whether `best` is no longer the first result.
  bool improved() const { return best_number_ > 0; }

 private:
  struct Run {
    Result result;
    std::string message;
    std::int64_t iterations = 0;
  };

  void work_on_threads();
  void work_on_copy(const Problem& problem);
  void work(Pipeline& local, Context& context);
  void judge_finished_runs();
  void judge(Run& run);
  bool better(const Result& result) const;
  void log_start(const Result& result, std::int64_t iterations, bool is_new) const;
  void conclude();

  const Problem& problem_;
  const Plan plan_;
  FoundPatterns patterns_;
  Context& context_;
  const Log log_;  // the context's own is silent while random starts run
  Pipeline& local_;
  Result& best_;
  std::string& message_;
  const Starts starts_;
  const int count_;
  const std::int64_t most_iterations_;  // of one random start

  // These belong to the calling thread.
  std::vector<LocalSolution> solutions_;
  int judged_ = 1;
  int best_number_ = 0;
  const char* cut_by_ = nullptr;  // the limit that has ended the search
  bool stopped_ = false;

  // These are shared among the threads.
  std::mutex mutex_;
  int next_ = 1;
  std::map<int, Run> finished_;
  std::int64_t iterations_left_;  // after the runs that have been judged
  Statistics totals_;
  std::exception_ptr failure_;
};

}  // namespace keel
