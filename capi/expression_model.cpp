#include "expression_model.hpp"

#include "core/common_options.hpp"
#include "expression/domain.hpp"
#include "expression/rewriting/kinks.hpp"
#include "expression/rewriting/products.hpp"
#include "transform/evaluator_callbacks.hpp"

namespace keel::capi {

using expression::Evaluator;

ExpressionModel::ExpressionModel(Solver& solver)
    : formulas(solver.problem.n),
      residuals(formulas, solver.problem),
      solver_(solver),
      problem_(solver.problem) {}

bool ExpressionModel::gives_hessian() const { return problem_.hessian.function == kHessian; }

bool ExpressionModel::has_model_callbacks() const {
  return (problem_.objective && !has_objective()) || (problem_.m > 0 && !has_constraints());
}

void ExpressionModel::remove_hessian() {
  problem_.hessian = {};
  problem_.hessian_pattern.reset();
}

// Takes out of the problem all that prepare() put in.
void ExpressionModel::discard() {
  solver_.forget_workspace();
  if (has_objective()) problem_.objective = problem_.gradient = {};
  if (has_constraints()) {
    problem_.constraints = problem_.jacobian = {};
    problem_.jacobian_pattern.reset();
    problem_.linear_rows.clear();
  }
  if (gives_hessian()) remove_hessian();
  problem_.for_thread = nullptr;
  problem_.domain_errors = {};
  problem_.formulas = {};
  residuals.forget_squares();
  evaluator_.reset();
  lacks_hessian_ = false;
}

void ExpressionModel::set_objective(Index node) {
  if (node == formulas.objective) return;
  const bool replaces = problem_.objective && !has_objective();
  formulas.objective = node;
  discard();
  if (!replaces) return;
  remove_hessian();
  problem_.hessian_product = {};
}

void ExpressionModel::set_constraints(std::vector<Index> nodes) {
  if (nodes == formulas.constraints) return;
  const bool replaces = problem_.constraints && !has_constraints();
  formulas.constraints = std::move(nodes);
  discard();
  problem_.jacobian_product = problem_.jacobian_transposed_product = {};
  if (!replaces) return;
  remove_hessian();
  problem_.hessian_product = {};
}

void ExpressionModel::set_residuals(std::vector<Index> nodes) {
  discard();
  residuals.declare(std::move(nodes));
}

void ExpressionModel::yield_objective(bool to_callback) {
  if (has_objective() || (to_callback && gives_hessian())) discard();
  formulas.objective = expression::kNone;
}

void ExpressionModel::yield_constraints() {
  if (has_constraints()) discard();
  formulas.constraints.clear();
}

void ExpressionModel::require_constraint_callbacks(const char* what) const {
  if (!has_constraints()) return;
  throw Error(KEEL_ERROR_STATE, text("the constraints are expressions, so Keel finds ", what,
                                     " itself; to use callbacks, call keel_set_constraints first"));
}

void ExpressionModel::set_parameter(Index node, double value) {
  if (value != formulas.graph.value(node)) solver_.analysis.forget_solve();
  formulas.graph.set_parameter(node, value);
}

void ExpressionModel::prepare_solve() {
  const Options& options = solver_.context.options;
  const auto hessian = options.choice<option::Hessian>(option::kHessian);
  const bool needs_hessian =
      hessian == option::Hessian::kAuto || hessian == option::Hessian::kExact;
  const auto squares = residuals.choose(
      options, needs_hessian && !has_model_callbacks() && (!problem_.hessian || gives_hessian()));
  if (squares != residuals.squares()) {
    if (evaluator_ || residuals.squares() != ResidualExpressions::Squares::kNone) discard();
    residuals.recognize(squares);
  }
  residuals.begin_solve(options);
  prepare(needs_hessian);
}

// Threads cannot share an evaluator or the answers of a joint callback, so neither is ever safe in
// the solver's sense.
void ExpressionModel::prepare(bool needs_hessian) {
  const bool used = has_objective() || has_constraints() || residuals.declared();
  problem_.thread_safe = declared_thread_safe && !used && !joint;
  if (joint) {
    joint->forget();
    problem_.for_thread = [this](Problem& copy) { return copy_for_thread(copy); };
  }
  if (!used) return;
  const bool adds_hessian =
      needs_hessian && !problem_.hessian && !lacks_hessian_ && !has_model_callbacks();
  const int threads = solver_.context.options.integer(option::kThreads);
  residuals.prepare(needs_hessian, threads);
  if (!evaluator_ || adds_hessian || threads != threads_) {
    compile({threads, adds_hessian || gives_hessian()});
  } else {
    evaluator_->refresh();
  }
}

// A second compilation of the same expressions keeps the patterns that the problem has, and with
// them the solver's workspace and its last solve.
void ExpressionModel::compile(expression::EvaluatorOptions options) {
  auto evaluator = std::make_unique<Evaluator>(residuals.other_roots(), options);
  expression::Structure structure = evaluator->take_structure();
  problem_.for_thread = [this](Problem& copy) { return copy_for_thread(copy); };
  if (structure.hessian && !gives_hessian()) {
    problem_.hessian_pattern = with_diagonal(std::move(*structure.hessian));
    problem_.hessian.function = kHessian;
  }
  if (options.with_hessian) lacks_hessian_ = !structure.hessian;
  if (!evaluator_ && has_constraints()) {
    UserPattern& jacobian =
        problem_.jacobian_pattern.emplace(UserPattern{std::move(structure.jacobian)});
    jacobian.in_order = true;
    problem_.linear_rows = std::move(structure.linear_constraints);
  }
  problem_.domain_errors = {[](const double* x, std::vector<DomainError>& errors, void* model) {
                              static_cast<ExpressionModel*>(model)->list_domain_errors(x, errors);
                            },
                            this};
  problem_.formulas.model = &formulas;
  if (!evaluator_) find_what_to_rewrite();
  evaluator_ = std::move(evaluator);
  threads_ = options.threads;
  point_to(*evaluator_, problem_);
}

void ExpressionModel::find_what_to_rewrite() {
  ModelFormulas& found = problem_.formulas;
  if (expression::Kinks kinks = find_kinks(formulas); !kinks.nodes.empty())
    found.kinks = std::make_shared<const expression::Kinks>(std::move(kinks));
  if (expression::ProductRows products = find_product_rows(formulas); !products.rows.empty())
    found.products = std::make_shared<const expression::ProductRows>(std::move(products));
}

void ExpressionModel::point_to(Evaluator& evaluator, Problem& problem) const {
  if (has_objective()) {
    problem.objective = {kEval<&Evaluator::objective>, &evaluator};
    problem.gradient = {kEval<&Evaluator::gradient>, &evaluator};
  }
  if (has_constraints()) {
    problem.constraints = {kEval<&Evaluator::constraints>, &evaluator};
    problem.jacobian = {kEval<&Evaluator::jacobian>, &evaluator};
  }
  if (gives_hessian()) problem.hessian.user = &evaluator;
}

bool ExpressionModel::copy_for_thread(Problem& copy) const {
  const bool runs_users_code = !evaluator_ || evaluator_->calls_functions() ||
                               has_model_callbacks() || (problem_.hessian && !gives_hessian()) ||
                               problem_.hessian_product || problem_.preconditioner ||
                               problem_.new_point || residuals.runs_users_code();
  if (runs_users_code && !declared_thread_safe) return false;
  struct Own {
    std::optional<Evaluator> evaluator;
    std::shared_ptr<JointFunctions> joint;
  };
  auto own = std::make_shared<Own>();
  if (joint) own->joint = joint->serve_copy(copy);
  if (evaluator_) {
    own->evaluator.emplace(residuals.other_roots(),
                           expression::EvaluatorOptions{1, gives_hessian()});
    own->evaluator->take_structure();  // the copy has its own, so this one is freed
    point_to(*own->evaluator, copy);
  }
  copy.owned = std::move(own);
  residuals.copy_for_thread(copy);
  return true;
}

void ExpressionModel::list_domain_errors(const double* x, std::vector<DomainError>& errors) const {
  errors.clear();
  try {
    const auto is_fixed = [this](Index j) { return problem_.fixed(j); };
    for (expression::OutsideDomain& found : find_outside_domain(formulas, x, is_fixed)) {
      errors.push_back({std::move(found.operation), found.row, found.value, found.lower,
                        found.upper, std::move(found.variables), std::move(found.gradient)});
    }
  } catch (const expression::StopRequest&) {
    solver_.context.stop_requested = true;
  }
}

}  // namespace keel::capi
