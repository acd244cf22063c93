// Solves from one start: runs the attempts of a plan, decides the ending, and maps the point back.
// It owns what is kept between solves: the stack of models, the analysis of the KKT matrix, and the
// methods that have run. Each step of a solve is given only the parts that it uses.
#pragma once

#include "driver/diagnosis.hpp"
#include "driver/ending.hpp"
#include "driver/method_table.hpp"
#include "driver/plan.hpp"
#include "driver/start.hpp"
#include "model/result.hpp"

namespace keel {

class LocalSolver {
 public:
  LocalSolver(const Problem& problem, const Plan& plan, Context& context);

  // Whether it was built for such a plan.
  bool serves(const Plan& plan) const {
    return plan.offers == user_.offers() && plan.constrained == constrained_;
  }

  // Sees each iterate and may stop the solve.
  std::function<bool()> observer = [] { return true; };

  // Comes before each run. It allocates for a warm start, and is not collective.
  void prepare(const Plan& plan);

  // `warm` is used only if the plan begins with it. Collective.
  void run(const Plan& plan, const StartPoint& warm, View cold, Result& result);

  // Why the last run ended. `conflict` is a sentence about the cause of infeasibility, or empty.
  void write_message(const Plan& plan, Status status, std::string conflict, std::string& message);

  // The iterate that the observer is being shown; false if there is none.
  bool take_shown(Result& out);

  // Whether that is an iterate of a subproblem, with no objective and only some of the rows.
  bool in_part() const { return static_cast<bool>(take_shown_by_part_); }

  void take_last_iterate(Result& out) { out.take(problem_.bounds, model_.scaling(), w_, ""); }

  void forget_scaling() { scaler_.forget(); }
  UserModel& user() { return user_; }
  KktSolver& kkt() { return kkt_(); }

 private:
  void make_attempts(const Plan& plan, const StartPoint& warm, View cold, Evidence& evidence);
  Status satisfy(const std::vector<Index>& rows, Span x);
  void check_model(const StartPoint& start);
  void test_only_point(const char* method, Evidence& evidence);
  void conclude(const Evidence& evidence, View start, Result& result);

  const Problem& problem_;
  Context& context_;
  bool constrained_;
  UserModel user_;
  FixedModel fixed_{user_, problem_};
  ScaledModel model_{fixed_};  // the top of the stack
  SharedKkt kkt_{model_, context_};
  LocalCurvature curvature_{model_, context_.reducer};
  Scaler scaler_{problem_, context_, model_, fixed_.fixed_terms(), curvature_};
  Judge judge_{model_, model_.units(), curvature_, kkt_, context_.reducer};
  Runaway runaway_{model_, model_.units(), curvature_, kkt_, context_};
  Monitor monitor_{model_, model_.units(), judge_, runaway_, context_};
  Environment environment_{model_, context_, monitor_, kkt_, scaler_.weights()};
  Methods methods_{environment_};
  Starter starter_{problem_, user_.gate(), fixed_, model_, scaler_, curvature_, environment_};
  Diagnosis diagnosis_{problem_, context_, user_, model_};
  Iterate w_ = make_iterate(model_);
  std::function<bool(Result&)> take_shown_by_part_;  // while satisfy() runs
  bool linear_conflict_ = false;    // the last run returned the least violation of the linear rows
  bool derivatives_agree_ = false;  // the last run checked the derivatives, and they passed
};

}  // namespace keel
