#include "methods/fletcher/fletcher.hpp"

#include "methods/fletcher/step_search.hpp"

namespace keel::fletcher {
namespace {

// CG's relative residual is at most the first. Delta and rho give B small eigenvalues that
// matter, which call for the second.
constexpr double kLoosestForcing = 0.1;
constexpr double kStiffForcing = 1e-3;
constexpr double kOversolving = 0.1;  // CG aims no further below the tolerance

constexpr int kSmoothings = 3;  // of delta, at one point

// vv / rw is the share of the violation that a regularized Newton step would remove.
constexpr double kInfeasibleShare = 1e-11;

// A radius that one step cuts to this share has collapsed.
constexpr double kCollapse = 1e-3;

class Fletcher final : public Method {
 public:
  explicit Fletcher(const Environment& environment)
      : context_(environment.context),
        monitor_(environment.monitor),
        penalty_(environment.model, context_),
        linear_(environment.model, context_),
        search_(environment.model, context_.reducer, penalty_, linear_),
        gradient_(environment.model.n()) {}

  Status solve(Iterate& w, const Start& /*start*/) override {
    if (!begin(w)) return Status::kStalled;

    // The linear constraints or the multipliers may have been all that was missing.
    if (monitor_.converged(monitor_.measure(w)) && monitor_.finished(w)) return monitor_.status();
    while (iterate(w)) {
      const Progress progress{.step = search_.radius(), .delta = control_.parameters().delta};
      if (monitor_.finished(w, progress)) return monitor_.status();
      if (minimizes_violation()) return Status::kInfeasible;
    }
    return Status::kStalled;
  }

 private:
  bool begin(Iterate& w) {
    const Options& options = context_.options;
    control_ = Control({options[kSigma], options[kRho], options[kDelta]});
    adaptive_ = options.choice<Updates>(kUpdates) == Updates::kAdaptive;
    largest_error_ = 0;
    penalty_.reset();
    linear_.reset(w);
    if (linear_.active() && !search_.enter_linear_constraints(w)) {
      context_.log.detail("the linear constraints cannot be entered, and are penalized");
      linear_.release();
    }
    if (!settle(w)) return false;
    control_.guess_sigma(penalty_.terms(), context_.reducer.norm2(w.g));
    search_.reset(w);
    return true;
  }

  // One iteration, or a way round its failure. False if there is none.
  bool iterate(Iterate& w) {
    try {
      if (!tune(w)) return search_.retreat(w) && settle(w);
      const double radius = search_.radius();
      const bool advanced = search_.advance(w, control_.parameters(), forcing());
      log_step();
      if ((!advanced || search_.radius() < kCollapse * radius) && control_.undo_zero_delta()) {
        context_.log.detail("the step broke down without delta: regularizing again");
        search_.reopen();
        return settle(w);
      }
      if (advanced && !search_.solves_in_doubt()) return true;
      if (!penalty_.tighten_solves()) return advanced;
      context_.log.detail("solving more accurately");
      if (!advanced) search_.reopen();
    } catch (const UndefinedProduct&) {
      if (!search_.retreat(w)) throw;
    }
    return settle(w);
  }

  // Moves the penalty to w, with enough delta for the rank of J there.
  bool settle(Iterate& w) {
    const auto move = [&] { return penalty_.move_to(w, control_.parameters().delta); };
    const bool defined = move();
    if (!adaptive_) return defined;
    return control_.regularize(defined ? &penalty_.terms() : nullptr) ? move() : defined;
  }

  // Adapts the parameters to w, and leaves the penalty differentiated there.
  bool tune(Iterate& w) {
    const Terms& terms = penalty_.terms();
    const NormalSlope& slope = penalty_.normal_slope();
    const auto differentiate = [&] { return penalty_.differentiate(control_.parameters()); };
    if (!adaptive_) {
      return differentiate() &&
             (!control_.follow_gradient(gradient_norm(w)) || (settle(w) && differentiate()));
    }

    const bool moved = control_.react(terms, search_.report()) || control_.regularize(&terms);
    if ((moved && !settle(w)) || !differentiate()) return false;
    if (control_.sharpen(terms, slope) && !(settle(w) && differentiate())) return false;
    for (int k = 0; k < kSmoothings && control_.smooth(terms, slope); ++k) {
      if (!settle(w) || !differentiate()) return false;
    }
    return !control_.steer(terms, slope) || differentiate();
  }

  // Of the penalty, within the explicit linear constraints.
  double gradient_norm(const Iterate& w) {
    copy(penalty_.gradient(), gradient_);
    linear_.project(w, gradient_);
    return context_.reducer.norm2(gradient_);
  }

  // It falls with the square root of the error, for superlinear convergence.
  double forcing() {
    const Parameters& parameters = control_.parameters();
    const double error = penalty_.terms().error(parameters);
    largest_error_ = std::max(largest_error_, error);
    const Measures& measures = monitor_.current();
    const double enough =
        kOversolving * monitor_.tolerance() / std::max(measures.error(), measures.scaled_error);
    const bool stiff = parameters.delta > 0 || parameters.rho > 0;
    return std::min(stiff ? kStiffForcing : kLoosestForcing,
                    std::max(enough, std::sqrt(error / largest_error_)));
  }

  bool minimizes_violation() const {
    const Terms& terms = penalty_.terms();
    return control_.parameters().delta > 0 && terms.vv < kInfeasibleShare * terms.rw &&
           !monitor_.feasible(monitor_.current());
  }

  void log_step() const {
    const Parameters& parameters = control_.parameters();
    context_.log.detail("sigma ", parameters.sigma, ", rho ", parameters.rho, ", bending ",
                        penalty_.normal_slope().bending, ", ", search_.newton().iterations,
                        " CG iterations, Newton step ", search_.newton().norm);
  }

  Context& context_;
  Monitor& monitor_;
  Penalty penalty_;
  LinearConstraints linear_;
  StepSearch search_;
  Control control_;
  Vector gradient_;
  bool adaptive_ = true;
  double largest_error_ = 0;
};

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<Fletcher>(environment);
}

}  // namespace
}  // namespace keel::fletcher

const keel::MethodEntry keel::kFletcher{.name = "fletcher",
                                        .make = fletcher::make,
                                        .options = fletcher::kOptions,
                                        .takes_inequalities = false,
                                        .needs_matrix = false};
