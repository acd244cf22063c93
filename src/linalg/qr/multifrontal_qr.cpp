#include "linalg/qr/multifrontal_qr.hpp"

#include <colamd.h>

#include <array>
#include <new>
#include <utility>

#include "linalg/kkt/supernodes.hpp"

namespace keel {
namespace {

using Indices = std::vector<Index>;

// A reflection on a front with more entries than this is long enough to look at the clock first.
constexpr double kLongReflection = 1e5;
constexpr Index kFrontsPerCheck = 256;

Indices colamd_order(const Pattern& pattern) {
  const std::size_t room = colamd_recommended(pattern.nonzeros(), pattern.rows, pattern.columns);
  if (room == 0 || room > std::numeric_limits<Index>::max()) throw std::bad_alloc();
  Indices work(room);
  std::ranges::copy(pattern.indices, work.begin());
  Indices order = pattern.starts;
  std::array<int, COLAMD_STATS> statistics{};
  if (colamd(pattern.rows, pattern.columns, static_cast<int>(room), work.data(), order.data(),
             nullptr, statistics.data()) == 0) {
    throw std::bad_alloc();  // the pattern is valid
  }
  order.pop_back();
  return order;
}

// The transpose of the matrix with its columns in this order. `source` is as for transpose().
Pattern rows_in_order(const Pattern& pattern, const Indices& order, Indices& source) {
  Pattern ordered = pattern;
  Indices origins;
  origins.reserve(pattern.indices.size());
  for (Index k = 0; k < pattern.columns; ++k) {
    for (Index p = pattern.starts[order[k]]; p < pattern.starts[order[k] + 1]; ++p) {
      ordered.indices[origins.size()] = pattern.indices[p];
      origins.push_back(p);
    }
    ordered.starts[k + 1] = length(origins);
  }
  Pattern rows = transpose(ordered, source);
  for (Index& p : source) p = origins[p];
  return rows;
}

// R has the pattern of the Cholesky factor of A'A. A sparser matrix has that factor too: the one
// that joins the first column of each row to its others.
Pattern star_pattern(const Pattern& rows) {
  Indices firsts, others, slots;
  for (Index i = 0; i < rows.columns; ++i) {
    for (Index p = rows.starts[i] + 1; p < rows.starts[i + 1]; ++p) {
      firsts.push_back(rows.indices[rows.starts[i]]);
      others.push_back(rows.indices[p]);
    }
  }
  return Pattern::from_triplets(rows.rows, rows.rows, others, firsts, slots);
}

Pattern rows_by_first_column(const Pattern& rows) {
  Indices listed, firsts, slots;
  for (Index i = 0; i < rows.columns; ++i) {
    if (rows.starts[i] == rows.starts[i + 1]) continue;
    listed.push_back(i);
    firsts.push_back(rows.indices[rows.starts[i]]);
  }
  return Pattern::from_triplets(rows.columns, rows.rows, listed, firsts, slots);
}

}  // namespace

MultifrontalQr::MultifrontalQr(const Pattern& pattern, const FactorControl& control)
    : control_(control), places_(pattern.columns), work_(pattern.columns) {
  const Indices sparse_order = colamd_order(pattern);
  Supernodes supernodes =
      find_supernodes(star_pattern(rows_in_order(pattern, sparse_order, source_)));
  tree_ = std::move(supernodes.tree);
  order_ = std::move(supernodes.order);
  for (Index& column : order_) column = sparse_order[column];
  rows_ = rows_in_order(pattern, order_, source_);
  starting_ = rows_by_first_column(rows_);
}

// For each column of the front, the rows of A that begin there.
Indices MultifrontalQr::count_own_rows(const Node& node) const {
  Indices begun(node.size);
  const Index first = tree_.rows[node.first_row];
  for (Index k = 0; k < node.pivots; ++k) {
    begun[k] = starting_.starts[first + k + 1] - starting_.starts[first + k];
  }
  return begun;
}

// Follows factor() with counts in place of values.
double MultifrontalQr::flops() const {
  double flops = 0;
  std::vector<Indices> left(tree_.nodes.size());  // the first column of each row left by a front
  Indices places(order_.size());
  for (Index s = 0; s < length(tree_.nodes); ++s) {
    const Node& node = tree_.nodes[s];
    const std::span<const Index> columns = tree_.rows_of(node);
    for (Index k = 0; k < node.size; ++k) places[columns[k]] = k;
    Indices begun = count_own_rows(node);
    for (Index c = node.last_child; c >= 0; c = tree_.nodes[c].previous_sibling) {
      for (const Index first : std::exchange(left[c], Indices())) ++begun[places[first]];
    }
    for (Index k = 0, open = 0; k < node.size; ++k) {
      open += begun[k];
      if (open == 0) continue;
      flops += 4.0 * open-- * (node.size - k);
      if (k >= node.pivots) left[s].push_back(columns[k]);
    }
  }
  return flops;
}

double MultifrontalQr::nonzeros() const {
  double count = 0;
  for (const Node& node : tree_.nodes) count += node.pivots * (node.size - (node.pivots - 1) / 2.0);
  return count;
}

void MultifrontalQr::factor(View values, double tolerance) {
  row_starts_.assign(order_.size(), -1);
  r_.clear();
  std::vector<Remainder> remainders(tree_.nodes.size());
  for (Index s = 0; s < length(tree_.nodes); ++s) {
    if (s % kFrontsPerCheck == 0) control_.check_interrupt();
    assemble(tree_.nodes[s], values, remainders);
    remainders[s] = eliminate(tree_.nodes[s], tolerance);
  }
}

void MultifrontalQr::assemble(const Node& node, View values, std::vector<Remainder>& remainders) {
  const std::span<const Index> columns = tree_.rows_of(node);
  for (Index k = 0; k < node.size; ++k) places_[columns[k]] = k;
  Indices begun = count_own_rows(node);
  for (Index c = node.last_child; c >= 0; c = tree_.nodes[c].previous_sibling) {
    for (const Index k : remainders[c].firsts) ++begun[places_[tree_.rows_of(tree_.nodes[c])[k]]];
  }
  front_.reset(begun);

  const Index first = columns[0];
  for (Index q = starting_.starts[first]; q < starting_.starts[first + node.pivots]; ++q) {
    const Index i = starting_.indices[q];
    const Index row = front_.take_row(places_[rows_.indices[rows_.starts[i]]]);
    for (Index p = rows_.starts[i]; p < rows_.starts[i + 1]; ++p) {
      front_.at(row, places_[rows_.indices[p]]) = values[source_[p]];
    }
  }
  for (Index c = node.last_child; c >= 0; c = tree_.nodes[c].previous_sibling) {
    const Remainder remainder = std::move(remainders[c]);
    const std::span<const Index> theirs = tree_.rows_of(tree_.nodes[c]);
    const double* value = remainder.values.data();
    for (const Index k : remainder.firsts) {
      const Index row = front_.take_row(places_[theirs[k]]);
      for (const Index j : theirs.subspan(k)) front_.at(row, places_[j]) = *value++;
    }
  }
}

// The columns beyond the pivots are reduced too, so that fewer rows than columns are left.
MultifrontalQr::Remainder MultifrontalQr::eliminate(const Node& node, double tolerance) {
  Remainder remainder;
  for (Index k = 0; k < node.size; ++k) {
    if (1.0 * node.size * node.size > kLongReflection) control_.check_interrupt();
    const bool is_pivot = k < node.pivots;
    const Index row = front_.reduce(k, is_pivot ? tolerance : 0);
    if (row < 0) continue;
    if (is_pivot) {
      row_starts_[tree_.rows[node.first_row + k]] = std::ssize(r_);
    } else {
      remainder.firsts.push_back(k);
    }
    Vector& out = is_pivot ? r_ : remainder.values;
    for (Index j = k; j < node.size; ++j) out.push_back(front_.at(row, j));
  }
  return remainder;
}

template <class Visit>
void MultifrontalQr::visit_row(const Node& node, Index pivot, Visit visit) const {
  const std::span<const Index> columns = tree_.rows_of(node).subspan(pivot);
  const std::int64_t start = row_starts_[columns[0]];
  if (start >= 0) visit(columns, View(r_).subspan(start, columns.size()));
}

template <class Visit>
void MultifrontalQr::for_each_row(Visit visit) const {
  for (const Node& node : tree_.nodes) {
    for (Index k = 0; k < node.pivots; ++k) visit_row(node, k, visit);
  }
}

void MultifrontalQr::solve_semi_normal(Span v) {
  for (Index k = 0; k < length(v); ++k) work_[k] = row_starts_[k] < 0 ? kNaN : v[order_[k]];
  for_each_row([&](std::span<const Index> columns, View row) {
    const double solved = work_[columns[0]] /= row[0];
    for (Index j = 1; j < length(row); ++j) work_[columns[j]] -= row[j] * solved;
  });
  for (auto node = tree_.nodes.rbegin(); node != tree_.nodes.rend(); ++node) {
    for (Index k = node->pivots - 1; k >= 0; --k) {
      visit_row(*node, k, [&](std::span<const Index> columns, View row) {
        double sum = work_[columns[0]];
        for (Index j = 1; j < length(row); ++j) sum -= row[j] * work_[columns[j]];
        work_[columns[0]] = sum / row[0];
      });
    }
  }
  for (Index k = 0; k < length(v); ++k) v[order_[k]] = work_[k];
}

RankRevealingQr MultifrontalQr::by_columns() const {
  if (r_.size() > std::numeric_limits<Index>::max()) throw std::bad_alloc();
  RankRevealingQr qr;
  qr.order.resize(order_.size());
  const auto rank =
      static_cast<Index>(std::ranges::count_if(row_starts_, [](auto start) { return start >= 0; }));
  Indices places(order_.size());
  for (Index k = 0, independent = 0, dependent = rank; k < length(order_); ++k) {
    places[k] = row_starts_[k] >= 0 ? independent++ : dependent++;
    qr.order[places[k]] = order_[k];
  }

  Indices rows, columns, slots;
  Vector entries;
  for_each_row([&](std::span<const Index> row_columns, View row) {
    for (Index j = 0; j < length(row); ++j) {
      if (row[j] == 0) continue;
      rows.push_back(places[row_columns[0]]);
      columns.push_back(places[row_columns[j]]);
      entries.push_back(row[j]);
    }
  });
  qr.pattern = Pattern::from_triplets(rank, length(order_), rows, columns, slots);
  qr.values.resize(entries.size());
  for (Index k = 0; k < length(entries); ++k) qr.values[slots[k]] = entries[k];
  return qr;
}

}  // namespace keel
