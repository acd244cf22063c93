// One handle: the problem, the start, the result, and what is kept between solves.
#pragma once

#include <optional>

#include "analysis/analysis.hpp"
#include "driver/diagnosis.hpp"
#include "driver/ending.hpp"
#include "driver/result.hpp"
#include "driver/workspace.hpp"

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
    work_.reset();
  }

  // The next solve chooses its scale factors anew, warm or not.
  void forget_scaling();

  // The result or, in the iteration callback, the current point; null if there is none yet.
  const Result* point();
  std::optional<double> statistic(std::string_view name);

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
  StartPoint choose_start(bool& warm) const;
  void prepare(const Plan& plan);
  bool check_model(const StartPoint& start);
  Status search(const Plan& plan, const StartPoint& start, Diagnosis& diagnosis);
  void test_only_point(const char* method, Evidence& evidence);
  void take_best(View start);
  Outcome outcome(Status status);
  std::string explain(Status status);
  void keep_for_resuming(Status status, View start);
  void update_totals();

  Vector start_x_;
  Vector start_y_;
  bool x_given_ = false;  // since the last solve
  bool y_given_ = false;
  std::unique_ptr<Workspace> work_;
  std::optional<Result> result_;
  std::optional<Result> next_;      // becomes the result when the solve has ended
  std::optional<Result> last_;      // if set, a warm start begins here instead of at the result
  bool derivatives_agree_ = false;  // this solve ran the derivative check, and it passed
  bool resumable_ = false;
  bool solved_once_ = false;
  bool solving_ = false;
};

}  // namespace keel
