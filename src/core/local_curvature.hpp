// The second derivatives of the Lagrangian at one point, for the verdict and for estimating sizes.
// Where the model has no Hessian matrix, one product or one difference of gradients gives a
// diagonal matrix of about the right size.
#pragma once

#include "core/model.hpp"
#include "linalg/reducer.hpp"

namespace keel {

// In the probes, each variable moves by about `step` times its length, in a direction that is
// random but keeps its bounds. Each `stream` gives other moves. Probes are collective.
class LocalCurvature {
 public:
  LocalCurvature(Model& model, const Reducer& reducer);

  // Evaluates the model's own matrix at w. False if there is none, or it is undefined.
  bool evaluate_matrix(const Iterate& w) { return evaluate_matrix(w.x, 1, w.y); }
  bool evaluate_matrix(View x, double weight, View y);

  // Estimates a diagonal instead: entry j is the change in entry j of the Lagrangian's gradient,
  // over the move of variable j. The usual step is long, so that it also works on gradients that
  // are themselves differences. All is zero where the model is undefined beside w.
  void estimate_diagonal(const Iterate& w, View lengths, double step = 1e-4, int stream = 0);

  // Probes again with these moves, and keeps the lesser of the two estimates.
  void lower_diagonal(const Iterate& w, View moves);

  // In the model's Hessian pattern.
  View values() const { return values_; }
  double diagonal(Index j) const { return values_[model_.hessian_pattern().starts[j + 1] - 1]; }

  // Writes the point of a probe.
  void place_probe(const Iterate& w, View lengths, double step, int stream, Span x) const;

  // Finds the change() of the Lagrangian's gradient over a move(). False where that is undefined.
  bool probe(const Iterate& w, View lengths, double step, int stream);
  View move() const { return move_; }
  View change() const { return near_.lagrangian_gradient; }

  // Takes the memory for probes now, and not at the first one.
  void make_room();

 private:
  bool by_products() const;

  Model& model_;
  const Reducer& reducer_;
  Vector values_;
  Vector move_;
  Iterate near_;  // only its gradient has room where the model has Hessian products
};

}  // namespace keel
