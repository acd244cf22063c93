#include <numeric>

#include "linalg/blas_memory.hpp"
#include "linalg/qr.hpp"
#include "linalg/suitesparse/spqr_session.hpp"

namespace keel {

std::optional<RankRevealingQr> rank_revealing_qr(const Pattern& pattern, View values,
                                                 double tolerance, double most_flops) {
  const Index columns = pattern.columns;
  RankRevealingQr qr{{0, columns, std::vector<Index>(columns + 1), {}}, {}, {}};
  qr.order.resize(columns);
  std::iota(qr.order.begin(), qr.order.end(), 0);
  if (pattern.nonzeros() == 0) return qr;

  SpqrSession session;
  const auto matrix = session.ones(pattern);
  copy(values, SpqrSession::entries(matrix, values.size()));
  if (most_flops < kInfinity) {
    session.analyse(*matrix);
    if (session.common()->SPQR_flopcount_bound > most_flops) return std::nullopt;
  }
  require_blas_room();

  cholmod_sparse* factor = nullptr;
  SuiteSparse_long* order = nullptr;  // stays null for the identity
  const SuiteSparse_long rank =
      SuiteSparseQR<double>(SPQR_ORDERING_COLAMD, tolerance, SuiteSparse_long{0}, matrix.get(),
                            &factor, &order, session.common());
  if (order != nullptr) std::copy_n(order, columns, qr.order.begin());
  cholmod_l_free(columns, sizeof *order, order, session.common());
  const auto r = session.own(factor);
  session.require(rank >= 0 && (r->sorted != 0 || cholmod_l_sort(r.get(), session.common()) != 0));

  const auto* starts = static_cast<const SuiteSparse_long*>(r->p);
  const auto* rows = static_cast<const SuiteSparse_long*>(r->i);
  session.require(starts[columns] <= std::numeric_limits<Index>::max());
  const View entries = SpqrSession::entries(r, starts[columns]);
  qr.pattern.rows = static_cast<Index>(rank);
  qr.pattern.starts.assign(starts, starts + columns + 1);
  qr.pattern.indices.assign(rows, rows + starts[columns]);
  qr.values.assign(entries.begin(), entries.end());
  return qr;
}

}  // namespace keel
