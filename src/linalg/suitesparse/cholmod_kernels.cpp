#include "linalg/suitesparse/cholmod_kernels.hpp"

#include <array>

#include "linalg/blas_memory.hpp"

// Null unless CHOLMOD was built with OpenMP.
extern "C" {
[[gnu::weak]] int omp_get_max_active_levels();
[[gnu::weak]] void omp_set_max_active_levels(int levels);
}

namespace keel {
namespace {

// CHOLMOD's work between two looks at the clock.
constexpr double kFlopsPerCheck = 1e6;

// Added to the diagonal, so that rounding does not make a semidefinite matrix fail.
constexpr double kCholeskyShift = 10 * kNoise;

// The supernodal code starts four OpenMP threads, whatever the environment says. While this object
// lives, the calling thread's parallel regions run on that thread alone.
class WithoutOpenMp {
 public:
  WithoutOpenMp() {
    if (!linked()) return;
    levels_ = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
  }
  ~WithoutOpenMp() {
    if (linked()) omp_set_max_active_levels(levels_);
  }
  WithoutOpenMp(const WithoutOpenMp&) = delete;
  WithoutOpenMp& operator=(const WithoutOpenMp&) = delete;

 private:
  static bool linked() {
    return omp_get_max_active_levels != nullptr && omp_set_max_active_levels != nullptr;
  }

  int levels_ = 0;
};

}  // namespace

CholmodLdl::CholmodLdl(const ScaledKkt& matrix, FactorControl& control)
    : matrix_(matrix),
      control_(control),
      upper_(matrix, MatrixCopy::Part::kUpper),
      values_(upper_.pattern().nonzeros()),
      factor_(cholmod_view(upper_.pattern(), Triangle::kUpper), CholmodFactor::Kind::kSimplicial),
      count_(matrix) {
  factor_.require(cholmod_change_factor(CHOLMOD_REAL, 0, 0, 0, 1, factor_.get(), factor_.common()));
}

Inertia CholmodLdl::factor(const Pivoting& pivoting) {
  control_.count(Kernel::kCholmodLdl);
  upper_.gather(pivoting.shift, values_);
  cholmod_sparse upper = cholmod_view(upper_.pattern(), Triangle::kUpper, values_);
  cholmod_factor& l = *factor_.get();
  std::array<double, 2> no_shift{};

  // Each column is emptied but for its pivot, which is its first entry.
  std::fill_n(static_cast<Index*>(l.nz), l.n, 1);
  count_.start(pivoting);
  perturbed_ = false;
  double work = 0;
  for (Index j = 0; j < matrix_.order(); ++j) {
    l.minor = l.n;  // forgets a zero pivot, which has been replaced
    factor_.require(
        cholmod_rowfac(&upper, nullptr, no_shift.data(), j, j + 1, &l, factor_.common()));
    double& pivot = static_cast<double*>(l.x)[static_cast<const Index*>(l.p)[j]];
    if (!std::isfinite(pivot)) return Inertia::kFailed;
    if (std::abs(pivot) < pivoting.threshold) {
      const double least = least_pivot(j, pivoting.threshold);
      if (std::abs(pivot) < least) {
        pivot = matrix_.is_constraint(j) ? -least : least;
        perturbed_ = true;
      }
    }
    if (count_.proves_nonconvex(j, pivot)) return Inertia::kNonconvex;
    work += factor_.common()->rowfacfl;
    if (work < kFlopsPerCheck) continue;
    work = 0;
    control_.check_interrupt();
  }
  l.minor = l.n;
  return count_.verdict();
}

// The column of L is not known yet, so that of A stands in for it.
double CholmodLdl::least_pivot(Index j, double threshold) const {
  const std::vector<Index>& starts = matrix_.lower().starts;
  const double largest = norm_inf(matrix_.values().subspan(starts[j], starts[j + 1] - starts[j]));
  return std::max(kNoise, threshold * std::min(largest, 1.0));
}

CholmodCholesky::CholmodCholesky(const ScaledKkt& matrix, FactorControl& control)
    : control_(control),
      upper_(matrix, MatrixCopy::Part::kUpper),
      values_(upper_.pattern().nonzeros()),
      factor_(cholmod_view(upper_.pattern(), Triangle::kUpper), CholmodFactor::Kind::kSupernodal) {
  factor_.require(cholmod_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, factor_.get(), factor_.common()));
  require_blas_room();
}

// The call succeeds on a matrix that is not definite, and `minor` tells.
Inertia CholmodCholesky::factor(double shift) {
  control_.count(Kernel::kCholmodCholesky);
  upper_.gather(std::max(shift, kCholeskyShift), values_);
  cholmod_sparse upper = cholmod_view(upper_.pattern(), Triangle::kUpper, values_);
  const WithoutOpenMp one_thread;
  factor_.require(cholmod_factorize(&upper, factor_.get(), factor_.common()));
  return factor_.get()->minor == factor_.get()->n ? Inertia::kCorrect : Inertia::kNonconvex;
}

}  // namespace keel
