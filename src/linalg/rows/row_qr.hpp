// The triangular factor of the stacked matrix
//
//     [ W^1/2 A ]
//     [  D^1/2  ]   =   Q R,      with W and D diagonal,
//
// so that R'R = A'WA + D without that product ever being formed. Rounding then perturbs A itself,
// and singular values down to the machine's precision are resolved, instead of its square root.
#pragma once

#include <memory>

#include "linalg/qr.hpp"
#include "linalg/rows/row_blocks.hpp"

namespace keel {

// A dense R that takes in a few rows at a time by Householder reflections. Its memory does not
// depend on their number.
class TallQr {
 public:
  TallQr(Index columns, const FactorControl& control);

  // Whether this costs no more than a sparse factorization is likely to.
  static bool suits(const RowBlocks& pattern);

  void clear();

  // Takes in W^1/2 A diag(scales).
  void add(const RowBlocks& pattern, View values, View weights, View scales);

  // Takes in the rows of D^1/2.
  void add_diagonal(View diagonal);

  double r(Index i, Index j) const { return r_[std::size_t(i) * n_ + j]; }

  // v = (R'R)^-1 v.
  void solve(Span v) const;

 private:
  double& pending(Index column);
  void end_row();
  void flush();

  std::size_t n_;
  const FactorControl& control_;
  Vector r_;      // by rows
  Vector chunk_;  // the rows that are not yet in R, by columns
  Index waiting_ = 0;
};

// Dense by TallQr, or sparse by SPQR or its stand-in.
class RowQr {
 public:
  // The arguments must outlive this object.
  RowQr(const RowBlocks& pattern, FactorControl& control);

  // D must be positive. An infinite entry leaves its column out.
  void factor(View values, View weights, View diagonal);

  // v = (A'WA + D)^-1 v, with zeros for the columns that are left out.
  void solve(Span v);

  // Where TallQr suits: the least distance above `zero` of a unit column of W^1/2 A from the span
  // of those before it, or 1. Overwrites the factor.
  double least_pivot(View values, View weights, double zero);

 private:
  const RowBlocks& pattern_;
  FactorControl& control_;
  Vector scales_;  // of the columns: to unit length, or 0 if left out
  Vector diagonal_;
  std::optional<TallQr> dense_;
  std::unique_ptr<SemiNormalQr> sparse_;
  Pattern stacked_;
  std::vector<Index> source_;  // of the entries of stacked_ that are A's
};

}  // namespace keel
