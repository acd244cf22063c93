// The base of models that restate another with the same sizes and patterns.
#pragma once

#include "core/model.hpp"

namespace keel {

class ModelWrapper : public Model {
 public:
  explicit ModelWrapper(Model& inner) : inner_(inner), bounds_(inner.bounds()) {}

  const Bounds& bounds() const final { return bounds_; }
  const Offers& offers() const final { return inner_.offers(); }
  const Pattern& jacobian_pattern() const final { return inner_.jacobian_pattern(); }
  const Pattern& hessian_pattern() const final { return inner_.hessian_pattern(); }
  std::span<const Index> linear_rows() const final { return inner_.linear_rows(); }
  FitControl* fit() const final { return inner_.fit(); }
  const Noise* noise() override { return inner_.noise(); }

 protected:
  Model& inner_;
  Bounds bounds_;
};

}  // namespace keel
