#include "linalg/rows/normal_matrix.hpp"

#include <array>
#include <new>
#include <numeric>
#include <utility>

#include "linalg/blas_memory.hpp"
#include "linalg/kernel.hpp"

namespace keel {
namespace {

// A group of at least kBlasWidth columns, in a block of at least kBlasHeight rows, goes to the BLAS
// in tiles of kTile rows by kTile columns.
constexpr Index kBlasWidth = 64;
constexpr Index kBlasHeight = 16;
constexpr Index kTile = 128;

// How many uses ahead a block's values are fetched.
constexpr Index kLookAhead = 6;

// What one block adds to the columns of one group.
struct Update {
  const Index* columns;  // of the block
  Index width;           // of the block
  Index place;           // of the group in the block
  Index size;            // of the group
  const Index* group_of;
  const Index* group_starts;
  const Index* offsets;
  const Index* column_starts;  // in the result, from the group's first column
  double* out;
};

// Adds kRows rows that begin at `a`.
template <int kRows>
[[gnu::always_inline]] inline void add_rows(const Update& u, const double* a, const double* w) {
  const std::size_t width = u.width;
  for (Index from = 0; from <= u.place;) {
    const Index group = u.group_of[u.columns[from]];
    const Index size = u.group_starts[group + 1] - u.group_starts[group];
    for (Index c = 0; c < u.size; ++c) {
      std::array<double, kRows> factors;
#pragma GCC unroll 8
      for (int i = 0; i < kRows; ++i) factors[i] = w[i] * a[i * width + u.place + c];
      double* const out = u.out + u.column_starts[c] + u.offsets[group];
      const double* const in = a + from;
      const Index count = from == u.place ? c + 1 : size;
      Index k = 0;
      for (; k + kGroup <= count; k += kGroup) {
        Lanes sum = *group_at(out + k);
#pragma GCC unroll 8
        for (int i = 0; i < kRows; ++i) sum += *group_at(in + i * width + k) * factors[i];
        *group_at(out + k) = sum;
      }
      for (; k < count; ++k) {
        double sum = out[k];
#pragma GCC unroll 8
        for (int i = 0; i < kRows; ++i) sum += in[i * width + k] * factors[i];
        out[k] = sum;
      }
    }
    from += size;
  }
}

KEEL_KERNEL void add_block(const Update& u, const double* a, const double* w, Index height) {
  for (; height >= 6; height -= 6, w += 6, a += std::ptrdiff_t{6} * u.width) add_rows<6>(u, a, w);
  if (height >= 3) {
    add_rows<3>(u, a, w);
    height -= 3;
    w += 3;
    a += std::ptrdiff_t{3} * u.width;
  }
  if (height == 2) add_rows<2>(u, a, w);
  if (height == 1) add_rows<1>(u, a, w);
}

// Adds a dense `rows` by `columns` product to the group's columns from `first` on.
void add_product(const Update& u, Index first, Index columns, Index rows, const double* product) {
  for (Index c = first; c < first + columns; ++c, product += rows) {
    for (Index from = 0; from <= u.place;) {
      const Index group = u.group_of[u.columns[from]];
      const Index size = u.group_starts[group + 1] - u.group_starts[group];
      const Index count = from == u.place ? c + 1 : size;
      axpy(1, View(product + from, count),
           Span(u.out + u.column_starts[c] + u.offsets[group], count));
      from += size;
    }
  }
}

void add_block_by_blas(const Update& u, const double* a, const double* w, Index height,
                       double* panel, double* product) {
  constexpr double kOne = 1;
  for (Index first = 0; first < u.size; first += kTile) {
    const Index columns = std::min(kTile, u.size - first);
    const Index rows = u.place + first + columns;
    std::fill_n(product, std::size_t(rows) * columns, 0.0);
    for (Index top = 0; top < height; top += kTile) {
      const Index depth = std::min(kTile, height - top);
      const double* const tile = a + std::size_t(top) * u.width;
      for (std::size_t i = 0; i < std::size_t(depth); ++i) {
        for (Index c = 0; c < columns; ++c)
          panel[i * columns + c] = w[top + i] * tile[i * u.width + u.place + first + c];
      }
      dgemm_("N", "T", &rows, &columns, &depth, &kOne, tile, &u.width, panel, &columns, &kOne,
             product, &rows);
    }
    add_product(u, first, columns, rows, product);
  }
}

}  // namespace

NormalMatrix::NormalMatrix(const RowBlocks& rows, Index widest, Pattern& upper) : rows_(rows) {
  find_groups(upper.columns, widest);
  list_uses(widest);
  find_neighbours(upper);
  upper = expand();
  offsets_.resize(groups());
  Index blas_width = 0;
  for (Index g = 0; g < groups(); ++g) {
    for (Index k = use_starts_[g]; size(g) >= kBlasWidth && k < use_starts_[g + 1]; ++k) {
      const RowBlocks::Block block = rows[uses_[k].block];
      if (block.height >= kBlasHeight) blas_width = std::max(blas_width, block.width());
    }
  }
  if (blas_width == 0 || !blas_has_room(1)) return;
  panel_.resize(std::size_t{kTile} * kTile);
  product_.resize(std::size_t{kTile} * blas_width);
}

// A group ends wherever a run of columns in some block does. A column in no block stands alone.
void NormalMatrix::find_groups(Index order, Index widest) {
  std::vector<char> begins(order + 1);
  std::vector<char> used(order);
  for (Index b = 0; b < rows_.blocks(); ++b) {
    const std::span<const Index> columns = rows_[b].columns;
    if (length(columns) > widest) continue;
    for (Index k = 0; k < length(columns); ++k) {
      used[columns[k]] = 1;
      if (k == 0 || columns[k - 1] + 1 != columns[k]) begins[columns[k]] = 1;
      if (k + 1 == length(columns) || columns[k + 1] != columns[k] + 1) begins[columns[k] + 1] = 1;
    }
  }
  group_of_.resize(order);
  for (Index j = 0; j < order; ++j) {
    if (begins[j] != 0 || used[j] == 0) group_starts_.push_back(j);
    group_of_[j] = length(group_starts_) - 1;
  }
  group_starts_.push_back(order);
}

void NormalMatrix::list_uses(Index widest) {
  const auto for_each_use = [&](auto visit) {
    for (Index b = 0; b < rows_.blocks(); ++b) {
      const std::span<const Index> columns = rows_[b].columns;
      for (Index place = 0; place < length(columns) && length(columns) <= widest;) {
        const Index group = group_of_[columns[place]];
        visit(group, Use{b, place});
        place += size(group);
      }
    }
  };
  use_starts_.assign(groups() + 1, 0);
  for_each_use([&](Index group, Use) { ++use_starts_[group + 1]; });
  std::partial_sum(use_starts_.begin(), use_starts_.end(), use_starts_.begin());
  uses_.resize(use_starts_.back());
  std::vector<Index> next = use_starts_;
  for_each_use([&](Index group, Use use) { uses_[next[group]++] = use; });
}

void NormalMatrix::find_neighbours(const Pattern& extra) {
  std::vector<Index> seen_by(groups(), -1);
  std::vector<Index>& found = neighbours_.indices;
  for (Index g = 0; g < groups(); ++g) {
    const auto meet = [&](Index column) {
      const Index other = group_of_[column];
      if (std::exchange(seen_by[other], g) != g) found.push_back(other);
      return size(other);
    };
    meet(group_starts_[g]);
    for (Index k = use_starts_[g]; k < use_starts_[g + 1]; ++k) {
      const std::span<const Index> columns = rows_[uses_[k].block].columns;
      for (Index place = 0; place < uses_[k].place;) place += meet(columns[place]);
    }
    for (Index p = extra.starts[group_starts_[g]]; p < extra.starts[group_starts_[g + 1]]; ++p)
      meet(extra.indices[p]);
    if (found.size() > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
    std::sort(found.begin() + neighbours_.starts.back(), found.end());
    neighbours_.starts.push_back(length(found));
  }
}

Pattern NormalMatrix::expand() const {
  Pattern upper;
  upper.rows = upper.columns = length(group_of_);
  upper.starts.reserve(group_of_.size() + 1);
  for (Index g = 0; g < groups(); ++g) {
    std::int64_t above = 0;
    for (Index p = neighbours_.starts[g]; p < neighbours_.starts[g + 1] - 1; ++p)
      above += size(neighbours_.indices[p]);
    for (Index c = 1; c <= size(g); ++c) {
      const std::int64_t end = upper.starts.back() + above + c;
      if (end > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
      upper.starts.push_back(static_cast<Index>(end));
    }
  }
  upper.indices.resize(upper.starts.back());
  Index* next = upper.indices.data();
  for (Index j = 0; j < upper.columns; ++j) {
    const Index g = group_of_[j];
    for (Index p = neighbours_.starts[g]; p < neighbours_.starts[g + 1]; ++p) {
      const Index other = neighbours_.indices[p];
      const Index end = std::min(group_starts_[other + 1], j + 1);
      for (Index i = group_starts_[other]; i < end; ++i) *next++ = i;
    }
  }
  return upper;
}

// One group of columns at a time, so that all writing stays in the cache.
void NormalMatrix::form(const Pattern& upper, View values, View weights, Span out) {
  for (Index g = 0; g < groups(); ++g) {
    const Index* const starts = upper.starts.data() + group_starts_[g];
    std::fill(out.begin() + starts[0], out.begin() + starts[size(g)], 0.0);
    for (Index p = neighbours_.starts[g], offset = 0; p < neighbours_.starts[g + 1]; ++p) {
      offsets_[neighbours_.indices[p]] = offset;
      offset += size(neighbours_.indices[p]);
    }
    for (Index k = use_starts_[g]; k < use_starts_[g + 1]; ++k) {
      if (k + kLookAhead < length(uses_)) {
        const RowBlocks::Block ahead = rows_[uses_[k + kLookAhead].block];
        __builtin_prefetch(ahead.columns.data());
        __builtin_prefetch(values.data() + ahead.offset);
        __builtin_prefetch(values.data() + ahead.offset + ahead.width());
      }
      const RowBlocks::Block block = rows_[uses_[k].block];
      const Update update{
          block.columns.data(), block.width(),   uses_[k].place, size(g),   group_of_.data(),
          group_starts_.data(), offsets_.data(), starts,         out.data()};
      const double* const a = values.data() + block.offset;
      const double* const w = weights.data() + block.first_row;
      if (size(g) >= kBlasWidth && block.height >= kBlasHeight && !panel_.empty()) {
        add_block_by_blas(update, a, w, block.height, panel_.data(), product_.data());
      } else {
        add_block(update, a, w, block.height);
      }
    }
  }
}

}  // namespace keel
