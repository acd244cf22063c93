// The second derivatives of the Lagrangian at one point, for estimating sizes and for the stopping
// test. Where the model has no Hessian matrix, one product or one difference of gradients gives a
// diagonal matrix of about the right size.
#pragma once

#include "linalg/reducer.hpp"
#include "model/model.hpp"

namespace keel {

class LocalCurvature {
 public:
  LocalCurvature(Model& model, const Reducer& reducer);

  // Evaluates the model's own matrix at w. False if there is none, or it is undefined.
  bool evaluate_matrix(const Iterate& w);

  // Estimates a diagonal instead. Every variable moves by `step` times its length, and entry j is
  // the change in entry j of the Lagrangian's gradient over its own move. The usual step is long,
  // so that it also works on gradients that are themselves differences. All is zero where the model
  // is undefined beside w. Each `stream` gives other random moves. Collective.
  void estimate_diagonal(const Iterate& w, View lengths, double step = 1e-4, int stream = 0);

  // The first if it can, else the second. Collective.
  void evaluate(const Iterate& w, View lengths) {
    if (!evaluate_matrix(w)) estimate_diagonal(w, lengths);
  }

  // In the model's Hessian pattern.
  View values() const { return values_; }
  double diagonal(Index j) const { return values_[model_.hessian_pattern().starts[j + 1] - 1]; }

 private:
  bool by_products() const;
  void make_room();
  bool multiply(const Iterate& w, View direction, Span out);

  Model& model_;
  const Reducer& reducer_;
  Vector values_;
  Vector direction_;
  Iterate near_;  // only its gradient has room where the model has Hessian products
};

}  // namespace keel
