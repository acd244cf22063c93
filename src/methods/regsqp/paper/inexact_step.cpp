// With B the inverse of H and b the merit function's gradient, the system is shifted to (19), and
// LSMR solves it as the least-squares problem (20):
//
//     minimize |b - J'q|^2 in the norm of B  +  delta |q|^2.
//
// Then dx = -B (b - J'q) and dy = c / delta - q.
#include "core/common_options.hpp"
#include "linalg/inverse_lbfgs.hpp"
#include "linalg/krylov/least_squares.hpp"
#include "methods/regsqp/paper/step.hpp"

namespace keel::regsqp_paper {
namespace {

// Section 6.
constexpr Index kPairs = 6;
constexpr double kGamma = 1e-4;  // of termination test 1
constexpr double kMu = 0.2;      // of tests 2 and 3
constexpr double kBeta2 = 0.5;

// The paper gives no accuracy for the first multipliers.
constexpr double kFitTolerance = 1e-6;

// LSMR's limit is this many times the m iterations that it would need without rounding, plus some.
constexpr std::int64_t kLimitPerRow = 4;
constexpr std::int64_t kLeastLimit = 50;

class InexactSolver final : public StepSolver, private KrylovOperator {
 public:
  explicit InexactSolver(const Environment& environment)
      : model_(environment.model),
        context_(environment.context),
        inverse_(model_.n(), context_.reducer),
        process_(model_.n(), model_.m(), context_.reducer),
        q_(model_.m()),
        end_gradient_(model_.n()),
        s_(model_.n()),
        t_(model_.n()) {}

  void reset() override {
    const Index pairs = context_.options.integer(option::kLbfgsMemory);
    context_.reducer.together([&] { inverse_.reset(pairs > 0 ? pairs : kPairs, 1); });
    limit_ = kLeastLimit + kLimitPerRow * std::llround(context_.reducer.sum(model_.m()));
  }

  // Follows reset(), so B = I.
  void estimate_multipliers(Iterate& w) override {
    x_ = w.x;
    const KrylovStop stop{.relative = kFitTolerance, .max_iterations = limit_};
    lsmr(process_, {*this, kZeta, w.g, {}}, stop, s_, w.y);
    scale(-1, w.y);
    update_lagrangian_gradient(model_, w);
  }

  bool solve(const Iterate& w, const System& system, Step& step) override {
    x_ = w.x;
    const KrylovSystem shifted{*this, system.delta, system.merit_gradient, {}};
    Lsmr lsmr(process_, shifted, q_);
    const double b_norm = lsmr.misfit();
    std::int64_t iterations = 0;
    while (!accurate(lsmr, system, b_norm) && iterations < limit_ && lsmr.step()) ++iterations;
    context_.log.detail(iterations, " LSMR iterations");
    if (!std::isfinite(lsmr.residual() + lsmr.misfit())) return false;

    copy(process_.recover(shifted, q_, step.dx), end_gradient_);
    scale(-1, step.dx);
    combine(system.y, 1 / system.delta, system.c, step.y);
    axpy(-1, q_, step.y);
    return true;
  }

  // t is the change of the Lagrangian's gradient for the new multipliers. At w that gradient is
  // linear in y, so it needs no product.
  void learn(const Iterate& w, const Iterate& next, double alpha) override {
    combine(next.x, -1, w.x, s_);
    combine(next.lagrangian_gradient, alpha - 1, w.lagrangian_gradient, t_);
    axpy(-alpha, end_gradient_, t_);
    inverse_.update_damping_step(s_, t_, end_gradient_);
  }

 private:
  static bool accurate(const Lsmr& lsmr, const System& system, double b_norm) {
    const double r_norm = lsmr.residual() / std::sqrt(system.delta);
    const double objective = lsmr.misfit() * lsmr.misfit();
    const bool test_1 = r_norm * r_norm + kGamma * b_norm * b_norm <= objective;  // (22)
    const bool test_2 =
        r_norm <= kMu * std::min(1.0, std::pow(system.delta, kBeta2)) * b_norm;  // (27), (31)
    return test_2 && (test_1 || !system.needs_descent) &&
           lsmr.residual() <= system.largest_residual;
  }

  void multiply(View v, Span out) override { model_.jacobian_product(x_, v, out); }
  void multiply_transposed(View v, Span out) override {
    model_.jacobian_transposed_product(x_, v, out);
  }
  bool weighted() const override { return true; }
  void inverse_weight(View v, Span out) override { inverse_.multiply(v, out); }

  Model& model_;
  Context& context_;
  InverseLbfgs inverse_;
  GolubKahan process_;
  View x_;
  std::int64_t limit_ = 0;
  Vector q_;
  Vector end_gradient_;  // g + J'(y_k + dy) where the last step began
  Vector s_;
  Vector t_;
};

}  // namespace

std::unique_ptr<StepSolver> make_inexact_solver(const Environment& environment) {
  return std::make_unique<InexactSolver>(environment);
}

}  // namespace keel::regsqp_paper
