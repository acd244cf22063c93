// The corrected semi-normal equations (Bjorck and Paige 1994): with [J'; delta I] E = Q R, solve
// E R'R E' q = J w - z and refine once. Q is never applied.
#include "linalg/qr.hpp"

#include "linalg/augmented/direct.hpp"

namespace keel {
namespace {

// No row of J is regularized by less than this multiple of its largest entry. A dependent row then
// has a pivot well above the rounding errors of the factorization.
constexpr double kLeastDelta = 1e-11;

class QrSystem final : public AugmentedSystem {
 public:
  QrSystem(const Pattern& jacobian, std::int64_t& factorizations, FactorControl& control)
      : jacobian_(jacobian),
        factorizations_(factorizations),
        control_(control),
        rows_(transpose(jacobian, source_)),
        change_(jacobian.rows),
        work_(jacobian.columns) {
    if (jacobian.rows > 0) qr_ = make_semi_normal_qr(stacked_pattern(), control);
  }

  bool prepare(View jacobian, double delta) override {
    values_ = jacobian;
    delta_ = delta;
    if (!qr_) return true;
    stack_values();
    ++factorizations_;
    control_.count(qr_->kernel());
    qr_->factor();
    return true;
  }

  bool solve(View w, View z, Span p, Span q) override {
    fill(p, 0);
    copy(w, p);
    fill(q, 0);
    if (q.empty()) return true;
    correct(z, p, q);
    correct(z, p, q);
    if (all_finite(p) && all_finite(q)) return true;
    fill(p, 0);
    fill(q, 0);
    return false;
  }

 private:
  // Column i is row i of J, then delta.
  Pattern stacked_pattern() const {
    Pattern stacked{jacobian_.columns + jacobian_.rows, jacobian_.rows, {0}, {}};
    for (Index i = 0; i < jacobian_.rows; ++i) {
      stacked.indices.insert(stacked.indices.end(), rows_.indices.begin() + rows_.starts[i],
                             rows_.indices.begin() + rows_.starts[i + 1]);
      stacked.indices.push_back(jacobian_.columns + i);
      stacked.starts.push_back(stacked.nonzeros());
    }
    return stacked;
  }

  void stack_values() {
    double* entry = qr_->values().data();
    for (Index i = 0; i < jacobian_.rows; ++i) {
      double largest = 0;
      for (Index k = rows_.starts[i]; k < rows_.starts[i + 1]; ++k) {
        largest = std::max(largest, std::abs(*entry++ = values_[source_[k]]));
      }
      *entry++ = std::max(delta_, kLeastDelta * (largest > 0 ? largest : 1));
    }
  }

  // Removes the residual of the second block row, and keeps the first satisfied.
  void correct(View z, Span p, Span q) {
    multiply(jacobian_, values_, p, change_);
    axpy(-delta_ * delta_, q, change_);
    axpy(-1, z, change_);
    qr_->solve_semi_normal(change_);
    axpy(1, change_, q);
    multiply_transposed(jacobian_, values_, change_, work_);
    axpy(-1, work_, p);
  }

  const Pattern& jacobian_;
  std::int64_t& factorizations_;
  FactorControl& control_;
  std::vector<Index> source_;
  Pattern rows_;  // of J'
  View values_;
  double delta_ = 0;
  Vector change_;
  Vector work_;
  std::unique_ptr<SemiNormalQr> qr_;  // null if there are no rows
};

}  // namespace

std::unique_ptr<AugmentedSystem> make_qr_system(const Pattern& jacobian,
                                                std::int64_t& factorizations,
                                                FactorControl& control) {
  return std::make_unique<QrSystem>(jacobian, factorizations, control);
}

}  // namespace keel
