#include "ampl/evaluator.hpp"

#include <algorithm>
#include <csetjmp>
#include <functional>

#include "ampl/linear_arguments.hpp"
// Last, for its macros.
#include "ampl/asl_headers.hpp"

namespace keel::ampl {
namespace {

// The library's error code when a second derivative is undefined.
constexpr fint kSecondDerivativeError = 3;

// The library takes pointers to non-const, and does not write through them.
double* input(const double* values) { return const_cast<double*>(values); }

// The Hessian routine has no error argument: it jumps, or else exits.
bool guarded_hessian(ASL* asl, double* weights, const double* y, double* values) {
  Jmp_buf on_error;
  if (setjmp(on_error.jb) != 0) {
    err_jmp1 = nullptr;
    return false;
  }
  err_jmp = nullptr;
  err_jmp1 = &on_error;
  sphes(values, -1, n_obj > 0 ? weights : nullptr, n_con > 0 ? input(y) : nullptr);
  err_jmp1 = nullptr;
  return true;
}

}  // namespace

Evaluator::Evaluator(const NlFile& model)
    : model_(model), objective_weights_(std::max(model.asl->i.n_obj_, 1)) {
  if (loses_linear_arguments(model.asl.get())) first_order_ = read_first_order(model.stub);
}

// Evaluates the defined variables if x is new, and spares later calls the comparison.
bool Evaluator::move_to(const double* x) {
  ASL* const asl = model_.asl.get();
  fint error = 0;
  xunknown();
  xknowne(input(x), &error);
  if (point_ != asl->i.nxval) point_is_defined_ = error == 0;
  point_ = asl->i.nxval;
  return point_is_defined_;
}

// The second-order reader withholds a first derivative when only the second is undefined, as for
// x^1.5 at 0. The model is then read once more, to first order.
template <class Evaluate>
bool Evaluator::first_derivative(Evaluate evaluate) {
  fint error = 0;
  if (!first_order_) {
    evaluate(model_.asl.get(), &error);
    if (error != kSecondDerivativeError) return error == 0;
    first_order_ = read_first_order(model_.stub);
    error = 0;
  }
  evaluate(first_order_.get(), &error);
  return error == 0;
}

bool Evaluator::objective(const double* x, double* value) {
  ASL* const asl = model_.asl.get();
  if (!move_to(x)) return false;
  fint error = 0;
  *value = n_obj > 0 ? model_.sense * objval(0, input(x), &error) : 0;
  return error == 0;
}

bool Evaluator::gradient(const double* x, double* values) {
  if (model_.asl->i.n_obj_ == 0) {
    std::fill_n(values, model_.n, 0.0);
    return true;
  }
  const auto evaluate = [&](ASL* asl, fint* error) { objgrd(0, input(x), values, error); };
  if (!move_to(x) || !first_derivative(evaluate)) return false;
  if (model_.sense < 0) std::transform(values, values + model_.n, values, std::negate());
  return true;
}

bool Evaluator::constraints(const double* x, double* values) {
  ASL* const asl = model_.asl.get();
  if (!move_to(x)) return false;
  fint error = 0;
  conval(input(x), values, &error);
  return error == 0;
}

bool Evaluator::jacobian(const double* x, double* values) {
  const auto evaluate = [&](ASL* asl, fint* error) { jacval(input(x), values, error); };
  return move_to(x) && first_derivative(evaluate);
}

bool Evaluator::hessian(const double* x, double weight, const double* y, double* values) {
  objective_weights_[0] = model_.sense * weight;
  return move_to(x) && guarded_hessian(model_.asl.get(), objective_weights_.data(), y, values);
}

}  // namespace keel::ampl
