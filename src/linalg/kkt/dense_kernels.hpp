// The inner loops of the multifrontal factorization. Large products go to the BLAS. Small ones are
// done here, since a BLAS call costs more than they do and may wake the BLAS's own threads.
#pragma once

#include "linalg/factor_control.hpp"
#include "linalg/kernel.hpp"

namespace keel {

class WorkerPool;

// The kernels work on whole groups of kGroup rows and columns, and run into the padding.
// update_trailing() overwrites up to this many entries above each diagonal one.
inline constexpr Index kStrip = 128;

// Fronts with fewer rows left than this never go to the BLAS.
inline constexpr Index kBlasRows = 192;

// What a large update may use. Its result does not depend on the pool.
struct Means {
  bool blas = false;
  WorkerPool* pool = nullptr;
  const FactorControl* control = &FactorControl::none();
};

// The pending update L W' of a symmetric matrix. L, W and the matrix are column-major with the
// same stride, a multiple of kGroup that leaves at least kGroup - 1 rows of zeros as padding.
struct Panel {
  const double* l;
  const double* w;
  std::size_t stride;
  Index columns;
};

// Sets `out` to `in` less column `column` of L W', from the group of row `first` on. Returns the
// largest magnitude below row `first`.
double update_column(const Panel& panel, Index column, Index first, const double* in, double* out);

// Sets `out` to factor * in, from the group of row `first` to `stride`.
void scale_column(double factor, Index first, std::size_t stride, const double* in, double* out);

// Copies the leading `columns` columns of the lower triangle of order `size` that starts at
// `corner`, one after another. Writes up to kGroup - 1 more entries.
void pack_triangle(const double* corner, std::size_t stride, Index size, Index columns,
                   double* out);

// Adds entry (i, j) of a packed lower triangle to entry (places[i], places[j]) of the matrix. The
// places are consecutive from i up to run_ends[i], which is not included.
void add_triangle(const double* packed, std::span<const Index> places, const Index* run_ends,
                  std::size_t stride, double* matrix);

// Subtracts L W' from the lower triangle of rows and columns [first, size).
void update_trailing(const Panel& panel, Index first, Index size, double* matrix, Means means);

double largest_magnitude(const double* v, Index count);

// Solves with L and L', for a unit lower trapezoid L with v.size() rows and `columns` columns,
// whose entries below the diagonal are packed by columns.
void forward_substitute(const double* packed, Index columns, Span v);
void back_substitute(const double* packed, Index columns, Span v);

}  // namespace keel
