// An Evaluator as the callbacks and patterns of a Problem.
#pragma once

#include "expression/evaluator.hpp"
#include "model/problem.hpp"

namespace keel {

// The solver finds what is undefined by its NaN, and so can name the row and the variable.
template <auto kEvaluate, class... Arguments>
int evaluator_callback(Arguments... arguments, void* evaluator) {
  try {
    (static_cast<expression::Evaluator*>(evaluator)->*kEvaluate)(arguments...);
    return KEEL_OK;
  } catch (const expression::StopRequest&) {
    return KEEL_STOP;
  }
}

template <auto kEvaluate>
inline constexpr keel_eval_fn kEval = evaluator_callback<kEvaluate, const double*, double*>;
inline constexpr keel_hessian_fn kHessian =
    evaluator_callback<&expression::Evaluator::hessian, const double*, double, const double*,
                       double*>;

// The solver's pattern has the whole diagonal: the last entry of each column.
UserPattern with_diagonal(Pattern upper);

}  // namespace keel
