#include "problems/pde/state_solver.hpp"

#include <array>

// NOLINTBEGIN(readability-identifier-naming): LAPACK's names
extern "C" {
void dgbtrf_(const int* m, const int* n, const int* kl, const int* ku, double* ab, const int* ldab,
             int* pivots, int* info);
void dgbtrs_(const char* trans, const int* n, const int* kl, const int* ku, const int* nrhs,
             const double* ab, const int* ldab, const int* pivots, double* b, const int* ldb,
             int* info, std::size_t trans_length);
}
// NOLINTEND(readability-identifier-naming)

namespace keel::test {
namespace {

constexpr Index kCoarsestCells = 8;
constexpr int kSweeps = 2;  // of Gauss-Seidel, before and after the coarse correction

// Node (i, j) is midway between these two nodes of the next coarser mesh, which may coincide.
std::array<Node, 2> parents(const SquareMesh& coarse, Index i, Index j) {
  return {coarse.node(i / 2, j / 2), coarse.node((i + 1) / 2, (j + 1) / 2)};
}

}  // namespace

BandedLu::BandedLu(Index order, Index bandwidth)
    : order_(order),
      bandwidth_(bandwidth),
      band_(static_cast<std::size_t>(order) * height()),
      pivots_(order) {}

bool BandedLu::factor() {
  const int rows = height();
  int info = 0;
  dgbtrf_(&order_, &order_, &bandwidth_, &bandwidth_, band_.data(), &rows, pivots_.data(), &info);
  return info == 0;
}

void BandedLu::substitute(const char* transposed, Span v) {
  const int rows = height();
  const int one = 1;
  int info = 0;
  dgbtrs_(transposed, &order_, &bandwidth_, &bandwidth_, &one, band_.data(), &rows, pivots_.data(),
          v.data(), &order_, &info, 1);
}

Multigrid::Grid::Grid(Index cells)
    : mesh(cells), stencils(mesh.nodes()), b(mesh.nodes()), u(mesh.nodes()) {}

// visit(i, j, id)
template <class Visit>
[[gnu::flatten]] void Multigrid::Grid::for_each_interior(Visit visit) const {
  for (Index j = 1; j < mesh.cells(); ++j) {
    for (Index i = 1; i < mesh.cells(); ++i) visit(i, j, j * row() + i);
  }
}

// visit(i, j, other i, other j, value), for both triangles of the matrix.
template <class Visit>
void Multigrid::Grid::for_each_entry(Visit visit) const {
  for_each_interior([&](Index i, Index j, Index k) {
    const auto both = [&](Index other_i, Index other_j, double value) {
      visit(i, j, other_i, other_j, value);
      visit(other_i, other_j, i, j, value);
    };
    visit(i, j, i, j, stencils[k].centre);
    both(i + 1, j, stencils[k].east);
    both(i, j + 1, stencils[k].north);
    both(i + 1, j + 1, stencils[k].north_east);
  });
}

void Multigrid::Grid::clear() { std::fill(stencils.begin(), stencils.end(), Stencil{}); }

void Multigrid::Grid::add(Index from, Index to, double value) {
  Stencil& stencil = stencils[from];
  if (to == from) stencil.centre += value;
  if (to == from + 1) stencil.east += value;
  if (to == from + row()) stencil.north += value;
  if (to == from + row() + 1) stencil.north_east += value;
}

double Multigrid::Grid::neighbours(Index k) const {
  const Index above = k + row();
  const Index below = k - row();
  const double other_rows = stencils[k].north * u[above] + stencils[k].north_east * u[above + 1] +
                            stencils[below].north * u[below] +
                            stencils[below - 1].north_east * u[below - 1];
  return other_rows + (stencils[k].east * u[k + 1] + stencils[k - 1].east * u[k - 1]);
}

// Odd nodes of a row and then even ones, so that no update waits for the one before it.
[[gnu::flatten]] void Multigrid::Grid::relax(bool forward) {
  const Index cells = mesh.cells();
  for (Index step = 1; step < cells; ++step) {
    const Index start = (forward ? step : cells - step) * row();
    for (const Index first : {forward ? 1 : 2, forward ? 2 : 1}) {
      for (Index k = start + first; k < start + cells; k += 2) {
        u[k] = (b[k] - neighbours(k)) / stencils[k].centre;
      }
    }
  }
}

std::vector<Multigrid::Grid> Multigrid::make_grids(Index cells) {
  std::vector<Grid> grids;
  for (; cells % 2 == 0 && cells > kCoarsestCells; cells /= 2) grids.emplace_back(cells);
  grids.emplace_back(cells);
  return grids;
}

Multigrid::Multigrid(Index cells)
    : grids_(make_grids(cells)),
      coarsest_(grids_.back().mesh.states(), grids_.back().mesh.cells()),
      coarsest_values_(grids_.back().mesh.states()) {}

bool Multigrid::coarsen() {
  for (std::size_t level = 1; level < grids_.size(); ++level) {
    Grid& coarse = grids_[level];
    coarse.clear();
    grids_[level - 1].for_each_entry([&](Index i, Index j, Index k, Index l, double value) {
      for (const Node& from : parents(coarse.mesh, i, j)) {
        for (const Node& to : parents(coarse.mesh, k, l)) {
          const bool interior = from.state != kBoundary && to.state != kBoundary;
          if (interior && from.id <= to.id) coarse.add(from.id, to.id, value / 4);
        }
      }
    });
  }
  const Grid& last = grids_.back();
  return coarsest_.assemble([&](auto add) {
    last.for_each_entry([&](Index i, Index j, Index k, Index l, double value) {
      add(last.mesh.node(i, j).state, last.mesh.node(k, l).state, value);
    });
  });
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as there are grids
void Multigrid::cycle(std::size_t level) {
  Grid& grid = grids_[level];
  if (level + 1 == grids_.size()) {
    for (Index s = 0; s < grid.mesh.states(); ++s) coarsest_values_[s] = grid.b[grid.id(s)];
    coarsest_.solve(coarsest_values_);
    for (Index s = 0; s < grid.mesh.states(); ++s) grid.u[grid.id(s)] = coarsest_values_[s];
    return;
  }
  Grid& coarse = grids_[level + 1];
  for (int sweep = 0; sweep < kSweeps; ++sweep) grid.relax(true);
  fill(coarse.b, 0);
  fill(coarse.u, 0);
  grid.for_each_interior([&](Index i, Index j, Index k) {
    const double residual = grid.b[k] - grid.stencils[k].centre * grid.u[k] - grid.neighbours(k);
    for (const Node& parent : parents(coarse.mesh, i, j)) coarse.b[parent.id] += residual / 2;
  });
  cycle(level + 1);
  if (level + 2 < grids_.size()) cycle(level + 1);
  grid.for_each_interior([&](Index i, Index j, Index k) {
    for (const Node& parent : parents(coarse.mesh, i, j)) grid.u[k] += coarse.u[parent.id] / 2;
  });
  for (int sweep = 0; sweep < kSweeps; ++sweep) grid.relax(false);
}

void Multigrid::solve(Span v) {
  Grid& finest = grids_.front();
  auto value = v.begin();
  finest.for_each_interior([&](Index, Index, Index k) { finest.b[k] = *value++; });
  fill(finest.u, 0);
  cycle(0);
  value = v.begin();
  finest.for_each_interior([&](Index, Index, Index k) { *value++ = finest.u[k]; });
}

}  // namespace keel::test
