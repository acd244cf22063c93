// The problem as the methods see it:
//
//     minimize f(x)   subject to   row_lower <= c(x) <= row_upper,   lower <= x <= upper.
//
// Models are stacked: the user's callbacks, then fixed variables, then scaling. At the top of the
// stack lower < upper: a fixed variable appears as a free one that nothing else depends on, with
// f increased by (x_j - value)^2 / 2. So sizes and patterns stay the same when bounds change.
#pragma once

#include "core/fit_control.hpp"
#include "core/iterate.hpp"
#include "core/noise.hpp"
#include "linalg/reducer.hpp"
#include "linalg/sparse.hpp"

namespace keel {

// What this solve may use: what the user gave, narrowed by `hessian` and `linear_solver`.
struct Offers {
  bool jacobian_matrix = false;   // false: products alone, and the Jacobian's pattern is empty
  bool hessian_matrix = false;    // false: the Hessian's pattern is the diagonal
  bool hessian_products = false;  // true whenever hessian_matrix is
  bool preconditioner = false;
  bool differences = false;          // some first derivative comes from differences
  bool hessian_differences = false;  // the Hessian matrix does

  bool operator==(const Offers&) const = default;
};

// Evaluations return false where the model is undefined, and their output is then unspecified;
// otherwise it is finite. They are counted, may throw Interrupt, and are collective. The callbacks
// get x projected on its bounds. Values and first derivatives at the latest x are cached.
class Model {
 public:
  virtual ~Model() = default;

  Index n() const { return length(bounds().lower); }
  Index m() const { return length(bounds().row_lower); }

  virtual const Bounds& bounds() const = 0;
  virtual const Offers& offers() const = 0;
  virtual const Pattern& jacobian_pattern() const = 0;
  virtual const Pattern& hessian_pattern() const = 0;      // the upper triangle, with its diagonal
  virtual std::span<const Index> linear_rows() const = 0;  // those the user marked, increasing

  // Where each variable is counted from: zero, or its start if its size says nothing about how far
  // it moves, as with a time stamp. Empty: all from zero.
  virtual View origins() const { return {}; }

  // Null unless the objective holds residuals.
  virtual FitControl* fit() const { return nullptr; }

  // The errors of the latest evaluations, or null unless the model has been found to be noisy.
  virtual const Noise* noise() { return nullptr; }

  virtual bool objective(View x, double& f) = 0;
  virtual bool constraints(View x, Span c) = 0;
  virtual bool gradient(View x, Span g) = 0;
  virtual bool jacobian(View x, Span values) = 0;
  virtual bool hessian(View x, double weight, View y, Span values) = 0;

  // These throw UndefinedProduct. Jacobian products always work, from the stored matrix if need
  // be. `precondition` approximates (J J')^-1 v.
  virtual void jacobian_product(View x, View v, Span out) = 0;
  virtual void jacobian_transposed_product(View x, View v, Span out) = 0;
  virtual void hessian_product(View x, double weight, View y, View v, Span out) = 0;
  virtual void precondition(View x, View v, Span out) = 0;
};

// The length that the methods use for variable j: the distance from its origin or from zero,
// whichever is less.
inline double extent(View origins, View x, Index j) {
  return std::min(std::abs(x[j]), origins.empty() ? kInfinity : std::abs(x[j] - origins[j]));
}

// The largest of those, but at least 1. Collective.
double extent(const Model& model, View x, const Reducer& reducer);

// Filling an Iterate.

// Zeros, of the model's sizes.
Iterate make_iterate(const Model& model);

// f and c at w.x.
bool evaluate_values(Model& model, Iterate& w);

// g and the stored Jacobian at w.x, and lagrangian_gradient for w.y.
bool evaluate_derivatives(Model& model, Iterate& w);

// Both of these.
inline bool evaluate(Model& model, Iterate& w) {
  return evaluate_values(model, w) && evaluate_derivatives(model, w);
}

// lagrangian_gradient again, after a change of w.y alone.
void update_lagrangian_gradient(Model& model, Iterate& w);

// J v and J' v at w: with w.jacobian if it is stored, else by counted products.
void multiply_jacobian(Model& model, const Iterate& w, View v, Span out);
void multiply_jacobian_transposed(Model& model, const Iterate& w, View v, Span out);

}  // namespace keel
