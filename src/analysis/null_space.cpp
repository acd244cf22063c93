#include "analysis/null_space.hpp"

#include <queue>

#include "linalg/qr.hpp"

namespace keel {
namespace {

// An entry that no other vector has proves a vector independent if it is at least this large.
constexpr double kClearEntry = 1e-3;

// The most vectors that share one row of the factored matrix; see stack_as_columns().
constexpr Index kLongestRow = 200;

// A weight below this share of the largest one of its relation is rounding error.
constexpr double kRoundingShare = 1e-12;

// Shorter relations are worth about a tenth of a second.
constexpr double kShorteningFlops = 3e8;

// The vectors that may take part in a relation. One with an entry of its own cannot, and without it
// another may have an entry of its own. In most models that leaves few.
std::vector<Index> without_singletons(const std::vector<Combination>& vectors, Index size) {
  std::vector<Index> counts(size);
  std::vector<std::int64_t> holder_sums(size);  // the holder itself, once the count is 1
  for (Index v = 0; v < length(vectors); ++v) {
    for (const Weighted& entry : vectors[v]) {
      ++counts[entry.index];
      holder_sums[entry.index] += v;
    }
  }
  std::vector<Index> pending;
  for (Index k = 0; k < size; ++k) {
    if (counts[k] == 1) pending.push_back(k);
  }
  std::vector<char> removed(vectors.size());
  while (!pending.empty()) {
    const Index k = pending.back();
    pending.pop_back();
    const auto v = static_cast<Index>(holder_sums[k]);
    if (counts[k] != 1 || std::abs(weight_of(vectors[v], k)) < kClearEntry) continue;
    removed[v] = 1;
    for (const Weighted& entry : vectors[v]) {
      holder_sums[entry.index] -= v;
      if (--counts[entry.index] == 1) pending.push_back(entry.index);
    }
  }
  std::vector<Index> kept;
  for (Index v = 0; v < length(vectors); ++v) {
    if (removed[v] == 0) kept.push_back(v);
  }
  return kept;
}

struct Matrix {
  Pattern pattern;
  Vector values;
};

// A long row would make R dense. So it is cut into pieces, and an extra column (1, -1) links each
// piece to the next. The links come last, and leave the null space the same on the other columns.
Matrix stack_as_columns(const std::vector<Combination>& vectors, std::span<const Index> kept,
                        Index size) {
  std::vector<Index> rows;
  std::vector<Index> columns;
  Vector entries;
  const auto add = [&](Index row, Index column, double value) {
    rows.push_back(row);
    columns.push_back(column);
    entries.push_back(value);
  };
  std::vector<Index> counts(size);
  std::vector<Index> piece(size);
  Index row_count = 0;
  Index column_count = length(kept);
  for (Index column = 0; column < length(kept); ++column) {
    for (const auto& [k, value] : vectors[kept[column]]) {
      if (counts[k] % kLongestRow == 0) {
        if (counts[k] > 0) {
          add(piece[k], column_count, 1);
          add(row_count, column_count++, -1);
        }
        piece[k] = row_count++;
      }
      ++counts[k];
      add(piece[k], column, value);
    }
  }
  std::vector<Index> slots;
  Matrix matrix{Pattern::from_triplets(row_count, column_count, rows, columns, slots),
                Vector(entries.size())};
  for (Index k = 0; k < length(entries); ++k) matrix.values[slots[k]] = entries[k];
  return matrix;
}

// Writes dependent columns in terms of the independent ones, by sparse back substitution.
class Substitution {
 public:
  Substitution(const RankRevealingQr& qr, double tolerance)
      : qr_(qr), tolerance_(tolerance), remainder_(qr.pattern.rows), queued_(qr.pattern.rows) {}

  // In the factor's order of columns.
  Combination relation_for(Index dependent, Budget& budget) {
    Combination terms;
    double largest = 1;
    double work = add_column(dependent, 1, terms);
    for (; !pending_.empty(); pending_.pop()) {
      const Index k = pending_.top();
      if (std::abs(remainder_[k]) > std::max(tolerance_, kRoundingShare * largest)) {
        const double weight = -remainder_[k] / qr_.values[qr_.pattern.starts[k + 1] - 1];
        largest = std::max(largest, std::abs(weight));
        work += add_column(k, weight, terms);
      }
      remainder_[k] = 0;
      queued_[k] = 0;
    }
    budget.pay_for(work);
    return terms;
  }

 private:
  Index add_column(Index column, double weight, Combination& terms) {
    terms.push_back({column, weight});
    const Pattern& r = qr_.pattern;
    for (Index p = r.starts[column]; p < r.starts[column + 1]; ++p) {
      const Index k = r.indices[p];
      remainder_[k] += weight * qr_.values[p];
      if (queued_[k] == 0) pending_.push(k);
      queued_[k] = 1;
    }
    return r.starts[column + 1] - r.starts[column];
  }

  const RankRevealingQr& qr_;
  double tolerance_;
  Vector remainder_;
  std::vector<char> queued_;
  std::priority_queue<Index> pending_;
};

}  // namespace

std::optional<NullSpace> find_null_space(const std::vector<Combination>& vectors, Index size,
                                         double tolerance, double most_flops, Budget& budget) {
  const std::vector<Index> kept = without_singletons(vectors, size);
  const Matrix matrix = stack_as_columns(vectors, kept, size);
  const auto qr = rank_revealing_qr(matrix.pattern, matrix.values, tolerance, most_flops);
  if (!qr) return std::nullopt;

  constexpr Index kLink = -1;
  const auto vector_at = [&](Index k) {
    return qr->order[k] < length(kept) ? kept[qr->order[k]] : kLink;
  };
  Substitution substitution(*qr, tolerance);
  std::vector<Relation> relations;
  for (Index k = qr->pattern.rows; k < qr->pattern.columns && !budget.spent(); ++k) {
    Combination terms = substitution.relation_for(k, budget);
    for (Weighted& term : terms) term.index = vector_at(term.index);
    std::erase_if(terms, [](const Weighted& term) { return term.index == kLink; });
    std::ranges::sort(terms, {}, &Weighted::index);
    relations.push_back({vector_at(k), std::move(terms)});
  }

  // A relation that was found for a link still needs a basic vector of its own.
  Tableau tableau(std::move(relations), length(vectors), tolerance);
  for (Index r = 0; r < length(tableau.relations()); ++r) {
    const auto& [basic, terms] = tableau.relations()[r];
    if (basic != kLink) continue;
    const auto magnitude = [](const Weighted& term) { return std::abs(term.weight); };
    if (terms.empty() || budget.spent()) return std::nullopt;
    tableau.pivot(r, std::ranges::max(terms, {}, magnitude).index, budget);
  }
  tableau.shorten(budget.at_most(kShorteningFlops));
  return NullSpace{qr->pattern.columns - qr->pattern.rows, std::move(tableau)};
}

}  // namespace keel
