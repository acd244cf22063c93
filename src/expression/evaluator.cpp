#include "expression/evaluator.hpp"

#include <algorithm>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "expression/assembly/first_derivatives.hpp"
#include "expression/assembly/function_values.hpp"
#include "expression/assembly/hessian.hpp"
#include "expression/terms/usage.hpp"

namespace keel::expression {

struct Evaluator::Parts {
  Parts(const TermModel& model, EvaluatorOptions options)
      : workers(options.threads),
        store(model, options.with_hessian, workers),
        values(model, store, workers),
        partials(model, store),
        chain_rule(model, partials, workers),
        first_derivatives(model, store, chain_rule, workers, structure.jacobian) {
    if (options.with_hessian) hessian.emplace(model, store, partials, workers, structure.hessian);
    structure.linear_constraints = find_linear_constraints(model);
  }

  Structure structure;
  Workers workers;
  TermStore store;
  FunctionValues values;
  Partials partials;
  ChainRule chain_rule;
  FirstDerivatives first_derivatives;
  std::optional<Hessian> hessian;
};

Evaluator::Evaluator(const TermModel& model, EvaluatorOptions options) : n_(model.n) {
  try {
    parts_ = std::make_unique<Parts>(model, options);
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(std::string("there is not enough memory for the model's derivatives") +
                             (options.with_hessian ? "; hessian=lbfgs needs less" : ""));
  }
}

Evaluator::~Evaluator() = default;

Structure Evaluator::take_structure() { return std::move(parts_->structure); }

void Evaluator::compute_values(const double* x) {
  double* const known = parts_->store.data();
  if (has_values_ && (n_ == 0 || std::memcmp(x, known, n_ * sizeof(double)) == 0)) return;
  std::copy_n(x, n_, known);
  parts_->values.update();
  has_values_ = true;
  has_partials_ = false;
}

void Evaluator::compute_partials(const double* x) {
  compute_values(x);
  if (std::exchange(has_partials_, true)) return;
  parts_->store.compute_gradients();
  parts_->partials.update(parts_->store, parts_->workers);
  parts_->chain_rule.update();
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
