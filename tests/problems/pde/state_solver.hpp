// Solvers for A, the Jacobian of a discretized PDE with respect to its state. With J = [A  C], they
// give the preconditioner (A A')^-1 for (J J')^-1.
//
// assemble(entries) calls entries(add), which tells the entries of J to add(row, column, value).
#pragma once

#include "problems/pde/square_mesh.hpp"

namespace keel::test {

// Exact: LAPACK's banded LU.
class BandedLu {
 public:
  BandedLu(Index order, Index bandwidth);

  // False if A is singular.
  template <class Entries>
  bool assemble(Entries entries) {
    fill(band_, 0);
    entries([&](Index i, Index j, double value) {
      if (i == kBoundary || j == kBoundary || j >= order_) return;
      band_[static_cast<std::size_t>(j) * height() + 2 * bandwidth_ + i - j] += value;
    });
    return factor();
  }

  void solve(Span v) { substitute("N", v); }
  void solve_transposed(Span v) { substitute("T", v); }

 private:
  Index height() const { return 3 * bandwidth_ + 1; }
  bool factor();
  void substitute(const char* transposed, Span v);

  Index order_;
  Index bandwidth_;
  Vector band_;
  std::vector<Index> pivots_;
};

// Approximate, in time and memory proportional to the mesh: one symmetric W-cycle with Galerkin
// coarse grids, for a symmetric A on a SquareMesh. The mesh is halved while `cells` is even.
class Multigrid {
 public:
  explicit Multigrid(Index cells);

  template <class Entries>
  bool assemble(Entries entries) {
    Grid& finest = grids_.front();
    const Index states = finest.mesh.states();
    finest.clear();
    entries([&](Index i, Index j, double value) {
      if (i != kBoundary && i <= j && j < states) finest.add(finest.id(i), finest.id(j), value);
    });
    return coarsen();
  }

  void solve(Span v);
  void solve_transposed(Span v) { solve(v); }

 private:
  // Arrays cover all nodes, and are zero on the boundary.
  struct Grid {
    struct Stencil {
      double centre;
      double east;
      double north;
      double north_east;
    };

    explicit Grid(Index cells);
    Index row() const { return mesh.cells() + 1; }
    Index id(Index state) const { return state + row() + 1 + 2 * (state / (row() - 2)); }
    void clear();
    void add(Index from, Index to, double value);  // from <= to
    double neighbours(Index k) const;
    void relax(bool forward);

    template <class Visit>
    void for_each_interior(Visit visit) const;
    template <class Visit>
    void for_each_entry(Visit visit) const;

    SquareMesh mesh;
    std::vector<Stencil> stencils;
    Vector b;
    Vector u;
  };

  static std::vector<Grid> make_grids(Index cells);
  bool coarsen();
  void cycle(std::size_t level);

  std::vector<Grid> grids_;
  BandedLu coarsest_;
  Vector coarsest_values_;
};

}  // namespace keel::test
