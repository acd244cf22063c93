// The Hessian of the Lagrangian of a problem with residuals, as a matrix or by products:
//
//     weight (A'WA + S) + the curvature of the other terms.
#pragma once

#include <utility>

#include "core/fit_control.hpp"
#include "linalg/rows/normal_matrix.hpp"
#include "linalg/rows/row_qr.hpp"
#include "transform/fit/as_constraints.hpp"
#include "transform/fit/loss_sum.hpp"
#include "transform/fit/order_switch.hpp"
#include "transform/fit/other_terms.hpp"
#include "transform/fit/step_damping.hpp"

namespace keel {

class FitHessian final : public FitControl {
 public:
  // If the form has a matrix, this sets the Hessian's pattern in `derived`.
  FitHessian(const Problem& original, const FitForm& form, LossSum& sum, OtherTerms& others,
             CallbackGate& gate, Context& context, Problem& derived);

  // Forgets all earlier points. `exact`: every Hessian holds S.
  void begin(bool exact);

  bool evaluate(View x, double weight, View y, Span out);
  bool multiply(View x, double weight, View y, View v, Span out);

  void confirm_curvature() override { confirming_ = true; }
  void leave_undamped() override { damped_ = false; }
  bool use_second_order() override { return !std::exchange(exact_, true); }
  bool factor(View x, View diagonal) override;
  void solve(Span v) override { qr_->solve(v); }
  bool bend(View from, View to, Span out) override;
  const Problem& without_residuals() const override { return original_; }
  Problem only_residuals() const override { return residuals_as_constraints(original_); }
  bool noisy() const override { return sum_.residuals().noisy(); }
  void estimate_noise(Noise& noise) const override {
    sum_.residuals().estimate_noise(sum_.slopes(), sum_.weights(false), noise);
  }
  const char* hessian_words() const override;
  std::string fault() const override { return sum_.residuals().describe_fault("residual"); }

 private:
  void make_pattern(Problem& derived);
  bool form_first_order(View x, bool exact_loss);
  bool note_point(View x);
  bool follow_step(View x, bool judged);
  bool confirm(View x);
  bool second_order_is_negligible(View x);
  void keep_second_order(View x);
  bool add_second_order(View x, View u, Span out);
  bool add_lifted(View x, double weight, View y, Span out);
  double along(View matrix, View v);
  double first_order_diagonal(Index j) const { return first_[pattern_->starts[j + 1] - 1]; }
  View steps(View x);

  const Problem& original_;
  const FitForm& form_;
  LossSum& sum_;
  OtherTerms& others_;
  CallbackGate& gate_;
  Context& context_;
  OrderSwitch switch_;
  StepDamping damping_;
  RowCurvature curvature_;
  std::optional<GivenHessian> given_;  // of the residuals
  const Pattern* pattern_ = nullptr;
  std::optional<NormalMatrix> normal_;
  std::optional<RowQr> qr_;

  Vector first_;   // A'WA
  Vector second_;  // S, perhaps of an earlier point
  Vector first_at_;
  Vector second_at_;
  bool has_first_ = false;
  bool has_second_ = false;
  bool exact_loss_ = false;  // in first_
  bool only_first_ = false;  // the last Hessian held no S
  bool exact_ = false;
  bool confirming_ = false;
  bool damped_ = false;
  bool opening_ = false;  // f has not settled yet, and few steps have been taken
  Index steps_taken_ = 0;
  std::int64_t points_ = 0;  // at which f had been evaluated by the last step

  Vector no_multipliers_;
  Vector steps_;
  Vector by_variable_;
  Vector product_;
  Vector by_residual_;
  Vector dense_;
};

}  // namespace keel
