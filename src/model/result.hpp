// How a solve ended, and its point in the user's units.
#pragma once

#include "core/monitor.hpp"
#include "model/problem.hpp"

namespace keel {

struct Result {
  explicit Result(const Problem& problem);

  // The multipliers of fixed variables are left zero.
  void take(const Bounds& bounds, const Record& record);

  // The same from an iterate of the scaled model.
  void take(const Bounds& bounds, const Scaling& scaling, const Iterate& w, const char* found_by);

  // The start alone, when nothing could be evaluated.
  void take_unevaluated(const Bounds& bounds, View start);

  // Evaluates the multipliers of the `fixed` variables in the user's model. Collective.
  void complete(Model& user, std::span<const Index> fixed, Iterate& room);

  bool solved() const { return status == Status::kSolved || status == Status::kAcceptable; }

  // By a limit or a stop.
  bool cut_short() const {
    return status == Status::kIterationLimit || status == Status::kTimeLimit ||
           status == Status::kStopped;
  }

  bool fits(const Problem& problem) const {
    return length(x) == problem.n && length(y) == problem.m;
  }

  // Copies all but the vectors; or the objective and the residuals of the latest iterate.
  void take_figures(const Result& other);
  void take_figures(const Statistics& latest);

  Status status = Status::kStalled;
  Vector x;
  Vector y;
  Vector z;
  Vector c;
  Vector typical;  // the typical size of each variable
  double objective = kNaN;
  double violation = kNaN;
  double stationarity = kNaN;
  const char* method = "";
  bool evaluated = false;
  bool feasible = false;

  // Empty, or the result of the problem that was solved in place of this one.
  std::vector<Result> derived;

 private:
  void finish(const Bounds& bounds, const char* found_by);
};

}  // namespace keel
