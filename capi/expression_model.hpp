// The expressions of a handle, which its solver sees as callbacks like any others.
#pragma once

#include <memory>

#include "driver/solver.hpp"
#include "expression/evaluator.hpp"
#include "expression_names.hpp"
#include "joint_functions.hpp"
#include "residual_expressions.hpp"

namespace keel::capi {

class ExpressionModel {
 public:
  explicit ExpressionModel(Solver& solver);
  ExpressionModel(const ExpressionModel&) = delete;
  ExpressionModel& operator=(const ExpressionModel&) = delete;

  // These remove the callbacks that they replace.
  void set_objective(Index node);
  void set_constraints(std::vector<Index> nodes);
  void set_residuals(std::vector<Index> nodes);

  // Before the user's callbacks are set.
  void yield_objective(bool to_callback);
  void yield_constraints();
  void require_constraint_callbacks(const char* what) const;

  void set_parameter(Index node, double value);

  // Before anything evaluates the model. Compiles the expressions if they have changed, and gives
  // the problem their patterns and callbacks. A Hessian that is not needed is not prepared, since
  // it can be far larger than the model.
  void prepare(bool needs_hessian);
  void prepare_solve();

  expression::Formulas formulas;
  ExpressionNames names{formulas.graph};
  ResidualExpressions residuals;
  std::vector<Index> operands;  // room for those of the node being built
  bool declared_thread_safe = false;
  std::unique_ptr<JointFunctions> joint;  // if one callback has been given for f and c

 private:
  bool has_objective() const { return formulas.objective != expression::kNone; }
  bool has_constraints() const { return !formulas.constraints.empty(); }
  bool gives_hessian() const;
  bool has_model_callbacks() const;
  void compile(expression::EvaluatorOptions options);
  void find_what_to_rewrite();
  void point_to(expression::Evaluator& evaluator, Problem& problem) const;
  bool copy_for_thread(Problem& copy) const;
  void list_domain_errors(const double* x, std::vector<DomainError>& errors) const;
  void discard();
  void remove_hessian();

  Solver& solver_;
  Problem& problem_;
  std::unique_ptr<expression::Evaluator> evaluator_;
  int threads_ = 1;
  bool lacks_hessian_ = false;  // because a function of the user's has none
};

}  // namespace keel::capi
