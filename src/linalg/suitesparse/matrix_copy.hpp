// A copy of A, diagonal included, in the layout that a library wants.
#pragma once

#include "linalg/kkt/scaled_kkt.hpp"

namespace keel {

class MatrixCopy {
 public:
  enum class Part { kUpper, kWhole };

  MatrixCopy(const ScaledKkt& matrix, Part part);

  const Pattern& pattern() const { return pattern_; }

  // Writes the entries of A + shift diag(I, -I).
  void gather(double shift, Span values) const;

 private:
  const ScaledKkt& matrix_;
  Pattern pattern_;
  std::vector<Index> source_;  // in the matrix's values, or -1 - j for diagonal entry j
};

}  // namespace keel
