// Problem 71 of Hock and Schittkowski, as in hs71.c. With no Hessian given, Keel uses L-BFGS.
//
// c++ -std=c++20 hs71.cpp $(pkg-config --cflags --libs keel)
#include <array>
#include <cstdio>
#include <keel/keel.hpp>

static void print(const char* name, const std::vector<double>& values) {
  std::printf("%s =", name);
  for (const double value : values) std::printf(" %.6f", value);
  std::printf("\n");
}

int main() {
  keel::Solver solver(4, 2);
  solver.set_variable_bounds(std::vector(4, 1.0), std::vector(4, 5.0));
  solver.set_constraint_bounds(std::array{25.0, 40.0}, std::array{KEEL_INFINITY, 40.0});
  solver.set_start(std::array{1.0, 5.0, 5.0, 1.0});

  solver.set_objective([](keel::Input x) { return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; },
                       [](keel::Input x, keel::Output g) {
                         const double sum = x[0] + x[1] + x[2];
                         g[0] = x[3] * (x[0] + sum);
                         g[1] = x[0] * x[3];
                         g[2] = g[1] + 1;
                         g[3] = x[0] * sum;
                       });
  const auto product = [](keel::Input x) { return x[0] * x[1] * x[2] * x[3]; };
  solver.set_constraints([&](keel::Input x, keel::Output c) {
    c[0] = product(x);
    c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
  });
  const std::vector<std::int64_t> starts = {0, 2, 4, 6, 8}, rows = {0, 1, 0, 1, 0, 1, 0, 1};
  solver.set_jacobian_csc(starts, rows, [&](keel::Input x, keel::Output values) {
    for (int j = 0; j < 4; ++j) {
      values[2 * j] = product(x) / x[j];  // callbacks see x within its bounds, so x >= 1
      values[2 * j + 1] = 2 * x[j];
    }
  });

  if (solver.solve() != keel::Status::kSolved) {
    std::fprintf(stderr, "%s\n", solver.message().c_str());
    return 1;
  }
  const auto [x, y, z] = solver.solution();
  print("f", {solver.statistic("objective")});
  print("x", x);
  print("y", y);
  print("z", z);
}
