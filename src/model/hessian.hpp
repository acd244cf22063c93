// The Hessian of the Lagrangian in whichever form a solve has it: the model's matrix, the model's
// products, or damped L-BFGS. A method calls evaluate() and learn() without asking which.
#pragma once

#include "core/context.hpp"
#include "core/model.hpp"
#include "linalg/lbfgs.hpp"

namespace keel {

class Hessian {
 public:
  enum class Need {
    kMatrix,       // matrix() will be called: the model's matrix, else L-BFGS
    kProducts,     // only multiply(): the model's matrix, else its products, else L-BFGS
    kQuasiNewton,  // L-BFGS whatever the model has
  };

  Hessian(Model& model, Context& context, Need need);

  bool exact() const { return source_ != Source::kLbfgs; }

  // Forgets what L-BFGS has learnt. Call it at the start of each solve.
  void reset();

  // Moves to the Hessian of weight * f + y'c at x. Where the model's matrix is undefined, returns
  // false and stands in L-BFGS.
  bool evaluate(View x, View y, double weight = 1);

  // Teaches L-BFGS the step between two evaluated iterates, with the multipliers to.y;
  // to.lagrangian_gradient must be current. Does nothing while L-BFGS is not needed.
  void learn(const Iterate& from, const Iterate& to, double weight = 1);

  // In the model's Hessian pattern. Valid until the next evaluate(), learn() or reset().
  Symmetric matrix() const;
  void multiply(View v, Span out);

  // Of the low-rank term of matrix(), until the next reset().
  Index largest_rank() const { return lbfgs_.largest_rank(); }

 private:
  enum class Source { kMatrix, kProducts, kLbfgs };

  void forget_pairs();

  Model& model_;
  Context& context_;
  Source source_;
  Vector values_;
  bool defined_ = false;
  bool learning_ = false;  // L-BFGS is in use, or stands by for where the matrix is undefined
  Vector x_;
  Vector y_;
  double weight_ = 1;
  Lbfgs lbfgs_;
  Vector step_;
  Vector change_;
};

}  // namespace keel
