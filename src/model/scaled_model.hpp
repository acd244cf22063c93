// The model in the units of a Scaling. With D and R the factors of variables and rows and s that
// of the objective, its variables are D x, and its multipliers s R^-1 y and s D^-1 z.
#pragma once

#include "core/scaling.hpp"
#include "model/model_wrapper.hpp"

namespace keel {

class ScaledModel final : public ModelWrapper {
 public:
  explicit ScaledModel(Model& inner);

  // Call refresh() after changing the factors, or the bounds below.
  Units& units() { return units_; }
  Scaling& scaling() { return scaling_; }
  void refresh();

  View origins() const override { return origins_; }
  Span origins() { return origins_; }

  // The factor of the variables that the preconditioner covers.
  void set_state_factor(double factor) { state_factor_ = factor; }

  // Between the units of the model below and these, in place.
  void scale_point(Span x, Span y) const;
  void unscale_point(Span x, Span y) const;

  const Noise* noise() override;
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
  // D^-1 v and R v, in `room` unless the factors are all one.
  View over_variables(View v, Vector& room) const;
  View times_rows(View v);
  void divide_by_variables(Span v) const;
  void multiply_by_rows(Span v) const;
  void scale_jacobian(Span values) const;

  Units units_;
  Scaling& scaling_ = units_.scaling;
  Vector origins_;
  Noise noise_;
  double state_factor_ = 1;
  bool scales_variables_ = false;
  bool scales_rows_ = false;
  Vector x_;
  Vector direction_;
  Vector row_vector_;
};

}  // namespace keel
