// The inertia comes from CHOLMOD, unless the form of A settles it. Where CHOLMOD's factor, which
// has no pivoting, gives a poor solution, SPQR takes over the solves.
#include "linalg/kkt/chain.hpp"

#include <optional>

#include "linalg/suitesparse/cholmod_kernels.hpp"
#include "linalg/suitesparse/spqr_kernels.hpp"

namespace keel {
namespace {

// L D L' is tried with each of these until its pivots settle the inertia. A larger shift makes the
// matrix more strongly quasi-definite, and so bounds the growth (Gill, Saunders and Shinnerl 1996).
constexpr std::array<Pivoting, 3> kLdlTries{{
    {.threshold = kLeastThreshold, .delays = false, .shift = 0},
    {.threshold = 1e-8, .delays = false, .shift = 1e-8},
    {.threshold = 1e-6, .delays = false, .shift = 1e-6},
}};

// One dense row of the matrix fills R. QR is used only if its flops are at most the first number,
// or at most the second times those of L D L'.
constexpr double kCheapQr = 1e9;
constexpr double kMostQrRatio = 200;

class SuiteSparseChain final : public FactorChain {
 public:
  explicit SuiteSparseChain(const ChainSetting& setting) : setting_(setting) {}

  Inertia factor(bool least_squares) override {
    shift_ = 0;
    const Index m = setting_.matrix.constraints();
    if (least_squares && m > 0 && affordable(least_squares_)) {
      factor_by_qr(Kernel::kSpqrLeastSquares);
      return Inertia::kCorrect;
    }
    if (m == 0 && !setting_.has_short_columns()) {
      begin(Kernel::kCholmodCholesky);
      return analysed(cholesky_).factor(0);
    }
    Inertia inertia = Inertia::kFailed;
    for (std::size_t k = 0; inertia == Inertia::kFailed && k < kLdlTries.size(); ++k) {
      inertia = factor_by_ldl(k);
      const bool suspect = k == 0 && inertia == Inertia::kNonconvex && ldl_->perturbed();
      if (suspect && setting_.matrix.order() <= kSmallOrder) inertia = Inertia::kFailed;
    }
    return inertia;
  }

  void solve(Span v) override {
    switch (kernel_) {
      case Kernel::kCholmodCholesky:
        return cholesky_->solve(v);
      case Kernel::kSpqrLeastSquares:
        return least_squares_->solve(v);
      case Kernel::kSpqrSquare:
        return square_->solve(v);
      default:
        return ldl_->solve(v);
    }
  }

  double shift() const override { return shift_; }
  bool stable() const override { return kernel_ != Kernel::kCholmodLdl; }

  // A is singular if a stable factor does badly, or if the error is that of rounding a huge
  // solution.
  bool move_on(const BackwardError& error) override {
    if (shift_ > 0) return false;
    const bool singular = stable() || error.meets(0);
    const bool by_rows = kernel_ == Kernel::kSpqrLeastSquares;
    if (by_rows || (kernel_ != Kernel::kCholmodCholesky && affordable(square_))) {
      shift_ = singular ? kSingularShift : 0;
      factor_by_qr(by_rows ? kernel_ : Kernel::kSpqrSquare);
      return true;
    }
    return shift_cholmod();
  }

 private:
  template <class Factor>
  Factor& analysed(std::optional<Factor>& factor) {
    if (!factor) factor.emplace(setting_.matrix, setting_.control);
    return *factor;
  }

  template <class Factor>
  bool affordable(std::optional<Factor>& qr) {
    return analysed(qr).flops() <= std::max(kCheapQr, kMostQrRatio * setting_.flops);
  }

  void begin(Kernel kernel) {
    kernel_ = kernel;
    ++setting_.factorizations;
  }

  Inertia factor_by_ldl(std::size_t k) {
    begin(Kernel::kCholmodLdl);
    ldl_try_ = k;
    return analysed(ldl_).factor(kLdlTries[k]);
  }

  // Even with no shift asked for, a dependent row gets a pivot above the rounding errors.
  void factor_by_qr(Kernel kernel) {
    begin(kernel);
    const double shift = std::max(shift_, kNoise);
    if (kernel == Kernel::kSpqrSquare) {
      square_->factor(shift);
    } else {
      least_squares_->factor(shift);
    }
  }

  // Without QR, what is left is to solve with a shifted matrix, whose factor is accurate.
  bool shift_cholmod() {
    if (kernel_ == Kernel::kCholmodCholesky) {
      begin(kernel_);
      shift_ = kSingularShift;
      return cholesky_->factor(shift_) == Inertia::kCorrect;
    }
    if (ldl_try_ == 0 && factor_by_ldl(1) != Inertia::kCorrect) {
      factor_by_ldl(0);
      return false;
    }
    shift_ = kLdlTries[ldl_try_].shift;
    return true;
  }

  ChainSetting setting_;
  std::optional<CholmodLdl> ldl_;
  std::optional<CholmodCholesky> cholesky_;
  std::optional<SpqrLeastSquares> least_squares_;
  std::optional<SpqrSquare> square_;
  Kernel kernel_ = Kernel::kCholmodLdl;
  std::size_t ldl_try_ = 0;
  double shift_ = 0;
};

}  // namespace

bool has_gpl_libraries() { return true; }

std::unique_ptr<FactorChain> make_suitesparse_chain(const ChainSetting& setting) {
  return std::make_unique<SuiteSparseChain>(setting);
}

}  // namespace keel
