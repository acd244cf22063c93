// Seeded KKT matrices, and what dense LAPACK says about them.
#pragma once

#include <array>
#include <atomic>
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

  // Appends rows to J, with each entry present with probability `density`.
  KktCase with_dense_rows(Index rows, double density = 1) const;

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

// Chooses who factors, counts the kernels that run, and can interrupt them.
struct TestControl final : FactorControl {
  struct Interrupted {};

  explicit TestControl(Factorization choice = Factorization::kAuto) : choice(choice) {}

  Factorization factorization() const override { return choice; }
  void count(Kernel kernel) override { ++counts[static_cast<int>(kernel)]; }
  void check_interrupt() const override {
    if (++checks >= interrupt_at) throw Interrupted{};
  }

  int runs(Kernel kernel) const { return counts[static_cast<int>(kernel)]; }
  int builtin_runs() const { return runs(Kernel::kSimplicial) + runs(Kernel::kMultifrontal); }

  Factorization choice;
  std::array<int, kKernelCount> counts{};
  mutable std::atomic<int> checks = 0;
  int interrupt_at = std::numeric_limits<int>::max();
};

// One factorization and, if the inertia is right, one solve.
struct Solved {
  Solved(const KktCase& k, View rhs, int threads = 1, Factorization choice = Factorization::kAuto);

  TestControl control;
  std::int64_t factorizations = 0;
  Inertia inertia;
  double error = kInfinity;
  Vector x;
};

Vector random_vector(Index size, unsigned seed);

// |a - b| / |b| in the maximum norm.
double relative_distance(View a, View b);

}  // namespace keel
