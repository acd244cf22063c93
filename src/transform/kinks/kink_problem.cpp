#include "transform/kinks/kink_problem.hpp"

#include "core/common_options.hpp"
#include "expression/tape.hpp"
#include "transform/evaluator_callbacks.hpp"
#include "transform/extended_pattern.hpp"
#include "transform/kinks/kink_choice.hpp"

namespace keel {
namespace {

using expression::Evaluator;
using expression::Kink;
using expression::Op;

// Second derivatives that the user gave are those of the model as it was written, and so is a
// Jacobian that is known only by products.
bool may_rewrite(const Problem& problem, const Context& context) {
  const ModelFormulas& formulas = problem.formulas;
  if (!formulas.kinks || !context.options.flag(option::kReformulate) ||
      context.reducer.distributed()) {
    return false;
  }
  const bool rows_are_callbacks = problem.m > 0 && formulas.model->constraints.empty();
  return (!problem.hessian || problem.hessian.function == kHessian) && !problem.hessian_product &&
         !(rows_are_callbacks && (!problem.constraints || problem.jacobian_product));
}

Index added_variables(const KinkChoice& choice) {
  Index count = 0;
  for (const Kink& kink : choice.list()) count += kink.flat ? 1 : 2;
  return count;
}

Index added_rows(const KinkChoice& choice) {
  Index count = 0;
  for (const Kink& kink : choice.list()) count += kink.flat ? length(kink.terms) : 1;
  return count;
}

class KinkProblem final : public Reformulation {
 public:
  KinkProblem(const Problem& original, std::unique_ptr<KinkChoice> choice, Context& context);

  bool refresh() override;
  void complete_start(Span x) override;
  void solve(Rounds& rounds, const Round& first, Result& result) override;
  void correct(const Result& derived, Result& original) override;
  void list_idle(const Result& derived, std::vector<Idle>& idle) const override;

 private:
  std::string added_variable_label(Index k) const override { return label(k, first_variables_); }
  std::string added_row_label(Index k) const override { return label(k, first_rows_); }
  std::string label(Index k, const std::vector<Index>& firsts) const;
  void give_objective();
  void give_constraints(expression::Structure& structure);
  bool evaluate_exactly(const Result& derived);
  double violation() const;

  static int gradient(const double* x, double* g, void* self);
  static int constraints(const double* x, double* c, void* self);
  static int jacobian(const double* x, double* values, void* self);

  const expression::Formulas& given_;
  std::shared_ptr<const expression::Kinks> found_;
  std::unique_ptr<KinkChoice> choice_;
  expression::SmoothForm smooth_;
  expression::EvaluatorOptions options_;
  Evaluator evaluator_;
  Index callback_rows_;                 // the original's, unless they are expressions
  std::vector<Index> first_variables_;  // by kink, among the added ones
  std::vector<Index> first_rows_;
  std::optional<expression::Tape> arguments_;  // of the kinks, in their order
  double objective_ = 0;                       // of the model as it was written
  Vector rows_;
};

KinkProblem::KinkProblem(const Problem& original, std::unique_ptr<KinkChoice> choice,
                         Context& context)
    : Reformulation(original, added_variables(*choice), added_rows(*choice), context),
      given_(*original.formulas.model),
      found_(original.formulas.kinks),
      choice_(std::move(choice)),
      smooth_(given_, choice_->list(), *found_),
      options_{context.options.integer(option::kThreads), static_cast<bool>(original.hessian)},
      evaluator_(smooth_.formulas, options_),
      callback_rows_(given_.constraints.empty() ? original.m : 0),
      rows_(original.m) {
  std::vector<Index> arguments;
  for (Index variable = 0, row = 0; const Kink& kink : choice_->list()) {
    first_variables_.push_back(std::exchange(variable, variable + (kink.flat ? 1 : 2)));
    first_rows_.push_back(std::exchange(row, row + (kink.flat ? length(kink.terms) : 1)));
    const auto [a, b] =
        kink.flat ? std::array{kink.node, kink.node} : sides_of(given_.graph, kink.node);
    arguments.insert(arguments.end(), {a, b});
  }
  arguments_.emplace(given_.graph, arguments);

  expression::Structure structure = evaluator_.take_structure();
  give_objective();
  give_constraints(structure);
  if (structure.hessian) {
    derived_.hessian_pattern = with_diagonal(std::move(*structure.hessian));
    derived_.hessian = {kHessian, &evaluator_};
  }
  derived_.formulas.kinks = nullptr;
  derived_.formulas.model = callback_rows_ == 0 ? &smooth_.formulas : nullptr;
  derived_.formulas.node = [this](Index node) {
    // A parameter that was made later is in no expression of the model, and nor is this one.
    return node < length(smooth_.nodes) ? smooth_.nodes[node] : smooth_.formulas.graph.size();
  };
}

void KinkProblem::give_objective() {
  if (given_.objective != expression::kNone) {
    derived_.objective = {kEval<&Evaluator::objective>, &evaluator_};
    derived_.gradient = {kEval<&Evaluator::gradient>, &evaluator_};
  } else if (original_.gradient) {
    derived_.gradient = {gradient, this};
  }
}

void KinkProblem::give_constraints(expression::Structure& structure) {
  if (callback_rows_ == 0) {
    derived_.constraints = {kEval<&Evaluator::constraints>, &evaluator_};
    derived_.jacobian = {kEval<&Evaluator::jacobian>, &evaluator_};
    derived_.linear_rows = std::move(structure.linear_constraints);
    UserPattern& user = derived_.jacobian_pattern.emplace();
    user.pattern = std::move(structure.jacobian);
    user.in_order = true;
    return;
  }
  const Pattern& pattern = structure.jacobian;
  AddedEntries added;
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p)
      added.add(callback_rows_ + pattern.indices[p], j);
  }
  derived_.jacobian_pattern = extend_jacobian(original_, derived_, added);
  derived_.constraints = {constraints, this};
  if (original_.jacobian) derived_.jacobian = {jacobian, this};
  for (const Index i : structure.linear_constraints)
    derived_.linear_rows.push_back(callback_rows_ + i);
}

