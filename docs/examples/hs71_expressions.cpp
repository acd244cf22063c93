// Problem 71 of Hock and Schittkowski, as expressions. Keel finds every derivative.
//
// c++ -std=c++20 hs71_expressions.cpp $(pkg-config --cflags --libs keel)
#include <cstdio>
#include <keel/keel.hpp>

int main() {
  keel::Solver solver(4, 2);
  const std::vector<keel::Expression> x = solver.variables();
  solver.set_objective_expression(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]);
  solver.set_constraint_expressions(
      {product(x), x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3]});
  solver.set_constraint_bounds(std::array{25.0, 40.0}, std::array{KEEL_INFINITY, 40.0});
  solver.set_variable_bounds(std::vector(4, 1.0), std::vector(4, 5.0));
  solver.set_start(std::array{1.0, 5.0, 5.0, 1.0});
  if (solver.solve() != keel::Status::kSolved) return 1;
  const std::vector<double> best = solver.solution().x;
  std::printf("x = %.6f %.6f %.6f %.6f\n", best[0], best[1], best[2], best[3]);
}
