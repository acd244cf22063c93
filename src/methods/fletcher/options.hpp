// The options of Fletcher's penalty method.
#pragma once

#include "core/option.hpp"

namespace keel::fletcher {

inline constexpr Option kOptions[] = {
    real_option("fletcher_sigma", 0, 0, 1e20,
                "The first value of the penalty parameter sigma, which then adapts. 0 estimates it "
                "at the start."),
    real_option("fletcher_rho", 0, 0, 1e20,
                "The least weight of the quadratic penalty term. It rises where sigma cannot lead "
                "to feasibility."),
    real_option("fletcher_delta", 0, 0, 1,
                "The first regularization of the multipliers, which is driven to zero. It rises "
                "where the Jacobian loses rank."),
    choice_option("fletcher_updates", "adaptive|paper",
                  "How the three parameters above change. paper keeps sigma and rho fixed, and "
                  "lowers delta by the paper's Algorithm 3."),
    choice_option("fletcher_hessian", "b2|b1",
                  "The approximation of the penalty's Hessian. b1 keeps one more term, and needs "
                  "the Jacobian at a second point."),
    choice_option("fletcher_linear_constraints", "auto|explicit|penalized",
                  "Whether constraints marked as linear hold at every iterate, or are penalized "
                  "like the others. auto keeps them explicit when the Jacobian is factored."),
    choice_option(
        "fletcher_factorization", "ldl|qr",
        "For a stored Jacobian. ldl factors the augmented matrix as the option "
        "factorization says; qr always uses a sparse QR and the corrected semi-normal equations."),
    real_option("fletcher_eta", 1e-8, 1e-16, 1e-1,
                "The relative accuracy of iterative solves. It tightens when steps fail."),
    real_option("fletcher_singular_value", 0, 0, 1e20,
                "A lower bound on the singular values of the preconditioned Jacobian. With one, "
                "fletcher_eta bounds the error of iterative solves; with 0, their residual."),
};

inline constexpr const Option& kSigma = find_option(kOptions, "fletcher_sigma");
inline constexpr const Option& kRho = find_option(kOptions, "fletcher_rho");
inline constexpr const Option& kDelta = find_option(kOptions, "fletcher_delta");
inline constexpr const Option& kUpdates = find_option(kOptions, "fletcher_updates");
inline constexpr const Option& kHessian = find_option(kOptions, "fletcher_hessian");
inline constexpr const Option& kLinearConstraints =
    find_option(kOptions, "fletcher_linear_constraints");
inline constexpr const Option& kFactorization = find_option(kOptions, "fletcher_factorization");
inline constexpr const Option& kEta = find_option(kOptions, "fletcher_eta");
inline constexpr const Option& kSingularValue = find_option(kOptions, "fletcher_singular_value");

enum class Approximation { kB2, kB1 };
enum class LinearRows { kAuto, kExplicit, kPenalized };
enum class AugmentedFactor { kLdl, kQr };
enum class Updates { kAdaptive, kPaper };

}  // namespace keel::fletcher
