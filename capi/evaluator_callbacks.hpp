// The functions of an Evaluator as callbacks, whose `user` is that evaluator.
#pragma once

#include "expression/evaluator.hpp"
#include "keel/keel.h"

namespace keel::capi {

// The solver finds what is undefined by its NaN, and so can name the row and the variable.
template <auto kEvaluate, class... Arguments>
int callback(Arguments... arguments, void* evaluator) {
  try {
    (static_cast<expression::Evaluator*>(evaluator)->*kEvaluate)(arguments...);
    return KEEL_OK;
  } catch (const expression::StopRequest&) {
    return KEEL_STOP;
  }
}

template <auto kEvaluate>
inline constexpr keel_eval_fn kEval = callback<kEvaluate, const double*, double*>;
inline constexpr keel_hessian_fn kHessian =
    callback<&expression::Evaluator::hessian, const double*, double, const double*, double*>;

}  // namespace keel::capi
