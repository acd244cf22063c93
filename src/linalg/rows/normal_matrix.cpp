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

// What one block adds to the columns of one group.
struct Update {
  Index width;                        // of the block
  Index place;                        // of the group in the block
  Index size;                         // of the group
  const NormalMatrix::Piece* pieces;  // one for each group of the block up to this one
  const Index* column_starts;         // in the result, from the group's first column
  double* out;
};

// out += the sum of factors[i] times row i of `in`, on `count` entries.
template <int kRows>
[[gnu::always_inline]] inline void add_run(const double* __restrict in, std::size_t width,
                                           const double* factors, Index count,
                                           double* __restrict out) {
  Index k = 0;
#pragma GCC unroll 2
  for (; k + kGroup <= count; k += kGroup) {
    Lanes sum = *group_at(out + k);
#pragma GCC unroll 8
    for (int i = 0; i < kRows; ++i) sum += *group_at(in + i * width + k) * factors[i];
    *group_at(out + k) = sum;
  }
#pragma GCC unroll 3
  for (; k < count; ++k) {
    double sum = out[k];
#pragma GCC unroll 8
    for (int i = 0; i < kRows; ++i) sum += in[i * width + k] * factors[i];
    out[k] = sum;
  }
}

// The piece that begins at column `from` of the block. Its size is kSize, unless that is 0.
template <int kRows, Index kSize>
[[gnu::always_inline]] inline void add_piece(const Update& u, NormalMatrix::Piece piece, Index from,
                                             const double* a, const double* w) {
  const std::size_t width = u.width;
  const Index size = kSize > 0 ? kSize : piece.size;
  const auto add_column = [&](Index c, Index count) __attribute__((always_inline)) {
    std::array<double, kRows> factors;
#pragma GCC unroll 8
    for (int i = 0; i < kRows; ++i) factors[i] = w[i] * a[i * width + u.place + c];
    add_run<kRows>(a + from, width, factors.data(), count,
                   u.out + u.column_starts[c] + piece.offset);
  };
  if (from < u.place) {
    for (Index c = 0; c < u.size; ++c) add_column(c, size);
  } else if constexpr (kSize > 0) {
#pragma GCC unroll 9
    for (Index c = 0; c < kSize; ++c) add_column(c, c + 1);
  } else {
    for (Index c = 0; c < size; ++c) add_column(c, c + 1);
  }
}

