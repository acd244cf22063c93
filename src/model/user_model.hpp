// The bottom of the stack of models: the user's callbacks, counted and cached, with differences
// for derivatives that are missing. It is in the user's units, and its bounds may be equal.
#pragma once

#include <memory>

#include "core/model.hpp"
#include "model/callback_gate.hpp"
#include "model/differences/first_derivatives.hpp"
#include "model/differences/hessian_differences.hpp"

namespace keel {

// A sentence for a solve whose Krylov methods are slow.
const char* preconditioner_advice(const Problem& problem);

class UserModel final : public Model {
 public:
  // `constrained`: whether any rank has a constraint. The problem's patterns and callbacks must not
  // change while this object lives; its bounds may, between solves.
  UserModel(const Problem& problem, const Offers& offers, bool constrained, Context& context);

  void begin_solve();

  // The callbacks have been at other points.
  void forget_point() { gate_.begin_solve(); }

  CallbackGate& gate() { return gate_; }
  HessianDifferences::Steps& hessian_steps() { return hessian_differences_.steps; }

  // Measures the noise of each function at x, and says whether there is more than was known. Those
  // that are differenced are also measured unasked. `stuck`: a solve cannot get past x.
  bool look_for_noise(View x, bool stuck);
  const Noise* noise() override;

  // If not empty, marks each fixed variable for which an undefined matrix entry became zero.
  std::span<char> undefined_in;

  // If not empty, where the Hessian in this solve had an entry outside its probed pattern.
  Vector pattern_missed_at;

  const Bounds& bounds() const override { return problem_.bounds; }
  const Offers& offers() const override { return offers_; }
  const Pattern& jacobian_pattern() const override;
  const Pattern& hessian_pattern() const override;
  std::span<const Index> linear_rows() const override { return problem_.linear_rows; }
  FitControl* fit() const override { return problem_.fit; }

  bool objective(View x, double& f) override;
  bool constraints(View x, Span c) override;
  bool gradient(View x, Span g) override;
  bool jacobian(View x, Span values) override;
  bool hessian(View x, double weight, View y, Span values) override;
  void jacobian_product(View x, View v, Span out) override;
  void jacobian_transposed_product(View x, View v, Span out) override;
  void hessian_product(View x, double weight, View y, View v, Span out) override;
  void precondition(View x, View v, Span out) override;

 private:
  // A function's output at the current point.
  struct Cache {
    Vector values;
    bool known = false;
    bool defined = false;
  };
  enum class Indexed { kByNothing, kByConstraint, kByVariable };

  void move_to(View x);
  template <class Compute>
  bool cached(Cache& cache, View x, Span out, Compute compute);
  bool call(const char* name, const Callback<keel_eval_fn>& callback, Span out, Indexed indexed);
  void call_product(const char* name, const Callback<keel_product_fn>& callback, View x, View v,
                    Span out, Indexed indexed);
  bool call_objective(Span out);
  bool call_constraints(Span out);
  bool call_jacobian(Span out);
  bool difference_hessian(View x, double weight, View y, Span values);
  void watch_products();
  bool call_gradient(Span out);
  bool call_values(const FirstDerivatives& differences, Span out);
  template <class Task>
  bool beside_point(FirstDerivatives& differences, Task task);
  bool differentiate(FirstDerivatives& differences);
  void gauge_callback(bool (UserModel::*function)(Span), Span levels);
  View stored_jacobian(View x);
  const Pattern& stored_pattern() const;

  // Finite-ness checks that record the fault. A derivative in a fixed variable is not needed, so
  // one that is undefined becomes zero.
  bool usable(const char* name, Span values, Indexed indexed);
  bool usable(const char* name, const Pattern& pattern, Span values, bool symmetric);

  const Problem& problem_;
  Offers offers_;
  bool constrained_;
  Context& context_;
  CallbackGate gate_;
  Pattern no_jacobian_;
  Pattern dense_jacobian_;
  Pattern diagonal_;
  std::shared_ptr<FirstDerivatives> gradient_differences_;  // these two may be the same
  std::shared_ptr<FirstDerivatives> jacobian_differences_;
  HessianDifferences hessian_differences_{*this};
  std::int64_t hessians_differenced_ = 0;
  std::int64_t watched_iteration_ = 0;
  std::int64_t step_products_ = 0;
  Noise noise_;
  Vector centre_;  // of the differences
  Vector user_values_;
  Vector formed_hessian_;  // for products with a Hessian given only as a matrix
  Cache objective_;
  Cache constraints_;
  Cache gradient_;
  Cache jacobian_;
};

}  // namespace keel
