#include "linalg/augmented/direct.hpp"
#include "linalg/kkt.hpp"

namespace keel {
namespace {

constexpr double kTargetError = 1e-14;  // backward errors
constexpr double kUsableError = 1e-8;

void copy_or_zero(View from, Span to) {
  if (from.empty()) fill(to, 0);
  copy(from, to);
}

class LdlSystem final : public AugmentedSystem {
 public:
  LdlSystem(const Pattern& jacobian, std::int64_t& factorizations, int threads,
            FactorControl& control)
      : identity_(Pattern::diagonal(jacobian.columns)),
        kkt_(identity_, jacobian, factorizations, control),
        dual_diagonal_(jacobian.rows),
        rhs_(jacobian.columns + jacobian.rows),
        solution_(rhs_.size()) {
    kkt_.set_threads(threads);
  }

  bool prepare(View jacobian, double delta) override {
    fill(dual_diagonal_, delta * delta);
    const KktMatrix matrix{
        .hessian = {.shift = 1}, .jacobian = jacobian, .dual_diagonal = dual_diagonal_};
    return kkt_.factor(matrix) == Inertia::kCorrect;
  }

  bool solve(View w, View z, Span p, Span q) override {
    copy_or_zero(w, Span(rhs_).first(p.size()));
    copy_or_zero(z, Span(rhs_).last(q.size()));
    const double error = kkt_.solve(rhs_, solution_, kTargetError);
    copy(View(solution_).first(p.size()), p);
    copy(View(solution_).last(q.size()), q);
    return error <= kUsableError;
  }

 private:
  Pattern identity_;
  KktSolver kkt_;
  Vector dual_diagonal_;
  Vector rhs_;
  Vector solution_;
};

}  // namespace

std::unique_ptr<AugmentedSystem> make_ldl_system(const Pattern& jacobian,
                                                 std::int64_t& factorizations, int threads,
                                                 FactorControl& control) {
  return std::make_unique<LdlSystem>(jacobian, factorizations, threads, control);
}

}  // namespace keel
