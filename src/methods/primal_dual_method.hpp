// Makes a Method of the loops of MultiplierMethod and one kind of subproblem.
#pragma once

#include "methods/method.hpp"
#include "subproblem/merit/multiplier_method.hpp"

namespace keel {

template <class Kind>
class PrimalDualMethod final : public Method {
 public:
  struct Recipe {
    Hessian::Need need;
    const Option& nu;
    double first_mu;
    double rate;
    bool mu_follows_rows = false;  // first_mu is for a Jacobian with entries of at most 1
  };

  PrimalDualMethod(const Environment& environment, const Recipe& recipe)
      : options_(environment.context.options),
        recipe_(recipe),
        hessian_(environment.model, environment.context, recipe.need),
        subproblem_(environment, hessian_),
        loops_(environment.model, environment.context, environment.monitor, hessian_, subproblem_) {
  }

  Status solve(Iterate& w, const Start& start) override {
    const double size = recipe_.mu_follows_rows ? std::max(1.0, norm_inf(w.jacobian)) : 1;
    return loops_.solve(w, {options_[recipe_.nu], recipe_.first_mu * size * size, recipe_.rate},
                        start.warm);
  }

 private:
  const Options& options_;
  Recipe recipe_;
  Hessian hessian_;
  Kind subproblem_;
  MultiplierMethod loops_;
};

}  // namespace keel
