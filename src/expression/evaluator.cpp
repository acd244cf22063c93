#include "expression/evaluator.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "expression/assembly/first_derivatives.hpp"
#include "expression/assembly/function_values.hpp"
#include "expression/assembly/hessian.hpp"
#include "expression/tape.hpp"
#include "expression/terms/lowering.hpp"

namespace keel::expression {
namespace {

bool has_second_derivatives(const TermModel& model, const Graph& graph) {
  return std::ranges::all_of(model.shapes, [&](const Shape& shape) {
    return !shape.is_call() || graph.functions()[shape.tokens[0].argument].order == 2;
  });
}

}  // namespace

const char* NoMemory::what() const noexcept {
  return with_hessian_ ? "out of memory for the model's derivatives; hessian=lbfgs needs less"
                       : "out of memory for the model's derivatives";
}

struct Evaluator::Parts {
  Parts(const TermModel& model, const Graph& graph, EvaluatorOptions options)
      : workers(options.threads),
        store(model, graph.functions(), options.with_hessian, workers),
        parameters(graph, store.parameters().nodes),
        values(model, store, workers),
        partials(model, store),
        chain_rule(model, partials, workers),
        first_derivatives(model, store, chain_rule, workers, structure.jacobian) {
    if (!options.with_hessian) return;
    hessian.emplace(model, store, partials, workers, structure.hessian.emplace());
  }

  Structure structure;
  Workers workers;
  TermStore store;
  Tape parameters;
  FunctionValues values;
  Partials partials;
  ChainRule chain_rule;
  FirstDerivatives first_derivatives;
  std::optional<Hessian> hessian;
};

Evaluator::Evaluator(const Roots& formulas, EvaluatorOptions options)
    : n_(formulas.graph.variables()) {
  const Graph& graph = formulas.graph;
  try {
    const TermModel model = to_terms(formulas);
    options.with_hessian = options.with_hessian && has_second_derivatives(model, graph);
    parts_ = std::make_unique<Parts>(model, graph, options);
  } catch (const std::bad_alloc&) {
    throw NoMemory(options.with_hessian);
  }
  for (Index i = 0; i < std::ssize(formulas.constraints); ++i) {
    if (graph.degree(formulas.constraints[i]) == Degree::kNonlinear) continue;
    parts_->structure.linear_constraints.push_back(i);
  }
  refresh();
}

Evaluator::~Evaluator() = default;

Structure Evaluator::take_structure() { return std::move(parts_->structure); }

void Evaluator::refresh() {
  Tape& tape = parts_->parameters;
  tape.evaluate(nullptr);
  const std::vector<Index>& addresses = parts_->store.parameters().addresses;
  for (std::size_t k = 0; k < addresses.size(); ++k) {
    parts_->store.data()[addresses[k]] = tape.value(tape.roots()[k]);
  }
  has_values_ = false;
}

bool Evaluator::calls_functions() const { return parts_->store.calls_functions(); }

void Evaluator::compute_values(const double* x) {
  double* const known = parts_->store.data();
  if (has_values_ && (n_ == 0 || std::memcmp(x, known, n_ * sizeof(double)) == 0)) return;
  has_values_ = has_partials_ = false;
  std::copy_n(x, n_, known);
  parts_->values.update();
  has_values_ = true;
}

void Evaluator::compute_partials(const double* x) {
  compute_values(x);
  if (has_partials_) return;
  parts_->store.compute_gradients();
  parts_->partials.update(parts_->store, parts_->workers);
  parts_->chain_rule.update();
  has_partials_ = true;
}

void Evaluator::objective(const double* x, double* value) {
  compute_values(x);
  *value = parts_->values.objective();
}

void Evaluator::gradient(const double* x, double* values) {
  compute_partials(x);
  parts_->first_derivatives.gradient(values);
}

void Evaluator::constraints(const double* x, double* values) {
  compute_values(x);
  parts_->values.constraints(values);
}

void Evaluator::jacobian(const double* x, double* values) {
  compute_partials(x);
  parts_->first_derivatives.jacobian(values);
}

void Evaluator::hessian(const double* x, double weight, const double* y, double* values) {
  std::optional<Hessian>& hessian = parts_->hessian;
  if (!hessian) throw std::logic_error("this evaluator was made without a Hessian");
  compute_partials(x);
  hessian->evaluate(weight, y, values);
}

}  // namespace keel::expression
