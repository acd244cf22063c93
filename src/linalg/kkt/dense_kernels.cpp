#include "linalg/kkt/dense_kernels.hpp"

#include <array>

#include "linalg/kkt/worker_pool.hpp"

namespace keel {
namespace {

constexpr Index kBlasColumns = 8;  // narrower panels skip the BLAS

// Sets `out` to `in` less the block of L W' that starts at (row, column), unrolled so that it stays
// in registers.
template <int kGroups, int kColumns>
[[gnu::always_inline]] inline void update_tile(const Panel& panel, Index row, Index column,
                                               const double* in, double* out) {
  const std::size_t stride = panel.stride;
  Lanes sums[kColumns][kGroups];  // std::array would drop the attributes
#pragma GCC unroll 8
  for (std::size_t j = 0; j < kColumns; ++j) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kGroups; ++i) sums[j][i] = *group_at(in + j * stride + i * kGroup);
  }
  const double* l = panel.l + row;
  const double* w = panel.w + column;
  for (Index k = 0; k < panel.columns; ++k, l += stride, w += stride) {
#pragma GCC unroll 8
    for (std::size_t j = 0; j < kColumns; ++j) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kGroups; ++i) sums[j][i] -= *group_at(l + i * kGroup) * w[j];
    }
  }
#pragma GCC unroll 8
  for (std::size_t j = 0; j < kColumns; ++j) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kGroups; ++i) *group_at(out + j * stride + i * kGroup) = sums[j][i];
  }
}

// The same for one column, raising `largest` to the magnitudes of the results.
template <int kGroups>
[[gnu::always_inline]] inline void update_groups(const Panel& panel, Index row, Index column,
                                                 const double* in, double* out, Lanes& largest) {
  update_tile<kGroups, 1>(panel, row, column, in + row, out + row);
#pragma GCC unroll 8
  for (Index i = 0; i < kGroups; ++i) {
    const Lanes next = *group_at(out + row + i * kGroup);
    const Lanes size = next > -next ? next : -next;
    largest = largest > size ? largest : size;
  }
}

KEEL_KERNEL void update_by_tiles(const Panel& panel, Index first, Index size, double* matrix) {
  for (Index j = first; j < size; j += kGroup) {
    double* out = matrix + j * panel.stride;
    Index i = j;
    for (; i + 2 * kGroup < size; i += 3 * kGroup)
      update_tile<3, kGroup>(panel, i, j, out + i, out + i);
    for (; i < size; i += kGroup) update_tile<1, kGroup>(panel, i, j, out + i, out + i);
  }
}

void update_strip(const Panel& panel, Index first, Index size, double* matrix) {
  const int rows = size - first;
  const int columns = std::min(kStrip, rows);
  const int stride = static_cast<int>(panel.stride);
  const double minus_one = -1;
  const double one = 1;
  dgemm_("N", "T", &rows, &columns, &panel.columns, &minus_one, panel.l + first, &stride,
         panel.w + first, &stride, &one, matrix + first * (panel.stride + 1), &stride);
}

// Column j of a packed trapezoid, placed so that entry i is that of row i.
const double* packed_column(const double* packed, std::ptrdiff_t rows, std::ptrdiff_t j) {
  return packed + (j * (2 * rows - j - 3) / 2 - 1);
}

// A substitution reads each entry of the factor once, in an order that the processor does not
// foresee. So while it reads some columns, it asks for as many entries that come later.
class Lookahead {
 public:
  // `direction` is 1 if later columns lie at higher addresses, and -1 otherwise.
  Lookahead(const double* first, std::ptrdiff_t entries, int direction)
      : next_(first + direction * std::max(entries, kLeastDistance)) {}

  template <int kEntries>
  [[gnu::always_inline]] void advance() {
    for (int k = 0; k < kEntries; k += kLine) __builtin_prefetch(next_ + k);
    next_ += kEntries;
  }

 private:
  static constexpr int kLine = 8;  // entries in a cache line
  static constexpr std::ptrdiff_t kLeastDistance = 512;

  const double* next_;
};

template <int kColumns>
[[gnu::always_inline]] inline void forward_block(const double* packed, Index first, Span v) {
  const Index rows = length(v);
  std::array<const double*, kColumns> l{};
  std::array<double, kColumns> x{};
#pragma GCC unroll 8
  for (Index j = 0; j < kColumns; ++j) {
    l[j] = packed_column(packed, rows, first + j);
    x[j] = v[first + j];
#pragma GCC unroll 8
    for (Index k = 0; k < j; ++k) x[j] -= l[k][first + j] * x[k];
    v[first + j] = x[j];
  }
  Lookahead lookahead(l[0] + first, kColumns * std::ptrdiff_t{rows - first}, 1);
  lookahead.advance<kColumns * kGroup>();
  Index i = first + kColumns;
  for (; i + kGroup <= rows; i += kGroup) {
    lookahead.advance<kColumns * kGroup>();
    Lanes sum = *group_at(&v[i]);
#pragma GCC unroll 8
    for (Index j = 0; j < kColumns; ++j) sum -= *group_at(l[j] + i) * x[j];
    *group_at(&v[i]) = sum;
  }
  for (; i < rows; ++i) {
    double sum = v[i];
#pragma GCC unroll 8
    for (Index j = 0; j < kColumns; ++j) sum -= l[j][i] * x[j];
    v[i] = sum;
  }
}

