// Seeded KKT matrices, and what dense LAPACK says about them.
#pragma once

#include <random>

#include "linalg/kkt.hpp"

namespace keel {

struct KktCase {
  struct Entry {
    Index row;
    Index column;
    double value;
  };

  // Repeats are summed. `upper` holds the Hessian's entries with row <= column.
  KktCase(Index n, Index m, std::vector<Entry> upper, const std::vector<Entry>& entries);

  // Entries within `band` of the diagonal, each present with probability `density`. H is
  // diagonally dominant and J has full rank.
  static KktCase random(Index n, Index m, Index band, double density, unsigned seed);

  // Optimal control of Poisson's equation on a grid, with H = I. With `controlled` false there
  // are only states, and H = 0: no row of K has a diagonal entry.
  static KktCase mesh(Index side, int dimensions, bool controlled = true);

  KktMatrix matrix() const { return {{h, shift, {columns, signs}}, j, p, q}; }
  Index order() const { return n + m; }

  // These treat a removed row as one of the identity, with the sign of its block.
  Vector times(View v) const;
  Vector dense() const;
  Vector eigenvalues() const;
  Vector lapack_solution(Vector rhs) const;

  Index n;
  Index m;
  Pattern hessian;
  Pattern jacobian;
  Vector h;
  Vector j;
  Vector p;
  Vector q;
  double shift = 0;
  Vector columns;
  Vector signs;
};

Vector random_vector(Index size, unsigned seed);

// |a - b| / |b| in the maximum norm.
double relative_distance(View a, View b);

}  // namespace keel
