#include "methods/regsqp/krylov/method.hpp"

#include <array>

#include "methods/regsqp/krylov/step.hpp"
#include "methods/regsqp/line_search.hpp"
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

// The largest residuals and multiplier, and the mean of gap * z, over all ranks.
struct State {
  double residual;
  double dual;
  double multiplier;
  double complementarity;
};

class KrylovRegSqp final : public Method {
 public:
  explicit KrylovRegSqp(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        monitor_(environment.monitor),
        newton_(model_, context_, environment.weights),
        d_(newton_.make_direction()),
        room_(d_),
        search_(newton_, monitor_, room_) {}

  Status solve(Iterate& w, const Start& start) override;

 private:
  void begin(Iterate& w, const Start& start);
  double take_step(Iterate& w);
  State state(const Iterate& w);
  double regularization(const State& at) const;
  double next_barrier(const State& at) const;
  double forcing() const;
  bool has_barrier() const { return newton_.sides() > 0; }

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  KrylovNewton newton_;
  Direction d_;
  Direction room_;
  LineSearch search_;
  double mu_ = 0;
  double delta_ = 0;
  double reach_ = 0;  // the shorter of the last step's primal and dual lengths
};

Status KrylovRegSqp::solve(Iterate& w, const Start& start) {
  begin(w, start);
  for (Jam jam;;) {
    const double alpha = take_step(w);
    if (alpha == 0) return Status::kStalled;
    const Progress progress{.step = alpha,
                            .delta = delta_,
                            .rho = newton_.rho() > 0 ? newton_.rho() : kNaN,
                            .barrier = has_barrier() ? mu_ : kNaN};
    if (monitor_.finished(w, progress)) return monitor_.status();
    if (jam.after(alpha, monitor_.feasible(monitor_.current()))) return Status::kInfeasible;
  }
}

void KrylovRegSqp::begin(Iterate& w, const Start& start) {
  const double error = std::min(monitor_.current().scaled_error, kFirstBarrier);
  mu_ = start.warm ? std::max(kFirstBarrier * kFirstBarrier * error, monitor_.least_barrier())
                   : kFirstBarrier;
  newton_.begin(w, std::min(mu_, kColdMargin), 1);
  if (start.warm) newton_.fit_bound_multipliers(w, mu_);
  context_.reducer.together([&] {
    d_.z.resize(newton_.barrier().size());
    d_.target.resize(d_.z.size());
    room_ = d_;
  });
  newton_.reset();
  search_.begin();
  reach_ = 0.5;
}

// Returns the step length, or zero if no step can be taken.
double KrylovRegSqp::take_step(Iterate& w) {
  const State at = state(w);
  delta_ = regularization(at);
  mu_ = has_barrier() ? next_barrier(at) : 0;
  newton_.stay_inside_by(std::max(mu_, monitor_.current().scaled_error));
  newton_.linearize(w, delta_);
  for (const double damping : kDampings) {
    if (!newton_.compute(mu_, damping, forcing(), d_)) break;

    // On a fine mesh some entry of the control always overshoots its bound, and would shorten the
    // step of all. So each entry first gets its own limit.
    if (model_.offers().preconditioner && d_.primal_limit < 1) {
      newton_.clip(d_, room_);
      if (search_.take_whole(w, room_, mu_)) return reach_ = 1;
    }
    if (const double alpha = search_.search(w, d_, mu_); alpha > 0) {
      reach_ = std::min(alpha, d_.dual_limit);
      return alpha;
    }
    newton_.tighten();
  }
  return 0;
}

State KrylovRegSqp::state(const Iterate& w) {
  std::array sizes{norm_inf(newton_.residual()), newton_.dual_residual(w), norm_inf(w.y)};
  context_.reducer.max(sizes);
  const Barrier& barrier = newton_.barrier();
  const double sum =
      has_barrier() ? context_.reducer.sum(barrier.size() * barrier.complementarity()) : 0;
  return {sizes[0], sizes[1], sizes[2], sum / std::max(1.0, newton_.sides())};
}

// A preconditioner is for J J' alone, whose least eigenvalues may be tiny, so delta stays far
// below.
double KrylovRegSqp::regularization(const State& at) const {
  const double growth = model_.offers().preconditioner ? kGrowth * kGrowth : kGrowth;
  return project(at.residual, 1 / (kGrowth * kGrowth), 1) / (growth * std::max(1.0, at.multiplier));
}

// A predictor would double the cost of a step, so the last step stands in for it.
double KrylovRegSqp::next_barrier(const State& at) const {
  const double now = at.complementarity;
  const double left = 1 - reach_;
  const double centring = std::max(left * left, std::min(kCentring, std::sqrt(std::sqrt(now))));
  const double braked =
      choose_barrier(now, left * now, std::max(at.residual, at.dual), newton_.rho() == 0);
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