template <int kColumns>
[[gnu::always_inline]] inline void back_block(const double* packed, Index first, Span v) {
  const Index rows = length(v);
  std::array<const double*, kColumns> l{};
#pragma GCC unroll 8
  for (Index j = 0; j < kColumns; ++j) l[j] = packed_column(packed, rows, first + j);
  Lanes sums[kColumns] = {};  // std::array would drop the attributes
  Lookahead lookahead(l[0] + first, kColumns * std::ptrdiff_t{rows - first}, -1);
  lookahead.advance<kColumns * kGroup>();
  Index i = first + kColumns;
  for (; i + kGroup <= rows; i += kGroup) {
    lookahead.advance<kColumns * kGroup>();
#pragma GCC unroll 8
    for (Index j = 0; j < kColumns; ++j) sums[j] += *group_at(l[j] + i) * *group_at(&v[i]);
  }
  std::array<double, kColumns> x{};
#pragma GCC unroll 8
  for (Index j = 0; j < kColumns; ++j) {
    x[j] = v[first + j] - ((sums[j][0] + sums[j][1]) + (sums[j][2] + sums[j][3]));
  }
  for (; i < rows; ++i) {
#pragma GCC unroll 8
    for (Index j = 0; j < kColumns; ++j) x[j] -= l[j][i] * v[i];
  }
#pragma GCC unroll 8
  for (Index j = kColumns - 1; j >= 0; --j) {
#pragma GCC unroll 8
    for (Index k = kColumns - 1; k > j; --k) x[j] -= l[j][first + k] * x[k];
    v[first + j] = x[j];
  }
}

}  // namespace

KEEL_KERNEL double update_column(const Panel& panel, Index column, Index first, const double* in,
                                 double* out) {
  const auto end = static_cast<Index>(panel.stride);
  Index i = first - first % kGroup;
  Lanes largest = {};
  update_groups<1>(panel, i, column, in, out, largest);
  const Lanes rows = {0, 1, 2, 3};
  largest = rows > double(first - i) ? largest : Lanes{};
  for (i += kGroup; i + 8 * kGroup <= end; i += 8 * kGroup)
    update_groups<8>(panel, i, column, in, out, largest);
  for (; i + 2 * kGroup <= end; i += 2 * kGroup)
    update_groups<2>(panel, i, column, in, out, largest);
  if (i < end) update_groups<1>(panel, i, column, in, out, largest);
  return std::max(std::max(largest[0], largest[1]), std::max(largest[2], largest[3]));
}

KEEL_KERNEL void scale_column(double factor, Index first, std::size_t stride, const double* in,
                              double* out) {
  for (std::size_t i = first - first % kGroup; i < stride; i += kGroup)
    *group_at(out + i) = factor * *group_at(in + i);
}

KEEL_KERNEL void pack_triangle(const double* corner, std::size_t stride, Index size, Index columns,
                               double* out) {
  for (Index count = size; count > size - columns; out += count--, corner += stride + 1) {
    for (Index i = 0; i < count; i += kGroup) *group_at(out + i) = *group_at(corner + i);
  }
}

KEEL_KERNEL void add_triangle(const double* packed, std::span<const Index> places,
                              const Index* run_ends, std::size_t stride, double* matrix) {
  const Index size = length(places);
  for (Index j = 0; j < size; packed += size - ++j) {
    double* column = matrix + places[j] * stride;
    for (Index i = j; i < size;) {
      double* out = column + places[i] - i;
      const Index end = run_ends[i];
      for (; i + kGroup <= end; i += kGroup) *group_at(out + i) += *group_at(packed + i);
      for (; i < end; ++i) out[i] += packed[i];
    }
  }
}

void update_trailing(const Panel& panel, Index first, Index size, double* matrix, Means means) {
  if (size - first >= kBlasRows) means.control->check_interrupt();
  if (!means.blas || size - first < kBlasRows || panel.columns < kBlasColumns) {
    update_by_tiles(panel, first, size, matrix);
    return;
  }
  const int strips = (size - first + kStrip - 1) / kStrip;
  const auto task = [&](int k) {
    means.control->check_interrupt();
    update_strip(panel, first + k * kStrip, size, matrix);
  };
  if (means.pool != nullptr) {
    means.pool->run(strips, task);
  } else {
    for (int k = 0; k < strips; ++k) task(k);
  }
}

KEEL_KERNEL double largest_magnitude(const double* v, Index count) {
  Lanes high = {};
  Lanes low = {};
  Index i = 0;
  for (; i + kGroup <= count; i += kGroup) {
    const Lanes next = *group_at(v + i);
    high = high > next ? high : next;
    low = low < next ? low : next;
  }
  double largest = 0;
  for (Index k = 0; k < kGroup; ++k) largest = std::max(largest, std::max(high[k], -low[k]));
  for (; i < count; ++i) largest = std::max(largest, std::abs(v[i]));
  return largest;
}

KEEL_KERNEL void forward_substitute(const double* packed, Index columns, Span v) {
  Index j = 0;
  for (; j + kGroup <= columns; j += kGroup) forward_block<kGroup>(packed, j, v);
  for (; j < columns; ++j) forward_block<1>(packed, j, v);
}

KEEL_KERNEL void back_substitute(const double* packed, Index columns, Span v) {
  Index j = columns;
  while (j % kGroup != 0) back_block<1>(packed, --j, v);
  while (j > 0) back_block<kGroup>(packed, j -= kGroup, v);
}

}  // namespace keel
