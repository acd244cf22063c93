// minimize h^d / 2 sum ((y - target)^2 + alpha u^2) subject to h^2 (-Laplace(y) + y^3 - u) = 0,
// with y = 0 on the boundary and the Laplacian's stencil of 2 d + 1 points.
#include <numbers>

#include "problems/problems.hpp"

namespace keel::test {
namespace {

constexpr double kControlCost = 1e-3;
constexpr double kLargestControl = 12;

struct Grid {
  int dimension;
  Index side;
  Index points = static_cast<Index>(std::lround(std::pow(side, dimension)));
  double h = 1.0 / (side + 1);
  double cell = std::pow(h, dimension);

  template <class Visit>
  void visit_neighbours(Index i, Visit visit) const {
    for (Index stride = 1, axis = 0; axis < dimension; ++axis, stride *= side) {
      const Index place = i / stride % side;
      if (place > 0) visit(i - stride);
      if (place + 1 < side) visit(i + stride);
    }
  }

  template <class Visit>
  void visit_jacobian(const double* x, Visit visit) const {
    for (Index i = 0; i < points; ++i) {
      visit(i, i, 2 * dimension + 3 * h * h * x[i] * x[i]);
      visit_neighbours(i, [&](Index j) { visit(i, j, -1.0); });
      visit(i, points + i, -h * h);
    }
  }

  // A bump of height 2.
  Vector target() const {
    Vector values(points, 2);
    for (Index i = 0; i < points; ++i) {
      for (Index rest = i, axis = 0; axis < dimension; ++axis, rest /= side) {
        values[i] *= std::sin(std::numbers::pi * h * (rest % side + 1));
      }
    }
    return values;
  }
};

void add_objective(const Grid& grid, TestProblem& problem) {
  const Index m = grid.points;
  const Vector target = grid.target();
  problem.objective = [=](const double* x) {
    double sum = 0;
    for (Index i = 0; i < m; ++i) {
      sum += (x[i] - target[i]) * (x[i] - target[i]) + kControlCost * x[m + i] * x[m + i];
    }
    return grid.cell * sum / 2;
  };
  problem.gradient = [=](const double* x, double* g) {
    for (Index i = 0; i < m; ++i) {
      g[i] = grid.cell * (x[i] - target[i]);
      g[m + i] = grid.cell * kControlCost * x[m + i];
    }
  };
}

}  // namespace

TestProblem pde_control(int dimension, Index side, bool bounded) {
  const Grid grid{dimension, side};
  const Index m = grid.points;
  const double h2 = grid.h * grid.h;
  TestProblem problem("pde" + std::to_string(dimension) + "d_" + std::to_string(side), 2 * m, m);
  if (bounded) {
    std::fill(problem.lower.begin() + m, problem.lower.end(), 0);
    std::fill(problem.upper.begin() + m, problem.upper.end(), kLargestControl);
  }

  add_objective(grid, problem);
  problem.constraints = [=](const double* x, double* c) {
    for (Index i = 0; i < m; ++i) {
      c[i] = 2 * dimension * x[i] + h2 * (x[i] * x[i] * x[i] - x[m + i]);
      grid.visit_neighbours(i, [&](Index j) { c[i] -= x[j]; });
    }
  };
  problem.jacobian = [=](const double* x, double* out) {
    grid.visit_jacobian(x, [&](Index, Index, double value) { *out++ = value; });
  };
  problem.hessian = [=](const double* x, double weight, const double* y, double* out) {
    for (Index i = 0; i < m; ++i) {
      out[i] = weight * grid.cell + 6 * h2 * x[i] * y[i];
      out[m + i] = weight * grid.cell * kControlCost;
    }
  };

  grid.visit_jacobian(problem.start.data(),
                      [&](Index i, Index j, double) { problem.jacobian_pattern.add(i, j); });
  for (Index j = 0; j < problem.n; ++j) problem.hessian_pattern.add(j, j);
  return problem;
}

}  // namespace keel::test
