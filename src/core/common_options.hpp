// The options that every method shares.
#pragma once

#include "core/option.hpp"
#include "linalg/vector.hpp"

namespace keel::option {

inline constexpr Option kCommon[] = {
    choice_option("method", "auto|regsqp|fletcher|pdsqp|pdbcl|pdlcl|s2qp|ssqp_ir|lm",
                  "The method. auto picks one from what the problem offers, and tries another if "
                  "the first stalls."),
    choice_option(
        "hessian", "auto|exact|lbfgs|differences",
        "Second derivatives: the model's own, damped L-BFGS, or coloured differences of the "
        "gradients. auto uses the model's when the method can, and else differences if they take "
        "few gradients."),
    choice_option("linear_solver", "auto|direct|iterative",
                  "Factor matrices, or use products alone. auto factors when the Jacobian is "
                  "stored."),
    choice_option("factorization", "auto|builtin|suitesparse",
                  "Whose code factors matrices: Keel's own, or CHOLMOD and SPQR. auto chooses by "
                  "the kind of matrix."),
    real_option("tol", 1e-8, 1e-16, 1e-1,
                "A solve ends as solved when violation and stationarity are at most this, and the "
                "point is accurate to match."),
    real_option("acceptable_tol", 1e-6, 0, 1e-1,
                "A solve that cannot reach tol ends as acceptable if it passes the same test with "
                "this. 0 turns that ending off."),
    real_option("unbounded_objective", -1e20, -1e300, 1e300,
                "A solve ends as unbounded when its objective falls below this at feasible points "
                "that run away. If this is raised, any such feasible point will do."),
    integer_option("max_iter", 3000, 0, 2000000000,
                   "The most iterations of one solve, inner ones, second attempts and all starts "
                   "included. While it is not set, it limits each start of multistart on its own."),
    real_option("max_wall_time", kInfinity, 0, kInfinity,
                "The most seconds of one solve, by the clock on the wall."),
    integer_option("print_level", 0, 0, 3,
                   "0 writes nothing, 1 warnings and a summary, 2 the iteration table too, 3 the "
                   "decisions inside an iteration too."),
    flag_option("warm_start", false,
                "Start from the previous solve's x and multipliers, or from those given since."),
    flag_option("check_derivatives", false,
                "Before solving, compare the derivatives with differences, and refuse to solve if "
                "they disagree."),
    real_option("function_precision", 0, 0, 0.1,
                "The noise in f and in each c, as a share of max(1, |value|). 0 has Keel measure "
                "it."),
    real_option("difference_step", 0, 0, 0.5,
                "The step of finite differences, as a share of max(1, |x|). 0 has Keel choose it."),
    flag_option("find_patterns", false,
                "Find by probing which entries of the Jacobian and the Hessian are zero, and check "
                "that at the solution."),
    choice_option("scaling", "auto|none",
                  "Whether to choose the scale factors that keel_set_scaling did not give."),
    flag_option("reformulate", true,
                "Rewrite the abs, min and max of expressions, and treat a constraint a b <= 0 with "
                "a, b >= 0 as a complementary pair."),
    integer_option(
        "branch_search", -1, -1, 2000000000,
        "With complementary pairs: the iterations that a cold solve may spend on finding "
        "a branch with a lower objective. -1 allows as many as it has taken, at least 60."),
    integer_option("lbfgs_memory", 0, 0, 200,
                   "The number of pairs that L-BFGS keeps. 0 chooses it from the problem's size."),
    integer_option("multistart", 1, 1, 100000,
                   "Solve from this many starts, the given one and then random ones, and return "
                   "the best solution."),
    integer_option("multistart_seed", 0, 0, 2000000000, "Each value gives other random starts."),
    integer_option("threads", 1, 1, 64,
                   "Threads for sparse factorizations, and for the starts of multistart. Results "
                   "do not depend on their timing."),
    choice_option("loss", "squared|huber|soft_l1|cauchy|l1",
                  "What each residual adds to the objective. All but squared give outliers less "
                  "weight."),
    real_option(
        "loss_scale", 1, 1e-100, 1e100,
        "The size of a weighted residual beyond which a robust loss treats it as an outlier."),
    real_option("residual_variance", 0, 0, 1e300,
                "The variance of a residual of weight 1, for the covariance of a fit. 0 estimates "
                "it from the residuals."),
    choice_option("fit_system", "auto|normal|augmented",
                  "Whether the residuals' Jacobian A enters the factored matrix as A'A, or row by "
                  "row. auto forms A'A, except from rows that would make it dense."),
    path_option("report_file", "After each solve, write a report in HTML to this file."),
};

inline constexpr const Option& kMethod = find_option(kCommon, "method");
inline constexpr const Option& kHessian = find_option(kCommon, "hessian");
inline constexpr const Option& kLinearSolver = find_option(kCommon, "linear_solver");
inline constexpr const Option& kFactorization = find_option(kCommon, "factorization");
inline constexpr const Option& kTol = find_option(kCommon, "tol");
inline constexpr const Option& kAcceptableTol = find_option(kCommon, "acceptable_tol");
inline constexpr const Option& kUnboundedObjective = find_option(kCommon, "unbounded_objective");
inline constexpr const Option& kMaxIter = find_option(kCommon, "max_iter");
inline constexpr const Option& kMaxWallTime = find_option(kCommon, "max_wall_time");
inline constexpr const Option& kPrintLevel = find_option(kCommon, "print_level");
inline constexpr const Option& kWarmStart = find_option(kCommon, "warm_start");
inline constexpr const Option& kCheckDerivatives = find_option(kCommon, "check_derivatives");
inline constexpr const Option& kFunctionPrecision = find_option(kCommon, "function_precision");
inline constexpr const Option& kDifferenceStep = find_option(kCommon, "difference_step");
inline constexpr const Option& kFindPatterns = find_option(kCommon, "find_patterns");
inline constexpr const Option& kScaling = find_option(kCommon, "scaling");
inline constexpr const Option& kReformulate = find_option(kCommon, "reformulate");
inline constexpr const Option& kBranchSearch = find_option(kCommon, "branch_search");
inline constexpr const Option& kLbfgsMemory = find_option(kCommon, "lbfgs_memory");
inline constexpr const Option& kMultistart = find_option(kCommon, "multistart");
inline constexpr const Option& kMultistartSeed = find_option(kCommon, "multistart_seed");
inline constexpr const Option& kThreads = find_option(kCommon, "threads");
inline constexpr const Option& kLoss = find_option(kCommon, "loss");
inline constexpr const Option& kLossScale = find_option(kCommon, "loss_scale");
inline constexpr const Option& kResidualVariance = find_option(kCommon, "residual_variance");
inline constexpr const Option& kFitSystem = find_option(kCommon, "fit_system");
inline constexpr const Option& kReportFile = find_option(kCommon, "report_file");

enum class Method { kAuto, kRegSqp, kFletcher, kPdSqp, kPdBcl, kPdLcl, kS2qp, kSsqpIr, kLm };
enum class Loss { kSquared, kHuber, kSoftL1, kCauchy, kL1 };
enum class FitSystem { kAuto, kNormal, kAugmented };
enum class Hessian { kAuto, kExact, kLbfgs, kDifferences };
enum class LinearSolver { kAuto, kDirect, kIterative };
enum class Scaling { kAuto, kNone };

}  // namespace keel::option
