// Looks for the cause of a failed solve in the model. Each function returns whether it found one,
// and then leaves a sentence about it in finding().
#pragma once

#include "model/scaled_model.hpp"
#include "model/user_model.hpp"

namespace keel {

class Diagnosis {
 public:
  Diagnosis(const Problem& problem, Context& context, UserModel& user, ScaledModel& model)
      : problem_(problem), context_(context), user_(user), model_(model) {}

  // Whether a derivative jumps right beside w, as that of |x| does at 0. Collective.
  bool find_kink(const Iterate& w);

  // Compares the Jacobian, and the gradient if `with_gradient`, with differences near x, which is
  // in the user's units. A distributed model is not checked.
  bool find_wrong_derivative(View x, bool with_gradient);

  // Names the operation that is undefined at x, in the user's units, if the model can tell.
  bool find_undefined_operation(View x);

  const std::string& finding() const { return finding_; }
  void forget() { finding_.clear(); }

 private:
  bool gradient_change(const Iterate& w, double move, Iterate& near, Span change);

  const Problem& problem_;
  Context& context_;
  UserModel& user_;
  ScaledModel& model_;
  std::string finding_;
};

}  // namespace keel
