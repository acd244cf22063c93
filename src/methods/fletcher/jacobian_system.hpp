// The augmented system of the model's Jacobian, or of its linear rows, on the back end that the
// model's offers and the options select.
#pragma once

#include <memory>

#include "core/context.hpp"
#include "core/model.hpp"
#include "linalg/augmented/iterative.hpp"
#include "methods/fletcher/options.hpp"

namespace keel::fletcher {

class JacobianSystem final : private KrylovOperator {
 public:
  enum class Rows { kAll, kLinear };

  JacobianSystem(Model& model, Context& context, Rows rows);

  // Reads the options. Call it at the start of each solve.
  void reset();

  // Moves to the Jacobian at w, which must stay as it is until the last solve.
  bool prepare(const Iterate& w, double delta);

  // Keeps the factor, and takes products at w, whose Jacobian is the same.
  void follow(const Iterate& w) { point_ = &w; }

  AugmentedSystem* operator->() const { return system_.get(); }

  // Makes iterative solves more accurate. False if they cannot be.
  bool tighten();

  // The model's rows that make up a system of Rows::kLinear.
  std::span<const Index> linear_rows() const { return linear_rows_; }

 private:
  void multiply(View v, Span out) override;
  void multiply_transposed(View v, Span out) override;
  bool preconditioned() const override { return model_.offers().preconditioner; }
  void precondition(View v, Span out) override;

  void select_linear_rows();
  void make_back_end();
  View spread(View part);
  void gather(View whole, Span part) const;

  Model& model_;
  Context& context_;
  bool all_rows_;
  const Iterate* point_ = nullptr;
  std::unique_ptr<AugmentedSystem> system_;
  IterativeSystem* iterative_ = nullptr;  // system_, when it works from products
  Inexactness inexactness_;
  AugmentedFactor factorization_ = AugmentedFactor::kLdl;

  // For Rows::kLinear.
  std::vector<Index> linear_rows_;
  Pattern pattern_;
  std::vector<Index> source_;  // entry k of pattern_ is entry source_[k] of the Jacobian
  Vector values_;
  Vector spread_;
  Vector product_;
};

}  // namespace keel::fletcher
