// Any calls that set residuals or ask about a fit. The residuals are functions like the model's
// constraints, and share their faults.
#pragma once

#include <array>

#include "fuzz/choices.hpp"
#include "fuzz/fuzzed_model.hpp"

namespace keel::test {

class FuzzedResiduals {
 public:
  FuzzedResiduals(Choices& choose, keel_solver* solver, FuzzedModel& model)
      : choose_(choose), solver_(solver), model_(model) {}

  // Returns the code of one call.
  int change(int base) {
    switch (choose_.below(8)) {
      case 0:
      case 1:
        return keel_set_residuals(solver_, choose_.index(kMost), choose_.or_null(values), this);
      case 2:
        return set_pattern(base);
      case 3:
        return keel_set_residual_jacobian_products(solver_, choose_.or_null(product<false>),
                                                   choose_.or_null(product<true>), this);
      case 4:
        return keel_set_residual_weights(solver_, choose_.or_null(weights().data()));
      case 5:
        return set_expressions();
      default:
        return ask(base);
    }
  }

 private:
  static constexpr Index kMost = 12;

  static FuzzedResiduals& of(void* user) { return *static_cast<FuzzedResiduals*>(user); }

  Index count() const {
    std::int64_t found = 0;
    require(keel_get_residual_count(solver_, &found) == KEEL_OK, "the residuals are counted");
    return static_cast<Index>(found);
  }

  static int values(const double* x, double* out, void* user) {
    FuzzedModel& model = of(user).model_;
    return model.answer(x, out, of(user).count(),
                        [&](Index i) { return model.n > 0 ? model.row(x, i) - i : i; });
  }

  static int jacobian(const double* x, double* out, void* user) {
    FuzzedModel& model = of(user).model_;
    const Triplets& at = of(user).entries_;
    return model.answer(x, out, at.size(),
                        [&](Index k) { return model.slope(x, at.rows[k], at.columns[k]); });
  }

  template <bool kTransposed>
  static int product(const double* x, const double* v, double* out, void* user) {
    FuzzedModel& model = of(user).model_;
    const Index count = of(user).count();
    return model.answer(x, out, kTransposed ? model.n : count, [&](Index to) {
      double sum = 0;
      for (Index from = 0; from < (kTransposed ? count : model.n); ++from)
        sum += v[from] * (kTransposed ? model.slope(x, from, to) : model.slope(x, to, from));
      return sum;
    });
  }

  // The dense pattern, or any entries at all.
  int set_pattern(int base) {
    const bool dense = choose_.below(2) == 0;
    const Index size = dense ? count() * model_.n : choose_.below(32);
    Triplets at;
    Triplets given;
    for (Index k = 0; k < size; ++k) {
      const std::int64_t i = dense ? k / model_.n : choose_.index(count());
      at.add(i, dense ? k % model_.n : choose_.index(model_.n));
      given.add(at.rows[k] + base, at.columns[k] + base);
    }
    const keel_eval_fn callback = choose_.or_null(jacobian);
    const int code = dense ? keel_set_residual_jacobian_dense(solver_, callback, this)
                           : keel_set_residual_jacobian(solver_, size, given.rows.data(),
                                                        given.columns.data(), callback, this);
    if (code == KEEL_OK) entries_ = at;
    return code;
  }

  Vector weights() {
    Vector numbers = choose_.numbers(kMost);
    for (double& number : numbers) number = std::abs(number);
    return numbers;
  }

  int set_expressions() {
    std::vector<keel_expr> nodes(choose_.below(kMost));
    for (keel_expr& node : nodes) {
      const keel_expr two[] = {keel_variable(solver_, choose_.index(model_.n)),
                               keel_constant(solver_, choose_.number())};
      node = keel_apply(solver_, 1 + choose_.below(KEEL_OP_POWER), 2, two);
    }
    return keel_set_residual_expressions(solver_, length(nodes), nodes.data());
  }

  // A callback may throw meanwhile.
  int ask(int base) {
    Vector out(kMost);
    std::vector<int> flags(model_.n);
    std::int64_t number = 0;
    const std::int64_t two[] = {choose_.index(model_.n) + base, choose_.index(model_.n) + base};
    constexpr std::array kQuestions = {keel_get_covariance, keel_get_standard_errors,
                                       keel_get_correlations};
    const int choice = choose_.below(6);
    const int code =
        choice < 3    ? kQuestions.at(choice)(solver_, 2, two, choose_.or_null(out.data()))
        : choice == 3 ? keel_get_residuals(solver_, choose_.or_null(out.data()))
        : choice == 4 ? keel_get_residual_variance(solver_, out.data(), choose_.or_null(&number))
                      : keel_find_undetermined(solver_, &number, choose_.or_null(flags.data()));
    return code == KEEL_ERROR_INTERNAL && model_.stopped ? KEEL_ERROR_STATE : code;
  }

  Choices& choose_;
  keel_solver* solver_;
  FuzzedModel& model_;
  Triplets entries_;  // as last accepted, from 0
};

}  // namespace keel::test