int KinkProblem::gradient(const double* x, double* g, void* self) {
  const auto& problem = *static_cast<KinkProblem*>(self);
  std::fill(g + problem.original_.n, g + problem.derived_.n, 0);
  return problem.original_.gradient(x, g);
}

int KinkProblem::constraints(const double* x, double* c, void* self) {
  auto& problem = *static_cast<KinkProblem*>(self);
  const int code = problem.original_.constraints(x, c);
  if (code != KEEL_OK) return code;
  return kEval<&Evaluator::constraints>(x, c + problem.callback_rows_, &problem.evaluator_);
}

int KinkProblem::jacobian(const double* x, double* values, void* self) {
  auto& problem = *static_cast<KinkProblem*>(self);
  const int code = problem.original_.jacobian(x, values);
  if (code != KEEL_OK) return code;
  return kEval<&Evaluator::jacobian>(x, values + problem.original_.jacobian_pattern->count(),
                                     &problem.evaluator_);
}

bool KinkProblem::refresh() {
  if (!may_rewrite(original_, context_) || original_.formulas.kinks != found_ ||
      options_.threads != context_.options.integer(option::kThreads) ||
      options_.with_hessian != static_cast<bool>(original_.hessian) || !choice_->update()) {
    return false;
  }
  if (given_.objective == expression::kNone) derived_.objective = original_.objective;
  for (const Index node : smooth_.parameters)
    smooth_.formulas.graph.set_parameter(smooth_.nodes[node], given_.graph.value(node));
  evaluator_.refresh();
  Bounds& bounds = derived_.bounds;
  for (Index k = 0; k < length(choice_->list()); ++k) {
    const Kink& kink = choice_->list()[k];
    const Index j = original_.n + first_variables_[k];
    if (kink.flat) {
      std::fill_n(bounds.row_upper.begin() + original_.m + first_rows_[k], kink.terms.size(),
                  kInfinity);
      continue;
    }
    bounds.lower[j] = bounds.lower[j + 1] = 0;
    if (!choice_->has_epigraph(k)) derived_.pairs.push_back({j, j + 1, false});
  }
  return true;
}

void KinkProblem::complete_start(Span x) {
  try {
    arguments_->evaluate(x.data());
  } catch (const expression::StopRequest&) {
    throw Interrupt{Status::kStopped};
  }
  const auto value = [this](std::size_t k) { return arguments_->value(arguments_->roots()[k]); };
  for (std::size_t k = 0; k < choice_->list().size(); ++k) {
    const Kink& kink = choice_->list()[k];
    const bool single = kink.flat || given_.graph.op(kink.node) == Op::kAbs;
    const double u = value(2 * k) - (single ? 0 : value(2 * k + 1));
    const Index j = original_.n + first_variables_[k];
    if (!std::isfinite(u)) continue;
    x[j] = kink.flat ? u : std::max(0.0, u);
    if (!kink.flat) x[j + 1] = std::max(0.0, -u);
  }
}

