// One handle: the problem, the start, the result, and the course of a solve.
#pragma once

#include <optional>

#include "analysis/analysis.hpp"
#include "driver/multistart/solutions.hpp"
#include "driver/pipeline.hpp"

namespace keel {

class Solver {
 public:
  Solver(Index n, Index m);

  // Throws an Error if the solve is refused; the previous result then stands.
  Status solve();

  // A missing part stays as it was.
  void set_start(std::optional<View> x, std::optional<View> y);

  // The problem's patterns or its kinds of callback have changed.
  void forget_workspace() {
    analysis.forget_structure();
    pipeline_.reset();
    problem.found = {};
  }

  // The next solve chooses its scale factors anew, warm or not.
  void forget_scaling();

  // The result or, in the iteration callback, the current point; null if there is none yet.
  const Result* point();
  std::optional<double> statistic(std::string_view name);

  // The distinct solutions of the last solve, by rising objective.
  struct Found {
    const Result& result;
    std::int64_t times;
  };
  Index solution_count() const;
  Found solution(Index k) const;

  // The x of the result, or the start if that is newer.
  View latest_x() const { return solved_once_ && !x_given_ ? result_->x : start_x_; }

  // Whether callbacks may be running.
  bool solving() const { return solving_ || analysis.busy(); }

  Problem problem;
  Context context;
  Analysis analysis{problem, context};
  std::function<int()> iteration_callback;
  std::string message;

 private:
  const Result* previous() const;
  StartPoint choose_start(bool& warm) const;
  std::optional<Status> find_patterns(const Plan& plan, View start);
  bool check_patterns(View start);
  bool mend_patterns(bool last);
  void prepare(const Plan& plan);
  void solve_locally(const Plan& plan, const StartPoint& start, View cold);
  std::vector<LocalSolution> try_other_starts(const Plan& plan, View start);
  void hand_to_analysis();
  std::string explain();
  void keep_for_resuming(View start, bool only_start);
  void update_totals();

  Vector start_x_;
  Vector start_y_;
  bool x_given_ = false;  // since the last solve
  bool y_given_ = false;
  std::optional<Pipeline> pipeline_;
  std::optional<Result> result_;
  std::optional<Result> next_;  // becomes the result when the solve has ended
  std::optional<Result> last_;  // if set, a warm start begins here instead of at the result
  std::vector<LocalSolution> solutions_;  // empty unless there were several starts
  std::int64_t last_shown_ = -1;          // the iteration that the callback saw last
  bool resumable_ = false;
  bool solved_once_ = false;
  bool solving_ = false;
};

}  // namespace keel
