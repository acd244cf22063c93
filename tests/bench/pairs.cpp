// How the time of models with kinks and pairs grows with their size.
#include <cmath>
#include <cstdio>
#include <ctime>
#include <keel/keel.hpp>

#include "bench/mode.hpp"

namespace {

using keel::Expression;
using keel::Solver;

// A decay with a small ripple, and an outlier at every tenth point.
Solver one_norm_fit(int points, bool by_loss) {
  Solver solver(3, 0);
  const auto x = solver.variables();
  std::vector<Expression> terms(points);
  for (int k = 0; k < points; ++k) {
    const double t = 10.0 * k / points;
    const double datum =
        3 * std::exp(-0.4 * t) + 1 + 0.05 * std::sin(1e3 * k) + (k % 10 == 0 ? 2 : 0);
    const Expression residual = x[0] * exp(-t * x[1]) + x[2] - datum;
    terms[k] = by_loss ? residual : abs(residual);
  }
  if (by_loss) {
    solver.set_residual_expressions(terms);
    solver.set_option("loss", "l1");
  } else {
    solver.set_objective_expression(Expression::apply(KEEL_OP_SUM, terms));
  }
  solver.set_start(std::array{1.0, 1.0, 0.0});
  return solver;
}

// A loaded string or square membrane, fixed at its edge, above a wavy floor. At each node the
// height above the floor complements the floor's force.
Solver contact(int nodes, bool membrane) {
  const int width = membrane ? static_cast<int>(std::lround(std::sqrt(nodes))) : nodes;
  const int n = membrane ? width * width : width;
  Solver solver(n, n);
  const auto u = solver.variables();
  const double h = 1.0 / (width + 1);
  std::vector<Expression> forces(n);
  std::vector<double> floor(n);
  std::vector<std::int64_t> all(n);
  for (int k = 0; k < n; ++k) {
    const int column = k % width;
    const int row = k / width;
    Expression pull = 2 * u[k] - (column > 0 ? u[k - 1] : 0) - (column + 1 < width ? u[k + 1] : 0);
    if (membrane)
      pull += 2 * u[k] - (row > 0 ? u[k - width] : 0) - (row + 1 < width ? u[k + width] : 0);
    forces[k] = pull / h + 10 * h;
    floor[k] = -0.3 + 0.1 * std::sin(14 * h * column) * std::cos(9 * h * row);
    all[k] = k;
  }
  solver.set_constraint_expressions(forces);
  solver.set_variable_bounds(floor, {});
  solver.set_constraint_bounds(std::vector<double>(n), {});
  solver.set_complementarity(all, all);
  return solver;
}

struct Case {
  const char* name;
  Solver (*make)(int size, bool variant);
  bool variant;
  int size;
};

bool run(const keel::bench::Settings& settings) {
  std::puts("Processor seconds of a cold solve, at a tenth of the size and at the whole.");
  std::printf("%-22s%9s%10s%6s%10s%6s%8s\n", "problem", "size", "tenth", "iter", "whole", "iter",
              "growth");
  bool solved = true;
  for (const Case& each : {Case{"1-norm fit by abs", one_norm_fit, false, 100'000},
                           Case{"1-norm fit by loss=l1", one_norm_fit, true, 100'000},
                           Case{"string in contact", contact, false, 10'000},
                           Case{"membrane in contact", contact, true, 10'000}}) {
    const int size = each.size / (settings.quick ? 100 : 1);
    std::array<double, 2> seconds{};
    std::printf("%-22s%9d", each.name, size);
    for (const int whole : {0, 1}) {
      Solver solver = each.make(whole == 1 ? size : size / 10, each.variant);
      const std::clock_t began = std::clock();
      if (solver.solve() != keel::Status::kSolved) {
        std::printf(" (%s)", solver.message().c_str());
        solved = false;
      }
      seconds[whole] = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
      std::printf("%10.3f%6.0f", seconds[whole], solver.statistic("iterations"));
    }
    std::printf("%8.1f\n", seconds[1] / seconds[0]);
  }
  return solved;
}

const keel::bench::Mode kPairs("pairs", "growth of 1-norm fits and contact problems", run);

}  // namespace
