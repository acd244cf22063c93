#include "methods/ssqp_ir/ssqp_ir.hpp"

#include "methods/ssqp_ir/inner_iteration.hpp"
#include "methods/ssqp_ir/residual.hpp"

namespace keel::ssqp_ir {
namespace {

constexpr Option kOptions[] = {
    real_option("ssqp_ir_penalty", 100, 1e-8, 1e12,
                "The first penalty parameter rho, in scaled units."),
};
constexpr const Option& kPenalty = find_option(kOptions, "ssqp_ir_penalty");

// Step 3. The paper's gamma of 0.99 is content with an error that shrinks by 1% an iteration.
constexpr double kProgress = 0.1;
constexpr double kPenaltyGrowth = 10;
constexpr double kLargestPenalty = 1e13;

// A subproblem ends after this many steps, however long they still are.
constexpr int kMostInnerSteps = 50;

// With too small a rho the subproblem may be unbounded. It is given up once the violation is this
// many times max(1, that of its start).
constexpr double kRunaway = 100;

// Case 2 of Theorem 2: rho has grown past the first, and the violation's slope is below the second.
constexpr double kInfeasiblePenalty = 1e6;
constexpr double kInfeasibleSlope = 1e-6;

enum class Ending {
  kUsual,
  kHelpless,  // the subproblem got stuck or ran away, and another rho may help
  kFinished,  // the monitor ends the solve
};

// Step 3. A larger rho only slows the steps while h is the smaller part of the residual.
bool too_slow(const Residual& last, const Residual& next, double psi) {
  return next.rows > kProgress * std::max(last.rows, next.total) && next.total > kProgress * psi;
}

class SsqpIr final : public Method {
 public:
  explicit SsqpIr(const Environment& environment)
      : options_(environment.context.options),
        monitor_(environment.monitor),
        subproblem_(environment.model.bounds()),
        inner_(environment, subproblem_),
        residuals_(environment.model),
        outer_(make_iterate(environment.model)) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  double first_penalty(const Iterate& w, const Start& start);
  Ending solve_subproblem(Iterate& w, double tolerance);
  bool minimizes_violation(const Iterate& w);

  const Options& options_;
  Monitor& monitor_;
  Subproblem subproblem_;
  InnerIteration inner_;
  Residuals residuals_;
  Iterate outer_;  // X^k
};

// Algorithm 2.
Status SsqpIr::solve(Iterate& w, const Start& start) {
  inner_.reset(w);
  double rho = first_penalty(w, start);
  Residual last = residuals_.natural(w);
  double psi = last.total;
  for (int k = 1;; ++k) {
    subproblem_.begin(w.y, rho);
    const Ending ending = solve_subproblem(w, 1 / std::pow(k, 2));
    if (ending == Ending::kFinished) return monitor_.status();
    if (rho > kInfeasiblePenalty && minimizes_violation(w)) return Status::kInfeasible;
    if (rho == kLargestPenalty && ending == Ending::kHelpless) return Status::kStalled;

    const Residual next = residuals_.natural(w);
    if (ending == Ending::kHelpless || too_slow(last, next, psi)) {
      rho = std::min(kPenaltyGrowth * rho, kLargestPenalty);
    }
    psi = std::min(psi, next.total);
    last = next;
  }
}

// Near a solution, a 1 / rho of the order of the residual makes the convergence quadratic.
double SsqpIr::first_penalty(const Iterate& w, const Start& start) {
  const double rho = options_[kPenalty];
  if (!start.warm) return rho;
  return project(std::max(penalty_to_hold(w.y), 1 / residuals_.natural(w).total), rho,
                 kLargestPenalty);
}

// Step 2.
Ending SsqpIr::solve_subproblem(Iterate& w, double tolerance) {
  outer_ = w;
  const double cap = kRunaway * std::max(1.0, residuals_.violation(w));
  Outcome outcome = Outcome::kContinue;
  for (int j = 0; j < kMostInnerSteps && outcome == Outcome::kContinue; ++j) {
    Progress progress{.delta = 1 / subproblem_.rho()};
    outcome = inner_.step(w, tolerance, progress);
    if (residuals_.violation(w) > cap) {
      w = outer_;
      inner_.reset(w);
      outcome = Outcome::kStuck;
      progress.note = "back";
    }
    if (monitor_.finished(w, progress)) return Ending::kFinished;
  }
  return outcome == Outcome::kStuck ? Ending::kHelpless : Ending::kUsual;
}

bool SsqpIr::minimizes_violation(const Iterate& w) {
  return !monitor_.feasible(monitor_.current()) &&
         residuals_.violation_slope(w) <= kInfeasibleSlope;
}

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<SsqpIr>(environment);
}

}  // namespace
}  // namespace keel::ssqp_ir

namespace keel {

const MethodEntry kSsqpIr{.name = "ssqp_ir", .make = ssqp_ir::make, .options = ssqp_ir::kOptions};

}  // namespace keel
