// Sparse matrices by compressed columns. A pattern is fixed, and shared by many arrays of values.
#pragma once

#include "linalg/vector.hpp"

namespace keel {

// Within a column, row indices increase and do not repeat.
struct Pattern {
  Index rows = 0;
  Index columns = 0;
  std::vector<Index> starts{0};  // columns + 1
  std::vector<Index> indices;

  Index nonzeros() const { return length(indices); }
  bool operator==(const Pattern&) const = default;

  static Pattern diagonal(Index order);
  static Pattern dense(Index rows, Index columns);

  // Sorts triplets and merges repeats. slots[k] is where triplet k went.
  static Pattern from_triplets(Index rows, Index columns, std::span<const Index> row_of,
                               std::span<const Index> column_of, std::vector<Index>& slots);
};

// The pattern of the transpose; its entry k is entry source[k] of the original.
Pattern transpose(const Pattern& pattern, std::vector<Index>& source);

void multiply(const Pattern& pattern, View values, View v, Span out);             // out = A v
void multiply_transposed(const Pattern& pattern, View values, View v, Span out);  // out = A' v

// The sum of signs[k] u_k u_k', where u_k is column k of `columns` and each sign is 1 or -1.
struct LowRank {
  View columns;  // column-major, n by signs.size()
  View signs;
};

// A view of the symmetric matrix S + shift I + low_rank. S is stored as its upper triangle, in a
// pattern kept elsewhere that holds the whole diagonal: the last entry of each column.
struct Symmetric {
  View values;  // empty: S = 0
  double shift = 0;
  LowRank low_rank;
};

// out = H v. Not collective: for matrices on one rank.
void multiply(const Pattern& upper, const Symmetric& matrix, View v, Span out);

}  // namespace keel
