// The options of method=s2qp.
#pragma once

#include "core/option.hpp"

namespace keel::s2qp {

inline constexpr Option kOptions[] = {
    choice_option("s2qp_predictor", "lbfgs|scalar|diagonal",
                  "The convex matrix of the predictor: damped L-BFGS, the curvature along the last "
                  "step times I, or a diagonal of averages of the Hessian's rows."),
    integer_option("s2qp_bandwidth", 0, 0, 1000,
                   "With s2qp_predictor=diagonal, how many entries on each side of the Hessian's "
                   "diagonal enter the average."),
    choice_option("s2qp_step", "siqp|seqp",
                  "The step with second derivatives: a QP with inequalities from the Cauchy point, "
                  "or one with equations on the predictor's active set."),
    choice_option("s2qp_penalty_update", "steering|sequence",
                  "Raise the penalty whenever the predictor gains too little feasibility, or only "
                  "between approximate minimizations of the penalty function."),
    real_option("s2qp_penalty", 1, 1e-8, 1e10,
                "The first weight of the violation in the penalty function, in scaled units."),
    integer_option("s2qp_max_fails", 1, 0, 100,
                   "How many failed steps in a row are taken on trust. 0 makes the penalty "
                   "function decrease at every step."),
};

inline constexpr const Option& kPredictor = find_option(kOptions, "s2qp_predictor");
inline constexpr const Option& kBandwidth = find_option(kOptions, "s2qp_bandwidth");
inline constexpr const Option& kStep = find_option(kOptions, "s2qp_step");
inline constexpr const Option& kPenaltyUpdate = find_option(kOptions, "s2qp_penalty_update");
inline constexpr const Option& kPenalty = find_option(kOptions, "s2qp_penalty");
inline constexpr const Option& kMaxFails = find_option(kOptions, "s2qp_max_fails");

enum class PredictorKind { kLbfgs, kScalar, kDiagonal };
enum class StepKind { kSiqp, kSeqp };
enum class PenaltyUpdate { kSteering, kSequence };

}  // namespace keel::s2qp
