// The corrected semi-normal equations (Bjorck and Paige 1994): with [J'; delta I] E = Q R, solve
// E R'R E' q = J w - z and refine once. Q is never applied.
#include <SuiteSparseQR.hpp>
#include <new>

#include "linalg/augmented/direct.hpp"
#include "linalg/blas_memory.hpp"

namespace keel {
namespace {

// No row of J is regularized by less than this multiple of its largest entry. A dependent row then
// has a pivot well above the rounding errors of the factorization.
constexpr double kLeastDelta = 1e-11;

class Workspace {
 public:
  Workspace() {
    cholmod_l_start(&common_);
    common_.print = 0;
  }
  ~Workspace() { cholmod_l_finish(&common_); }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  cholmod_common* get() { return &common_; }

  // The arguments are always valid, so a call can fail only for its size.
  void require(bool succeeded) const {
    if (!succeeded || common_.status < CHOLMOD_OK) throw std::bad_alloc();
  }

 private:
  cholmod_common common_{};
};

using Factorization = SuiteSparseQR_factorization<double>;

struct Release {
  cholmod_common* common;

  void operator()(cholmod_sparse* matrix) const { cholmod_l_free_sparse(&matrix, common); }
  void operator()(cholmod_dense* matrix) const { cholmod_l_free_dense(&matrix, common); }
  void operator()(Factorization* factors) const { SuiteSparseQR_free(&factors, common); }
};

template <class Object>
using Owned = std::unique_ptr<Object, Release>;

template <class Matrix>
Span entries(const Owned<Matrix>& matrix, std::size_t count) {
  return {static_cast<double*>(matrix->x), count};
}

class QrSystem final : public AugmentedSystem {
 public:
  QrSystem(const Pattern& jacobian, std::int64_t& factorizations)
      : jacobian_(jacobian),
        factorizations_(factorizations),
        rows_(transpose(jacobian, source_)),
        work_(jacobian.columns) {
    if (jacobian.rows == 0) return;
    stacked_ = stack_pattern();
    rhs_ = own(cholmod_l_zeros(jacobian.rows, 1, CHOLMOD_REAL, workspace_.get()));
    factors_ = own(
        SuiteSparseQR_symbolic<double>(SPQR_ORDERING_COLAMD, 0, stacked_.get(), workspace_.get()));
  }

  bool prepare(View jacobian, double delta) override {
    values_ = jacobian;
    delta_ = delta;
    if (jacobian_.rows == 0) return true;
    stack_values();
    if (!blas_checked_ && !blas_has_room(1)) throw std::bad_alloc();
    blas_checked_ = true;
    ++factorizations_;
    workspace_.require(SuiteSparseQR_numeric<double>(SPQR_NO_TOL, stacked_.get(), factors_.get(),
                                                     workspace_.get()) != 0);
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
  template <class Object>
  Owned<Object> own(Object* object) {
    Owned<Object> owned(object, Release{workspace_.get()});
    workspace_.require(object != nullptr);
    return owned;
  }

  // Column i is row i of J, then delta.
  Owned<cholmod_sparse> stack_pattern() {
    const SuiteSparse_long n = jacobian_.columns;
    const SuiteSparse_long m = jacobian_.rows;
    auto stacked = own(cholmod_l_allocate_sparse(n + m, m, rows_.nonzeros() + m, 1, 1, 0,
                                                 CHOLMOD_REAL, workspace_.get()));
    auto* starts = static_cast<SuiteSparse_long*>(stacked->p);
    auto* indices = static_cast<SuiteSparse_long*>(stacked->i);
    for (Index i = 0; i < m; ++i) {
      indices = std::copy(rows_.indices.begin() + rows_.starts[i],
                          rows_.indices.begin() + rows_.starts[i + 1], indices);
      *indices++ = n + i;
      starts[i + 1] = SuiteSparse_long{rows_.starts[i + 1]} + i + 1;
    }
    fill(entries(stacked, stacked->nzmax), 1);
    return stacked;
  }

  void stack_values() {
    auto* entry = static_cast<double*>(stacked_->x);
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
    const Span residual = entries(rhs_, q.size());
    multiply(jacobian_, values_, p, residual);
    axpy(-delta_ * delta_, q, residual);
    axpy(-1, z, residual);

    const auto half = triangular_solve(SPQR_RTX_EQUALS_ETB, rhs_);
    const auto whole = triangular_solve(SPQR_RETX_EQUALS_B, half);
    const View change = entries(whole, q.size());
    axpy(1, change, q);
    multiply_transposed(jacobian_, values_, change, work_);
    axpy(-1, work_, p);
  }

  Owned<cholmod_dense> triangular_solve(int system, const Owned<cholmod_dense>& rhs) {
    return own(SuiteSparseQR_solve<double>(system, factors_.get(), rhs.get(), workspace_.get()));
  }

  const Pattern& jacobian_;
  std::int64_t& factorizations_;
  bool blas_checked_ = false;
  std::vector<Index> source_;
  Pattern rows_;  // of J'
  View values_;
  double delta_ = 0;
  Vector work_;
  Workspace workspace_;
  Owned<cholmod_sparse> stacked_;
  Owned<cholmod_dense> rhs_;
  Owned<Factorization> factors_;
};

}  // namespace

std::unique_ptr<AugmentedSystem> make_qr_system(const Pattern& jacobian,
                                                std::int64_t& factorizations) {
  return std::make_unique<QrSystem>(jacobian, factorizations);
}

}  // namespace keel
