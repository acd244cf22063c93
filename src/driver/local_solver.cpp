#include "driver/local_solver.hpp"

#include "driver/attempts.hpp"
#include "driver/report.hpp"
#include "model/derivative_check.hpp"
#include "transform/row_subset.hpp"

namespace keel {

LocalSolver::LocalSolver(const Problem& problem, const Plan& plan, Context& context)
    : problem_(problem),
      context_(context),
      constrained_(plan.constrained),
      user_(problem, plan.offers, plan.constrained, context) {
  user_.hessian_steps().length = [this](Index j) { return 1 / model_.scaling().variables[j]; };
}

void LocalSolver::prepare(const Plan& plan) {
  user_.begin_solve();
  kkt_.begin_solve();
  diagnosis_.forget();
  take_shown_by_part_ = nullptr;  // an error may have ended the last run inside satisfy()
  derivatives_agree_ = false;

  // Only some later re-solve might need this, and re-solves must not allocate.
  if (plan.attempts()[0].from == Attempt::From::kWarm) curvature_.make_room();
  monitor_.begin_solve([this] { return observer(); });
}

void LocalSolver::run(const Plan& plan, const StartPoint& warm, View cold, Result& result) {
  Evidence evidence;
  try {
    if (plan.check_derivatives) check_model(warm);
    if (plan.all_fixed) {
      test_only_point(plan.first().name, evidence);
    } else {
      make_attempts(plan, warm, cold, evidence);
    }
    conclude(evidence, warm.x, result);
    if (result.evaluated && context_.reducer.any(!fixed_.fixed().empty()))
      result.complete(user_, fixed_.fixed(), w_);
    return;
  } catch (const Interrupt& interrupt) {
    evidence = {interrupt.status};
  } catch (const UndefinedProduct&) {
    evidence = {Status::kEvaluationFailed};
  }
  conclude(evidence, warm.x, result);
}

void LocalSolver::make_attempts(const Plan& plan, const StartPoint& warm, View cold,
                                Evidence& evidence) {
  const RowSolver satisfy = [this](const std::vector<Index>& rows, Span x) {
    return this->satisfy(rows, x);
  };
  Runner runner(environment_, methods_, starter_, scaler_, judge_, user_, satisfy, w_);
  Attempts attempts(environment_, starter_, scaler_, runner, diagnosis_, w_);
  attempts.run(plan, warm, cold, evidence);
  if (monitor_.best() != nullptr || !plan.offers.jacobian_matrix) return;

  // The message is about the user's start, unless a better one is found.
  const Fault fault = user_.gate().fault;
  Vector x(cold.begin(), cold.end());
  project(x, problem_.bounds.lower, problem_.bounds.upper);
  diagnosis_.find_undefined_operation(x);
  if (find_defined_point(problem_, context_, user_, satisfy, x)) {
    diagnosis_.forget();
    attempts.run(plan, {x, {}}, x, evidence);
  } else {
    user_.gate().fault = fault;
  }
}

// A solve of its own, within the limits of this one and shown to the same observer.
Status LocalSolver::satisfy(const std::vector<Index>& rows, Span x) {
  RowSubset subset(problem_, rows, x);
  const Plan plan = make_plan(subset.problem(), context_, false).cold_attempt();
  LocalSolver part(subset.problem(), plan, context_);
  Result found(subset.problem());
  Vector start(subset.problem().n);
  subset.variables().forth(x, start);
  part.observer = observer;
  take_shown_by_part_ = [&](Result& out) {
    if (!part.take_shown(found)) return false;
    out.take_unevaluated(problem_.bounds, subset.expand(found.x.data()));
    subset.rows().back(found.c, out.c);
    return true;
  };
  part.prepare(plan);
  part.run(plan, {start, {}}, start, found);
  take_shown_by_part_ = nullptr;
  user_.forget_point();
  if (found.status == Status::kStopped || found.status == Status::kTimeLimit ||
      found.status == Status::kIterationLimit) {
    throw Interrupt{found.status};
  }
  subset.variables().back(found.x, x);
  return found.status;
}

// Checks all that the user gave, whatever this solve will use of it.
void LocalSolver::check_model(const StartPoint& start) {
  if (!starter_.begin(start, !scaler_.chosen(), true, w_)) return;
  model_.unscale_point(w_.x, w_.y);
  derivatives_agree_ = check_derivatives(problem_, w_.x, context_);
  user_.forget_point();
}

// With no free variable there is one point, and it is the minimizer of the violation.
void LocalSolver::test_only_point(const char* method, Evidence& evidence) {
  context_.log.write(KEEL_LOG_ITERATIONS, "No variable is free, so there is one point to test.");
  if (!starter_.begin({problem_.bounds.lower, {}}, true, false, w_)) return;
  monitor_.finished_at_start(w_, method);
  evidence.last = monitor_.settle(w_).status;
  if (evidence.last == Status::kStalled)
    context_.reducer.together([&] { evidence.least_violation = *monitor_.best(); });
}

void LocalSolver::conclude(const Evidence& evidence, View start, Result& result) {
  take_shown_by_part_ = nullptr;
  linear_conflict_ = evidence.only_linear_rows;
  result.status = decide_ending(evidence, monitor_, context_.options);
  if (monitor_.best() == nullptr) return result.take_unevaluated(problem_.bounds, start);
  result.take(problem_.bounds, *monitor_.best());
  result.feasible = monitor_.feasible_seen();
  copy(model_.units().typical, result.typical);
}

void LocalSolver::write_message(const Plan& plan, Status status, std::string conflict,
                                std::string& message) {
  write_ending(
      {status, problem_, context_, monitor_, user_.gate().fault, diagnosis_.finding(),
       std::move(conflict), plan.all_fixed, derivatives_agree_, linear_conflict_, user_.noise()},
      message);
}

bool LocalSolver::take_shown(Result& out) {
  if (monitor_.shown() == nullptr) return take_shown_by_part_ && take_shown_by_part_(out);
  out.take(problem_.bounds, model_.scaling(), *monitor_.shown(), monitor_.method());
  return true;
}

}  // namespace keel