// The added rows hold only to tol, and a steep function of a kink can magnify their error.
void KinkProblem::solve(Rounds& rounds, const Round& first, Result& result) {
  rounds.solve(first, result);
  const bool stopping = context_.stopping();
  const bool exact = result.evaluated && evaluate_exactly(result);
  if (!stopping && context_.stopping()) {
    result.status = Status::kStopped;
    rounds.message() = "Stopped: a stop was asked for just as the solve ended. Keep its point.";
  }
  if (!exact || !result.solved()) return;
  const double tol = context_.options[option::kTol];
  const double found = violation();
  if (found <= std::max(tol, result.violation)) return;
  const bool near = found <= context_.options[option::kAcceptableTol];
  result.status = near ? Status::kAcceptable : Status::kStalled;
  rounds.message() =
      text(near ? "Acceptable" : "Stalled", ": the model is solved with its abs, min and max ",
           "rewritten, but as it was written its violation is ", number_text(found, 2),
           ". Try a smaller tol.");
}

// Only expressions are evaluated, since callbacks have no kinks that were rewritten. After a stop,
// none may run that calls a function of the user's.
bool KinkProblem::evaluate_exactly(const Result& derived) {
  if (evaluator_.calls_functions() && (derived.status == Status::kStopped || context_.stopping()))
    return false;
  const double* const x = derived.x.data();
  objective_ = derived.objective;
  std::copy_n(derived.c.begin(), original_.m, rows_.begin());
  bool stopped = false;
  if (given_.objective != expression::kNone) {
    double rewritten = 0;
    double exact = 0;
    stopped =
        derived_.objective(x, &rewritten) != KEEL_OK || original_.objective(x, &exact) != KEEL_OK;
    objective_ = exact + (derived.objective - rewritten);  // later reformulations may add to f
  }
  stopped =
      stopped || (!given_.constraints.empty() && original_.constraints(x, rows_.data()) != KEEL_OK);
  if (stopped) context_.stop_requested = true;
  return !stopped && std::isfinite(objective_) && all_finite(rows_);
}

// A row of a pair may rightly be outside its bounds.
double KinkProblem::violation() const {
  const Bounds& bounds = original_.bounds;
  double worst = 0;
  for (Index i = 0; i < original_.m && original_.pairs.empty(); ++i)
    worst =
        std::max(worst, relative_violation(rows_[i], bounds.row_lower[i], bounds.row_upper[i], 1));
  return worst;
}

void KinkProblem::correct(const Result& derived, Result& original) {
  if (!evaluate_exactly(derived)) return;
  original.objective = objective_;
  original.c = rows_;
  if (original_.pairs.empty()) original.violation = violation();
}

// Nothing presses on an epigraph that serves only inactive constraints.
void KinkProblem::list_idle(const Result& derived, std::vector<Idle>& idle) const {
  for (Index k = 0; k < length(choice_->list()); ++k) {
    const Kink& kink = choice_->list()[k];
    const Index j = original_.n + first_variables_[k];
    const Index i = original_.m + first_rows_[k];
    const Index rows = kink.flat ? length(kink.terms) : 1;
    const double pressure = norm1(View(derived.y).subspan(i, rows)) +
                            (kink.flat ? 0 : norm1(View(derived.z).subspan(j, 2)));
    if (!choice_->has_epigraph(k) || pressure > context_.options[option::kTol]) continue;
    idle.push_back({false, j});
    if (!kink.flat) idle.push_back({false, j + 1});
    for (Index row = i; row < i + rows; ++row) idle.push_back({true, row});
  }
}

// "an abs in constraint balance"
std::string KinkProblem::label(Index k, const std::vector<Index>& firsts) const {
  const Index node = choice_->list()[std::ranges::upper_bound(firsts, k) - firsts.begin() - 1].node;
  const expression::Graph& graph = given_.graph;
  std::vector<bool> uses(graph.size());
  for (Index later = node; later < graph.size(); ++later) {
    uses[later] = later == node || std::ranges::any_of(graph.operands(later), [&](Index operand) {
                    return uses[operand];
                  });
  }
  const auto row = std::ranges::find_if(given_.constraints, [&](Index root) { return uses[root]; });
  const Op op = graph.op(node);
  return text(
      op == Op::kAbs   ? "an abs"
      : op == Op::kMin ? "a min"
                       : "a max",
      " in ",
      row == given_.constraints.end()
          ? "the objective"
          : original_.constraint_label(static_cast<Index>(row - given_.constraints.begin())));
}

}  // namespace

std::unique_ptr<Reformulation> reformulate_kinks(const Problem& problem, Context& context) {
  if (!may_rewrite(problem, context)) return nullptr;
  return std::make_unique<KinkProblem>(
      problem, std::make_unique<KinkChoice>(problem, *problem.formulas.kinks), context);
}

}  // namespace keel
