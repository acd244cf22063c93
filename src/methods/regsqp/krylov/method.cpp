#include "methods/regsqp/krylov/method.hpp"

#include "methods/regsqp/krylov/search.hpp"
#include "subproblem/barrier/margin.hpp"
#include "subproblem/barrier/predictor_corrector.hpp"

namespace keel {
namespace {

// The first mu of a cold start. A warm one begins at its square times the error, if that is less.
constexpr double kFirstBarrier = 0.1;

// After a whole step, mu is this share of the complementarity, and less near a solution.
constexpr double kCentring = 0.1;

// delta lets y grow by this factor in one step, which bounds it on inconsistent rows.
constexpr double kGrowth = 1e6;

// The least shifts of the Hessian to try in turn, until the search finds a step.
constexpr double kDampings[] = {0, 1e-4, 1};

// After so many short steps in a row at infeasible points, the method asks for restoration.
constexpr int kMostShortSteps = 10;

class KrylovRegSqp final : public Method {
 public:
  explicit KrylovRegSqp(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        monitor_(environment.monitor),
        point_(model_, context_.reducer),
        step_(model_, context_, point_),
        search_(model_, context_.reducer, monitor_, point_, step_) {
    d_.v.resize(model_.n() + model_.m());
    d_.y.resize(model_.m());
  }

  Status solve(Iterate& w, const Start& start) override;

 private:
  void begin(Iterate& w, const Start& start);
  double take_step(Iterate& w);
  double regularization(const BarrierPoint::Largest& largest) const;
  double next_barrier(const BarrierPoint::Largest& largest) const;
  double forcing() const;
  bool has_barrier() const { return point_.totals().sides > 0; }

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  BarrierPoint point_;
  KrylovStep step_;
  KrylovSearch search_;
  Direction d_;
  double mu_ = 0;
  double delta_ = 0;
  double reach_ = 0;  // the shorter of the last step's primal and dual lengths
};

Status KrylovRegSqp::solve(Iterate& w, const Start& start) {
  begin(w, start);
  for (int short_steps = 0; short_steps < kMostShortSteps;) {
    const double alpha = take_step(w);
    if (alpha == 0) return Status::kStalled;
    const Progress progress{.step = alpha,
                            .delta = delta_,
                            .rho = step_.rho() > 0 ? step_.rho() : kNaN,
                            .barrier = has_barrier() ? mu_ : kNaN};
    if (monitor_.finished(w, progress)) return monitor_.status();
    const bool jammed = alpha < KrylovSearch::kShortStep && !monitor_.feasible(monitor_.current());
    short_steps = jammed ? short_steps + 1 : 0;
  }
  return Status::kInfeasible;
}

void KrylovRegSqp::begin(Iterate& w, const Start& start) {
  const double error = std::min(monitor_.current().scaled_error, kFirstBarrier);
  mu_ = start.warm ? std::max(kFirstBarrier * kFirstBarrier * error, monitor_.least_barrier())
                   : kFirstBarrier;
  point_.begin(w, std::min(mu_, kColdMargin));
  if (start.warm) point_.fit_bound_multipliers(w, mu_);
  context_.reducer.together([&] {
    d_.z.resize(point_.barrier().size());
    d_.target.resize(d_.z.size());
  });
  step_.reset();
  search_.begin();
  reach_ = 0.5;
}

// Returns the step length, or zero if no step can be taken.
double KrylovRegSqp::take_step(Iterate& w) {
  const BarrierPoint::Largest largest = point_.largest(w);
  delta_ = regularization(largest);
  mu_ = has_barrier() ? next_barrier(largest) : 0;
  step_.linearize(w, delta_, std::max(mu_, monitor_.current().scaled_error));
  for (const double damping : kDampings) {
    if (!step_.compute(mu_, damping, forcing(), d_)) break;
    if (const double alpha = search_.search(w, d_, mu_); alpha > 0) {
      reach_ = std::min(alpha, d_.dual_limit);
      return alpha;
    }
    step_.tighten();
  }
  return 0;
}

// A preconditioner is for J J' alone, whose least eigenvalues may be tiny, so delta stays far
// below.
double KrylovRegSqp::regularization(const BarrierPoint::Largest& largest) const {
  const double growth = model_.offers().preconditioner ? kGrowth * kGrowth : kGrowth;
  return project(largest.residual, 1 / (kGrowth * kGrowth), 1) /
         (growth * std::max(1.0, largest.multiplier));
}

// A predictor would double the cost of a step, so the last step stands in for it.
double KrylovRegSqp::next_barrier(const BarrierPoint::Largest& largest) const {
  const double now = point_.totals().complementarity;
  const double left = 1 - reach_;
  const double centring = std::max(left * left, std::min(kCentring, std::sqrt(std::sqrt(now))));
  const double braked =
      choose_barrier(now, left * now, std::max(largest.residual, largest.dual), step_.rho() == 0);
  return project(std::max(centring * now, braked), monitor_.least_barrier(),
                 1 / (kFirstBarrier * kFirstBarrier));
}

// It falls with the square root of the error, for superlinear convergence, but aims no lower than a
// tenth of tol. With a barrier, mu sets the pace, and an accurate step would gain nothing.
double KrylovRegSqp::forcing() const {
  if (has_barrier() && model_.offers().preconditioner) return kCentring / 3;
  const Measures& now = monitor_.current();
  return std::max(std::sqrt(now.scaled_error),
                  monitor_.tolerance() / (10 * std::max(now.error(), now.scaled_error)));
}

}  // namespace

std::unique_ptr<Method> make_krylov_regsqp(const Environment& environment) {
  return std::make_unique<KrylovRegSqp>(environment);
}

}  // namespace keel
