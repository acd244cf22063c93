#include "linalg/suitesparse/sparse_qr.hpp"

#include <SuiteSparseQR.hpp>

#include "linalg/blas_memory.hpp"
#include "linalg/out_of_memory.hpp"

namespace keel {
namespace {

// SPQR takes only 64-bit indices, and so the cholmod_l_ functions.
struct Workspace {
  Workspace() {
    cholmod_l_start(&common);
    common.print = 0;
  }
  ~Workspace() { cholmod_l_finish(&common); }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  cholmod_common common{};
};

using Factors = SuiteSparseQR_factorization<double>;

struct Release {
  cholmod_common* common;

  void operator()(cholmod_sparse* matrix) const { cholmod_l_free_sparse(&matrix, common); }
  void operator()(cholmod_dense* matrix) const { cholmod_l_free_dense(&matrix, common); }
  void operator()(Factors* factors) const { SuiteSparseQR_free(&factors, common); }
};

template <class Object>
using Owned = std::unique_ptr<Object, Release>;

template <class Matrix>
Span entries(const Owned<Matrix>& matrix, std::size_t count) {
  return {static_cast<double*>(matrix->x), count};
}

}  // namespace

struct SparseQr::Objects {
  cholmod_common* common() { return &workspace.common; }

  // The arguments are always valid, so a call can fail only for its size.
  void require(bool succeeded) const {
    if (!succeeded || workspace.common.status < CHOLMOD_OK) throw std::bad_alloc();
  }

  template <class Object>
  Owned<Object> own(Object* object) {
    Owned<Object> owned(object, Release{common()});
    require(object != nullptr);
    return owned;
  }

  Owned<cholmod_dense> solve_with_r(int system, const Owned<cholmod_dense>& b) {
    return own(SuiteSparseQR_solve<double>(system, factors.get(), b.get(), common()));
  }

  Workspace workspace;
  Owned<cholmod_sparse> matrix;
  Owned<cholmod_dense> rhs;
  Owned<Factors> factors;
  std::size_t nonzeros = 0;
  double flops = 0;
  bool blas_checked = false;
};

SparseQr::SparseQr(const Pattern& pattern) : objects_(std::make_unique<Objects>()) {
  Objects& o = *objects_;
  o.nonzeros = pattern.indices.size();
  o.matrix = o.own(cholmod_l_allocate_sparse(pattern.rows, pattern.columns, o.nonzeros, 1, 1, 0,
                                             CHOLMOD_REAL, o.common()));
  std::ranges::copy(pattern.starts, static_cast<SuiteSparse_long*>(o.matrix->p));
  std::ranges::copy(pattern.indices, static_cast<SuiteSparse_long*>(o.matrix->i));
  fill(values(), 1);
  o.rhs = o.own(cholmod_l_zeros(pattern.columns, 1, CHOLMOD_REAL, o.common()));
  o.factors =
      o.own(SuiteSparseQR_symbolic<double>(SPQR_ORDERING_COLAMD, 0, o.matrix.get(), o.common()));
  o.flops = o.common()->SPQR_flopcount_bound;
}

SparseQr::~SparseQr() = default;

double SparseQr::flops() const { return objects_->flops; }

Span SparseQr::values() { return entries(objects_->matrix, objects_->nonzeros); }

void SparseQr::factor() {
  Objects& o = *objects_;
  if (!o.blas_checked) require_blas_room();
  o.blas_checked = true;
  const double bytes = sizeof(double) * static_cast<double>(o.factors->QRsym->maxstack);
  needing({"SPQR's factor", bytes, "Try factorization=builtin with fletcher_factorization=ldl."},
          [&] {
            o.require(SuiteSparseQR_numeric<double>(SPQR_NO_TOL, o.matrix.get(), o.factors.get(),
                                                    o.common()) != 0);
          });
}

void SparseQr::solve(Span v) {
  Objects& o = *objects_;
  copy(v, entries(o.rhs, v.size()));
  const auto rotated =
      o.own(SuiteSparseQR_qmult<double>(SPQR_QTX, o.factors.get(), o.rhs.get(), o.common()));
  copy(entries(o.solve_with_r(SPQR_RETX_EQUALS_B, rotated), v.size()), v);
}

void SparseQr::solve_semi_normal(Span v) {
  Objects& o = *objects_;
  copy(v, entries(o.rhs, v.size()));
  const auto half = o.solve_with_r(SPQR_RTX_EQUALS_ETB, o.rhs);
  copy(entries(o.solve_with_r(SPQR_RETX_EQUALS_B, half), v.size()), v);
}

}  // namespace keel
