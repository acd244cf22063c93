#include "linalg/suitesparse/sparse_qr.hpp"

#include "linalg/blas_memory.hpp"
#include "linalg/out_of_memory.hpp"
#include "linalg/suitesparse/spqr_session.hpp"

namespace keel {

struct SparseQr::Objects : SpqrSession {
  Owned<cholmod_dense> solve_with_r(int system, const Owned<cholmod_dense>& b) {
    return own(SuiteSparseQR_solve<double>(system, factors.get(), b.get(), common()));
  }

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
  o.matrix = o.ones(pattern);
  o.rhs = o.own(cholmod_l_zeros(pattern.columns, 1, CHOLMOD_REAL, o.common()));
  o.factors = o.analyse(*o.matrix);
  o.flops = o.common()->SPQR_flopcount_bound;
}

SparseQr::~SparseQr() = default;

double SparseQr::flops() const { return objects_->flops; }

Span SparseQr::values() { return Objects::entries(objects_->matrix, objects_->nonzeros); }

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
  copy(v, Objects::entries(o.rhs, v.size()));
  const auto rotated =
      o.own(SuiteSparseQR_qmult<double>(SPQR_QTX, o.factors.get(), o.rhs.get(), o.common()));
  copy(Objects::entries(o.solve_with_r(SPQR_RETX_EQUALS_B, rotated), v.size()), v);
}

void SparseQr::solve_semi_normal(Span v) {
  Objects& o = *objects_;
  copy(v, Objects::entries(o.rhs, v.size()));
  const auto half = o.solve_with_r(SPQR_RTX_EQUALS_ETB, o.rhs);
  copy(Objects::entries(o.solve_with_r(SPQR_RETX_EQUALS_B, half), v.size()), v);
}

// SPQR cannot be interrupted.
std::unique_ptr<SemiNormalQr> make_semi_normal_qr(const Pattern& pattern,
                                                  const FactorControl& /*control*/) {
  return std::make_unique<SparseQr>(pattern);
}

}  // namespace keel
