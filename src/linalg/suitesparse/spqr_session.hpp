// SPQR's workspace, and owners for the objects that it returns. SPQR takes only 64-bit indices, and
// so the cholmod_l_ functions.
#pragma once

#include <SuiteSparseQR.hpp>
#include <memory>

#include "linalg/sparse.hpp"

namespace keel {

class SpqrSession {
 public:
  using Factors = SuiteSparseQR_factorization<double>;

  struct Release {
    cholmod_common* common;

    void operator()(cholmod_sparse* matrix) const { cholmod_l_free_sparse(&matrix, common); }
    void operator()(cholmod_dense* matrix) const { cholmod_l_free_dense(&matrix, common); }
    void operator()(Factors* factors) const { SuiteSparseQR_free(&factors, common); }
  };

  // Must not outlive the session.
  template <class Object>
  using Owned = std::unique_ptr<Object, Release>;

  SpqrSession() {
    cholmod_l_start(&common_);
    common_.print = 0;
  }
  ~SpqrSession() { cholmod_l_finish(&common_); }
  SpqrSession(const SpqrSession&) = delete;
  SpqrSession& operator=(const SpqrSession&) = delete;

  cholmod_common* common() { return &common_; }

  // The arguments are always valid, so a call can fail only for its size.
  void require(bool succeeded) const {
    if (!succeeded || common_.status < CHOLMOD_OK) throw std::bad_alloc();
  }

  template <class Object>
  Owned<Object> own(Object* object) {
    Owned<Object> owned(object, Release{common()});
    require(object != nullptr);
    return owned;
  }

  template <class Matrix>
  static Span entries(const Owned<Matrix>& matrix, std::size_t count) {
    return {static_cast<double*>(matrix->x), count};
  }

  // A matrix of this pattern whose entries are 1.
  Owned<cholmod_sparse> ones(const Pattern& pattern) {
    const std::size_t count = pattern.indices.size();
    auto matrix = own(cholmod_l_allocate_sparse(pattern.rows, pattern.columns, count, 1, 1, 0,
                                                CHOLMOD_REAL, common()));
    std::ranges::copy(pattern.starts, static_cast<SuiteSparse_long*>(matrix->p));
    std::ranges::copy(pattern.indices, static_cast<SuiteSparse_long*>(matrix->i));
    fill(entries(matrix, count), 1);
    return matrix;
  }

  // Leaves a bound on the work of the factorization in common()->SPQR_flopcount_bound.
  Owned<Factors> analyse(cholmod_sparse& matrix) {
    return own(SuiteSparseQR_symbolic<double>(SPQR_ORDERING_COLAMD, 0, &matrix, common()));
  }

 private:
  cholmod_common common_{};
};

}  // namespace keel
