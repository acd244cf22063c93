#include "core/model.hpp"

#include "core/status.hpp"

namespace keel {

double extent(const Model& model, View x, const Reducer& reducer) {
  const View origins = model.origins();
  double largest = 1;
  for (Index j = 0; j < length(x); ++j) largest = std::max(largest, extent(origins, x, j));
  return reducer.max(largest);
}

Iterate make_iterate(const Model& model) {
  const Index n = model.n();
  const Index m = model.m();
  return {Vector(n), Vector(m), 0,
          Vector(m), Vector(n), Vector(model.jacobian_pattern().nonzeros()),
          Vector(n)};
}

bool evaluate_values(Model& model, Iterate& w) {
  return model.constraints(w.x, w.c) && model.objective(w.x, w.f);
}

bool evaluate_derivatives(Model& model, Iterate& w) {
  if (!model.gradient(w.x, w.g)) return false;
  if (model.offers().jacobian_matrix && !model.jacobian(w.x, w.jacobian)) return false;
  try {
    update_lagrangian_gradient(model, w);
  } catch (const UndefinedProduct&) {
    return false;
  }
  return true;
}

void update_lagrangian_gradient(Model& model, Iterate& w) {
  multiply_jacobian_transposed(model, w, w.y, w.lagrangian_gradient);
  axpy(1, w.g, w.lagrangian_gradient);
}

void multiply_jacobian(Model& model, const Iterate& w, View v, Span out) {
  if (model.offers().jacobian_matrix) {
    multiply(model.jacobian_pattern(), w.jacobian, v, out);
  } else {
    model.jacobian_product(w.x, v, out);
  }
}

void multiply_jacobian_transposed(Model& model, const Iterate& w, View v, Span out) {
  if (model.offers().jacobian_matrix) {
    multiply_transposed(model.jacobian_pattern(), w.jacobian, v, out);
  } else {
    model.jacobian_transposed_product(w.x, v, out);
  }
}

}  // namespace keel
