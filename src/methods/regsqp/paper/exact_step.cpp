#include "methods/regsqp/paper/step.hpp"
#include "model/hessian.hpp"
#include "subproblem/curvature/shift_search.hpp"

namespace keel::regsqp_paper {
namespace {

class ExactSolver final : public StepSolver {
 public:
  explicit ExactSolver(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        kkt_(environment.kkt()),
        hessian_(model_, context_, Hessian::Need::kMatrix),
        deltas_(model_.m()),
        rhs_(model_.n() + model_.m()),
        solution_(rhs_.size()) {}

  void reset() override {
    hessian_.reset();
    shifts_ = {};
  }

  void estimate_multipliers(Iterate& w) override {
    fill(deltas_, kZeta);
    fill(rhs_, 0);
    if (factor_fit(kkt_, w, {}, deltas_))
      fit_multipliers(model_, kkt_, rhs_, solution_, kFineSolve, w);
  }

  bool solve(const Iterate& w, const System& system, Step& step) override {
    hessian_.evaluate(w.x, w.y);
    fill(deltas_, system.delta);
    if (!shifts_.factor(kkt_, context_, {hessian_.matrix(), w.jacobian, {}, deltas_}, 0)) {
      return false;
    }
    const Span top = Span(rhs_).first(model_.n());
    multiply_jacobian_transposed(model_, w, system.y, top);
    axpy(1, w.g, top);
    copy(system.c, Span(rhs_).last(model_.m()));
    scale(-1, rhs_);
    kkt_.solve(rhs_, solution_);

    copy(View(solution_).first(model_.n()), step.dx);
    combine(system.y, 1, View(solution_).last(model_.m()), step.y);
    step.rho = shifts_.rho();
    return true;
  }

  void learn(const Iterate& w, const Iterate& next, double /*alpha*/) override {
    hessian_.learn(w, next);
  }

 private:
  Model& model_;
  Context& context_;
  KktSolver& kkt_;
  Hessian hessian_;
  ShiftSearch shifts_;
  Vector deltas_;
  Vector rhs_;
  Vector solution_;
};

}  // namespace

std::unique_ptr<StepSolver> make_exact_solver(const Environment& environment) {
  return std::make_unique<ExactSolver>(environment);
}

}  // namespace keel::regsqp_paper
