// A LocalSolver behind the stack of reformulations that the problem needs, which is often empty.
// All that goes in and comes out is in the user's variables and rows.
#pragma once

#include "driver/local_solver.hpp"
#include "transform/reformulation.hpp"

namespace keel {

class Pipeline {
 public:
  Pipeline(const Problem& problem, Context& context);
  ~Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  // Brings the stack up to date with the problem and the options. `discarding` is called before a
  // derived problem is destroyed. Throws an Error if the problem is refused.
  void reformulate(const std::function<void()>& discarding);

  bool reformulated() const { return !layers_.empty(); }

  // What the methods solve. Plans are made for this.
  const Problem& solved_problem() const;

  // Gives that problem other patterns, for which prepare() must then be called.
  void use_patterns(FoundPatterns patterns);

  // Sees each iterate and may stop the solve.
  std::function<bool()> observer = [] { return true; };

  // As for LocalSolver. `previous` is the result that `warm` came from, or null.
  void prepare(const Plan& plan);
  void run(const Plan& plan, const StartPoint& warm, const Result* previous, View cold,
           Result& result);
  void write_message(const Plan& plan, Status status, std::string conflict, std::string& message);
  bool take_shown(Result& out);
  void take_last_iterate(Result& out);
  void forget_scaling();

  // Like prepare(), for a run that must not depend on those before it.
  void prepare_afresh(const Plan& plan);

  // The part of a result that belongs to solved_problem(), which is made ready for its analysis.
  const Result& settle(Result& result);

  // Valid after prepare().
  LocalSolver& local() { return *local_; }

 private:
  struct Layer;

  void solve_from(std::size_t level, const Round& round, Result& result);
  void run_methods(const Round& round, Result& result);
  bool observe();
  void restore_idle();
  Result& innermost(Result& result) const;
  void map_back(std::size_t level, Result& result);

  const Problem& problem_;
  Context& context_;
  std::vector<std::unique_ptr<Layer>> layers_;  // the first derives from the user's problem
  std::unique_ptr<LocalSolver> local_;
  std::vector<Idle> idle_;  // set aside for the analysis of the last solve

  // While a reformulated problem is being solved.
  std::string message_;
  Vector x_, y_, cold_;
  std::optional<Result> iterate_;
  const std::function<bool(const Result&)>* enough_ = nullptr;
  bool had_enough_ = false;
  bool single_attempts_ = false;
  bool check_derivatives_ = false;
};

}  // namespace keel
