// The problem of satisfying only some of the rows, by the variables that appear in them. It has no
// objective, and the other rows may be undefined.
#pragma once

#include "transform/transform.hpp"

namespace keel {

class RowSubset final : public Transform {
 public:
  // `rows` are in rising order. The variables that are left out keep their values in x, which is
  // within the bounds. The original must not give its Jacobian by products alone.
  RowSubset(const Problem& original, const std::vector<Index>& rows, View x);

  // The original's x for the derived problem's.
  View expand(const double* x);

 private:
  static int announce(const double* x, void* self);
  static int constraints(const double* x, double* c, void* self);
  static int jacobian(const double* x, double* values, void* self);
  void keep_jacobian();

  Vector x_;
  Vector output_;            // of the original's callbacks
  std::vector<Index> kept_;  // the original's entries of the Jacobian that lie in these rows
};

}  // namespace keel
