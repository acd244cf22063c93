// Any calls that build expressions, make them the model, or ask about them.
#pragma once

#include "fuzz/choices.hpp"
#include "fuzz/fuzzed_model.hpp"

namespace keel::test {

class FuzzedExpressions {
 public:
  FuzzedExpressions(Choices& choose, keel_solver* solver, const FuzzedModel& model)
      : choose_(choose), solver_(solver), n_(model.n), m_(model.m), known_(n_) {
    keel_variable_array(solver, n_, 0, known_.data());
    known_.push_back(keel_parameter(solver, 1));
    parameters_.push_back(known_.back());
    function_ = keel_define_function(solver, "cubes", 2, 2, cubes, nullptr);
  }

  // Returns the code of one call.
  int change(int base) {
    switch (choose_.below(16)) {
      case 0:
        return keep(keel_variable(solver_, choose_.index(n_)));
      case 1:
        return keep(keel_constant(solver_, choose_.number()));
      case 2:
        return keep(parameters_.emplace_back(keel_parameter(solver_, choose_.number())));
      case 3:
        return keel_set_parameter(solver_, parameter(), choose_.number());
      case 4: {
        const std::vector<keel_expr> terms = some(choose_.below(24));
        const Vector coefficients = choose_.numbers(length(terms));
        return keep(keel_linear_sum(solver_, length(terms), choose_.or_null(coefficients.data()),
                                    terms.data()));
      }
      case 5:
        if (choose_.below(4) == 3) {
          function_ = keel_define_function(solver_, "cubes", 2, choose_.below(4),
                                           choose_.or_null(cubes), nullptr);
        }
        return keep(
            keel_call(solver_, choose_.below(8) == 7 ? any() : function_, 2, some(2).data()));
      case 6:
        return keel_set_objective_expression(solver_, any());
      case 7:
        return set_rows();
      case 8:
        return build_array(base);
      case 9:
        return ask();
      default: {
        const int operation = choose_.below(KEEL_OP_NOT + 2);
        const std::vector<keel_expr> arguments = some(choose_.below(4));
        return keep(keel_apply(solver_, operation, length(arguments), arguments.data()));
      }
    }
  }

  std::vector<keel_expr> rows;  // empty while the constraints are callbacks

 private:
  // a^3 + b^3, where a > -1.
  static int cubes(const double* arguments, double* value, double* gradient, double* hessian,
                   void* /*user*/) {
    const double a = arguments[0], b = arguments[1];
    require(std::isfinite(a) && std::isfinite(b), "a function's arguments are finite");
    *value = a * a * a + b * b * b;
    if (gradient != nullptr) gradient[0] = 3 * a * a, gradient[1] = 3 * b * b;
    if (hessian != nullptr) hessian[0] = 6 * a, hessian[2] = 6 * b;
    return a > -1 ? KEEL_OK : KEEL_UNDEFINED;
  }

  // Mostly a recent expression.
  keel_expr any() {
    const keel_expr odd[] = {0,         3,         KEEL_ERROR_OPTION, -77,
                             INT64_MAX, INT64_MIN, function_,         known_.back() + 1};
    const int choice = choose_.below(256);
    return choice < 248 ? known_[known_.size() - 1 - choice % known_.size()] : odd[choice - 248];
  }

  keel_expr parameter() {
    return choose_.below(8) == 7 ? any() : parameters_[choose_.below(length(parameters_))];
  }

  std::vector<keel_expr> some(Index count) {
    std::vector<keel_expr> list(count);
    for (keel_expr& entry : list) entry = any();
    return list;
  }

  int keep(keel_expr built) {
    if (built < 0) return static_cast<int>(built);
    known_.push_back(built);
    return KEEL_OK;
  }

  int set_rows() {
    const std::vector<keel_expr> given = some(m_);
    const int code = keel_set_constraint_expressions(solver_, choose_.or_null(given.data()));
    if (code == KEEL_OK) rows = given;
    return code;
  }

  int build_array(int base) {
    const Index size = choose_.below(4);
    const std::vector<keel_expr> given = some(2 * size);
    const Vector numbers = choose_.numbers(2 * size);
    std::vector<std::int64_t> starts = {base};
    for (Index k = 0; k < size; ++k) starts.push_back(starts.back() + choose_.below(4) - 1);
    std::vector<keel_expr> results(size);
    keel_expr* const out = results.data();
    int code = KEEL_OK;
    switch (choose_.below(6)) {
      case 0:
        code = keel_variable_array(solver_, size, choose_.index(n_), out);
        break;
      case 1:
        code = keel_constant_array(solver_, size, choose_.or_null(numbers.data()), out);
        break;
      case 2:
        code = keel_parameter_array(solver_, size, numbers.data(), out);
        break;
      case 3: {
        const int operation = choose_.below(KEEL_OP_NOT + 2);
        code = keel_apply_array(solver_, size, operation, choose_.below(3), given.data(), out);
        break;
      }
      case 4:
        code =
            keel_linear_sum_array(solver_, size, starts.data(), numbers.data(), given.data(), out);
        break;
      default:
        return keel_set_parameter_array(solver_, size, given.data(), numbers.data());
    }
    for (const keel_expr result : results)
      require(keep(result) == code, "every result has the array's code");
    return code;
  }

  // A callback that was told to misbehave may stop an analysis or throw, which is no setter's code.
  int ask() {
    const keel_expr node = choose_.below(2) == 0 ? parameter() : any();
    const double shift = choose_.number();
    Vector x = choose_.numbers(n_);
    double value = 0;
    const int question = choose_.below(3);
    if (question == 0) return keel_evaluate(solver_, choose_.or_null(x.data()), 1, &node, &value);
    const int code =
        question == 1
            ? keel_parameter_sensitivity(solver_, 1, &node, &shift, x.data(), nullptr, nullptr)
            : keel_parameter_sensitivity_adjoint(solver_, x.data(), 1, &node, &value);
    return code == KEEL_ERROR_INTERNAL ? KEEL_OK : code;
  }

  Choices& choose_;
  keel_solver* solver_;
  Index n_;
  Index m_;
  std::vector<keel_expr> known_;
  std::vector<keel_expr> parameters_;
  keel_expr function_;
};

}  // namespace keel::test
