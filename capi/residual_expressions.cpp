#include "residual_expressions.hpp"

#include <utility>

#include "transform/evaluator_callbacks.hpp"

namespace keel::capi {
namespace {

using expression::Evaluator;
using expression::Graph;
using expression::kNone;
using expression::Op;

void point_to(Evaluator& evaluator, Residuals& residuals) {
  residuals.values = {kEval<&Evaluator::constraints>, &evaluator};
  residuals.jacobian = {kEval<&Evaluator::jacobian>, &evaluator};
  if (residuals.hessian_pattern) residuals.hessian = {kHessian, &evaluator};
}

// Kinks are rewritten from the objective as the user gave it.
bool is_smooth(const Graph& graph) {
  for (Index node = graph.variables(); node < graph.size(); ++node) {
    const Op op = graph.op(node);
    if (graph.degree(node) == expression::Degree::kNonlinear &&
        (op == Op::kAbs || is_selection(op) || is_piecewise_constant(op))) {
      return false;
    }
  }
  return std::ranges::all_of(graph.functions(), [](const auto& given) { return given.order == 2; });
}

// rho(z) of model/loss.hpp.
Index rho(Graph& graph, option::Loss loss, Index z) {
  if (loss == option::Loss::kSquared) return z;
  if (loss == option::Loss::kCauchy) return graph.apply(Op::kLog1p, z, z);
  const Index one = graph.constant(1);
  const Index inner = loss == option::Loss::kSoftL1 ? graph.apply(Op::kAdd, one, z) : z;
  const Index root = graph.apply(Op::kSqrt, inner, inner);
  const Index twice = graph.apply(Op::kAdd, root, root);
  if (loss == option::Loss::kSoftL1) return twice;  // but for a constant
  return graph.apply(Op::kIf, std::array{graph.apply(Op::kLessEqual, z, one), z,
                                         graph.apply(Op::kSubtract, twice, one)});
}

}  // namespace

void ResidualExpressions::declare(std::vector<Index> nodes) {
  forget_squares();
  nodes_ = std::move(nodes);
  evaluator_.reset();
}

ResidualExpressions::Found ResidualExpressions::search() const {
  const Graph& graph = formulas_.graph;
  Found found;
  found.sum = split_squares(graph, formulas_.objective);
  if (found.sum.squares.empty() || !is_smooth(graph)) return {};
  found.pure = std::ranges::all_of(found.sum.others, [&](const expression::Multiple& other) {
    return graph.degree(other.node) == expression::Degree::kConstant;
  });
  if (problem_.n <= kWideRow) return found;
  const std::vector<Index> widths = count_variables(graph, found.sum.squares, kWideRow);
  WideRows rows;
  for (const Index width : widths) rows.add(width, 1);
  if (!rows.too_dense(problem_.n)) return found;
  for (const Index width : widths) found.wide.push_back(width > kWideRow ? 1 : 0);
  return found;
}

// With constraints, Newton's method on the objective as it stands does as well as Gauss-Newton.
ResidualExpressions::Squares ResidualExpressions::choose(const Options& options, bool eligible) {
  const bool taken = problem_.residuals && !problem_.residuals->recognized;
  if (!eligible || taken || formulas_.objective == kNone || !problem_.pairs.empty())
    return Squares::kNone;
  if (!found_) found_ = search();
  const auto method = options.choice<option::Method>(option::kMethod);
  if (!found_->wide.empty() && method != option::Method::kLm) return Squares::kWide;
  const bool automatic =
      method == option::Method::kAuto && problem_.m == 0 &&
      options.choice<option::Hessian>(option::kHessian) == option::Hessian::kAuto &&
      options.choice<option::LinearSolver>(option::kLinearSolver) !=
          option::LinearSolver::kIterative;
  if (method == option::Method::kLm)
    return found_->sum.squares.empty() ? Squares::kNone : Squares::kAll;
  return automatic && found_->pure ? Squares::kAll : Squares::kNone;
}

void ResidualExpressions::recognize(Squares squares) {
  if (squares == Squares::kNone) return;
  if (!found_) found_ = search();
  const expression::SumOfSquares& sum = found_->sum;
  std::vector<Index> nodes;
  auto weights = std::make_shared<Vector>();
  std::vector<Index> terms;
  Vector coefficients;
  for (const auto& [node, coefficient] : sum.others) {
    terms.push_back(node);
    coefficients.push_back(coefficient);
  }
  for (std::size_t k = 0; k < sum.squares.size(); ++k) {
    const auto& [node, coefficient] = sum.squares[k];
    const bool taken = squares == Squares::kAll || found_->wide[k] != 0;
    (taken ? nodes : terms).push_back(taken ? node : sum.squared[k]);
    (taken ? *weights : coefficients).push_back(taken ? 2 * coefficient : coefficient);
  }
  rest_ = terms.empty() ? kNone : formulas_.graph.linear_sum(coefficients, terms);
  Residuals& residuals = problem_.residuals.emplace();
  residuals.count = length(nodes);
  residuals.columns = problem_.n;
  residuals.weights = std::move(weights);
  residuals.recognized = true;
  nodes_ = std::move(nodes);
  squares_ = squares;
}

void ResidualExpressions::forget_squares() {
  found_.reset();
  if (std::exchange(squares_, Squares::kNone) == Squares::kNone) return;
  nodes_.clear();
  evaluator_.reset();
  problem_.residuals.reset();
}

expression::Roots ResidualExpressions::other_roots() const {
  return {formulas_.graph, squares_ == Squares::kNone ? formulas_.objective : rest_,
          formulas_.constraints};
}

// A second compilation keeps the patterns, to which the solver's workspace refers.
void ResidualExpressions::prepare(bool needs_hessian, int threads) {
  if (nodes_.empty()) return;
  if (evaluator_ && threads == options_.threads && (options_.with_hessian || !needs_hessian))
    return evaluator_->refresh();
  const expression::EvaluatorOptions options{
      threads, needs_hessian || (evaluator_ && options_.with_hessian)};
  auto evaluator = std::make_unique<Evaluator>(roots(), options);
  expression::Structure structure = evaluator->take_structure();
  Residuals residuals = *problem_.residuals;
  if (!residuals.pattern) {
    residuals.pattern = std::make_shared<RowPattern>(make_row_pattern(structure.jacobian));
    residuals.linear =
        std::make_shared<std::vector<Index>>(std::move(structure.linear_constraints));
  }
  if (structure.hessian && !residuals.hessian_pattern) {
    auto pattern = std::make_shared<UserPattern>();
    pattern->pattern = std::move(*structure.hessian);
    pattern->in_order = true;
    residuals.hessian_pattern = std::move(pattern);
  }
  if (!residuals.recognized) residuals.formulas = &whole_;
  point_to(*evaluator, residuals);
  problem_.residuals = std::move(residuals);
  evaluator_ = std::move(evaluator);
  options_ = options;
}

bool ResidualExpressions::runs_users_code() const {
  return evaluator_ ? evaluator_->calls_functions() : problem_.residuals.has_value();
}

void ResidualExpressions::copy_for_thread(Problem& copy) const {
  if (!evaluator_) return;
  auto evaluator =
      std::make_shared<Evaluator>(roots(), expression::EvaluatorOptions{1, options_.with_hessian});
  evaluator->take_structure();
  point_to(*evaluator, *copy.residuals);
  using Both = std::pair<std::shared_ptr<void>, std::shared_ptr<void>>;
  copy.owned = std::make_shared<Both>(copy.owned, std::move(evaluator));
}

void ResidualExpressions::begin_solve(const Options& options) {
  has_whole_ = false;
  loss_ = options.choice<option::Loss>(option::kLoss);
  loss_scale_ = options[option::kLossScale];
}

void ResidualExpressions::complete_formulas() {
  if (has_whole_ || !declared()) return;
  whole_ = formulas_;
  if (loss_ ==
      option::Loss::kL1) {  // the residuals are the last rows, and f is linear in their slacks
    whole_.constraints.resize(problem_.m, whole_.graph.constant(0));
    whole_.constraints.insert(whole_.constraints.end(), nodes_.begin(), nodes_.end());
    has_whole_ = true;
    return;
  }
  Graph& graph = whole_.graph;
  const double square = loss_scale_ * loss_scale_;
  std::vector<Index> terms;
  for (Index i = 0; i < length(nodes_); ++i) {
    const Index factor = graph.constant(problem_.residuals->weight(i) / square);
    const Index squared = graph.apply(Op::kSquare, nodes_[i], nodes_[i]);
    terms.push_back(rho(graph, loss_, graph.apply(Op::kMultiply, factor, squared)));
  }
  Vector coefficients(terms.size(), square / 2);
  if (whole_.objective != kNone) {
    terms.push_back(whole_.objective);
    coefficients.push_back(1);
  }
  whole_.objective = graph.linear_sum(coefficients, terms);
  has_whole_ = true;
}

}  // namespace keel::capi