// Adds kRows rows that begin at `a`. The sizes of points, poses and cameras are unrolled.
template <int kRows>
[[gnu::always_inline]] inline void add_rows(const Update& u, const double* a, const double* w) {
  const NormalMatrix::Piece* piece = u.pieces;
  for (Index from = 0; from <= u.place; from += piece++->size) {
    if (piece->size == 3) {
      add_piece<kRows, 3>(u, *piece, from, a, w);
    } else if (piece->size == 6) {
      add_piece<kRows, 6>(u, *piece, from, a, w);
    } else if (piece->size == 9) {
      add_piece<kRows, 9>(u, *piece, from, a, w);
    } else {
      add_piece<kRows, 0>(u, *piece, from, a, w);
    }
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
    const NormalMatrix::Piece* piece = u.pieces;
    for (Index from = 0; from <= u.place; from += piece++->size) {
      const Index count = from == u.place ? c + 1 : piece->size;
      axpy(1, View(product + from, count), Span(u.out + u.column_starts[c] + piece->offset, count));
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

NormalMatrix::NormalMatrix(const RowBlocks& rows, Index widest, Pattern& upper)
    : rows_(rows), widest_(widest) {
  find_groups(upper.columns);
  find_neighbours(upper);
  upper = expand();

  // The pieces of all the blocks are kept if they take less room than A's values.
  double pieces = 0;
  Index blas_width = 0;
  for (Index b = 0; b < rows.blocks(); ++b) {
    double seen = 0;
    for_each_group(rows[b], [&](Index g, Index) {
      pieces += ++seen;
      if (size(g) >= kBlasWidth && rows[b].height >= kBlasHeight)
        blas_width = std::max(blas_width, rows[b].width());
    });
  }
  keeps_pieces_ = pieces <= rows.nonzeros();
  pieces_.reserve(keeps_pieces_ ? static_cast<std::size_t>(pieces) : rows.widest());
  for (Index b = 0; keeps_pieces_ && b < rows.blocks(); ++b)
    for_each_group(rows[b], [&](Index g, Index place) { add_pieces(rows[b], g, place); });
  if (blas_width == 0 || !blas_has_room(1)) return;
  panel_.resize(std::size_t{kTile} * kTile);
  product_.resize(std::size_t{kTile} * blas_width);
}

// Calls visit(group, its place among the block's columns), unless the block is left out.
template <class Visit>
void NormalMatrix::for_each_group(const RowBlocks::Block& block, Visit visit) const {
  for (Index place = 0; place < block.width() && block.width() <= widest_;) {
    const Index group = group_of_[block.columns[place]];
    visit(group, place);
    place += size(group);
  }
}

void NormalMatrix::add_pieces(const RowBlocks::Block& block, Index group, Index place) {
  const Index* const all = neighbours_.indices.data();
  const Index* found = all + neighbours_.starts[group];
  const Index* const end = all + neighbours_.starts[group + 1];
  for (Index from = 0; from < place; from += pieces_.back().size) {
    const Index other = group_of_[block.columns[from]];
    if (*found != other) found = std::lower_bound(found, end, other);
    pieces_.push_back({offsets_[found++ - all], size(other)});
  }
  pieces_.push_back({offsets_[end - 1 - all], size(group)});
}

// A group ends wherever a run of columns in some block does. A column in no block stands alone.
void NormalMatrix::find_groups(Index order) {
  std::vector<char> begins(order + 1);
  std::vector<char> used(order);
  for (Index b = 0; b < rows_.blocks(); ++b) {
    const std::span<const Index> columns = rows_[b].columns;
    if (length(columns) > widest_) continue;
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

void NormalMatrix::find_neighbours(const Pattern& extra) {
  // For each group: the blocks that have another one before it, and its place in those.
  const auto for_each_use = [&](auto visit) {
    for (Index b = 0; b < rows_.blocks(); ++b) {
      for_each_group(rows_[b], [&](Index group, Index place) {
        if (place > 0) visit(group, std::pair(b, place));
      });
    }
  };
  std::vector<Index> ends(groups() + 1);
  for_each_use([&](Index group, auto) { ++ends[group + 1]; });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::pair<Index, Index>> uses(ends.back());
  for_each_use([&](Index group, auto use) { uses[ends[group]++] = use; });

  std::vector<Index> seen_by(groups(), -1);
  std::vector<Index>& found = neighbours_.indices;
  for (Index g = 0; g < groups(); ++g) {
    const auto meet = [&](Index column) {
      const Index other = group_of_[column];
      if (std::exchange(seen_by[other], g) != g) found.push_back(other);
      return size(other);
    };
    meet(group_starts_[g]);
    for (Index k = g == 0 ? 0 : ends[g - 1]; k < ends[g]; ++k) {
      const std::span<const Index> columns = rows_[uses[k].first].columns;
      for (Index place = 0; place < uses[k].second;) place += meet(columns[place]);
    }
    for (Index p = extra.starts[group_starts_[g]]; p < extra.starts[group_starts_[g + 1]]; ++p)
      meet(extra.indices[p]);
    if (found.size() > std::numeric_limits<Index>::max() / 2) throw std::bad_alloc();
    std::sort(found.begin() + neighbours_.starts.back(), found.end());
    for (Index p = neighbours_.starts.back(), offset = 0; p < length(found);
         offset += size(found[p++]))
      offsets_.push_back(offset);
    neighbours_.starts.push_back(length(found));
  }
}

Pattern NormalMatrix::expand() const {
  Pattern upper;
  upper.rows = upper.columns = length(group_of_);
  upper.starts.reserve(group_of_.size() + 1);
  for (Index g = 0; g < groups(); ++g) {
    const std::int64_t above = offsets_[neighbours_.starts[g + 1] - 1];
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

void NormalMatrix::form(const Pattern& upper, View values, View weights, Span out) {
  fill(out, 0);
  const Piece* pieces = pieces_.data();
  for (Index b = 0; b < rows_.blocks(); ++b) {
    const RowBlocks::Block block = rows_[b];
    const double* const a = values.data() + block.offset;
    const double* const w = weights.data() + block.first_row;
    Index seen = 0;
    for_each_group(block, [&](Index g, Index place) {
      if (!keeps_pieces_) {
        pieces_.clear();
        add_pieces(block, g, place);
        pieces = pieces_.data();
      }
      const Update update{block.width(), place, size(g), pieces, &upper.starts[group_starts_[g]],
                          out.data()};
      pieces += ++seen;
      if (size(g) >= kBlasWidth && block.height >= kBlasHeight && !panel_.empty()) {
        add_block_by_blas(update, a, w, block.height, panel_.data(), product_.data());
      } else {
        add_block(update, a, w, block.height);
      }
    });
  }
}

}  // namespace keel
