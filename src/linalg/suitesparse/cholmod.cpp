#include "linalg/suitesparse/cholmod.hpp"

#include <new>

namespace keel {

cholmod_sparse cholmod_view(const Pattern& pattern, Triangle triangle, View values) {
  // CHOLMOD refuses a null array even when it is empty, and only reads these.
  const Index* indices = pattern.indices.empty() ? pattern.starts.data() : pattern.indices.data();
  cholmod_sparse view{};
  view.nrow = view.ncol = pattern.columns;
  view.nzmax = pattern.indices.size();
  view.p = const_cast<Index*>(pattern.starts.data());
  view.i = const_cast<Index*>(indices);
  view.x = const_cast<double*>(values.data());
  view.stype = static_cast<int>(triangle);
  view.itype = CHOLMOD_INT;
  view.xtype = values.empty() ? CHOLMOD_PATTERN : CHOLMOD_REAL;
  view.sorted = view.packed = 1;
  return view;
}

// Left to itself, CHOLMOD prints, may call METIS, and picks the kind of factor.
CholmodFactor::CholmodFactor(cholmod_sparse pattern, Kind kind) {
  cholmod_start(&common_);
  common_.print = 0;
  common_.useGPU = 0;
  common_.nmethods = 1;
  common_.method[0].ordering = CHOLMOD_NATURAL;
  common_.postorder = kind == Kind::kSupernodal ? 1 : 0;
  common_.supernodal = kind == Kind::kSimplicial ? CHOLMOD_SIMPLICIAL : CHOLMOD_SUPERNODAL;
  common_.grow2 = 0;  // no room for updates of the factor
  common_.quick_return_if_not_posdef = 1;
  factor_ = cholmod_analyze(&pattern, &common_);
  if (factor_ == nullptr || common_.status < CHOLMOD_OK ||
      (kind == Kind::kSupernodal && factor_->is_super == 0)) {
    release();
    throw std::bad_alloc();
  }
}

CholmodFactor::~CholmodFactor() { release(); }

void CholmodFactor::release() {
  for (cholmod_dense** dense : {&solution_, &permuted_, &gathered_}) {
    cholmod_free_dense(dense, &common_);
  }
  cholmod_free_factor(&factor_, &common_);
  cholmod_finish(&common_);
}

void CholmodFactor::require(int succeeded) const {
  if (succeeded == 0 || common_.status < CHOLMOD_OK) throw std::bad_alloc();
}

void CholmodFactor::reserve(cholmod_dense*& dense, std::size_t rows, std::size_t columns) {
  if (dense == nullptr) dense = cholmod_allocate_dense(rows, columns, rows, CHOLMOD_REAL, &common_);
  if (dense == nullptr) throw std::bad_alloc();
}

void CholmodFactor::solve(Span v) {
  if (v.empty()) return;
  // cholmod_solve2 would allocate these itself, but can overlook a failure.
  const bool supernodal = factor_->is_super != 0;
  reserve(solution_, v.size(), 1);
  if (supernodal) {
    reserve(permuted_, v.size(), 1);
    reserve(gathered_, 1, factor_->maxesize);
  }
  cholmod_dense rhs{};
  rhs.nrow = rhs.nzmax = rhs.d = v.size();
  rhs.ncol = 1;
  rhs.x = v.data();
  rhs.xtype = CHOLMOD_REAL;
  const int system = supernodal ? CHOLMOD_A : CHOLMOD_LDLt;  // with or without Perm
  require(cholmod_solve2(system, factor_, &rhs, nullptr, &solution_, nullptr, &permuted_,
                         &gathered_, &common_));
  copy(View(static_cast<const double*>(solution_->x), v.size()), v);
}

}  // namespace keel
