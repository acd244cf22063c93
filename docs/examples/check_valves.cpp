// Two pumps feed one pipe, each through a check valve. A valve is open with no loss of head, or
// closed with no flow.
//
// c++ -std=c++20 check_valves.cpp $(pkg-config --cflags --libs keel)
#include <cstdio>
#include <keel/keel.hpp>

int main() {
  keel::Solver solver(3, 3);
  const std::vector<keel::Expression> x = solver.variables();  // two flows, and the head
  const keel::Expression total = x[0] + x[1];
  solver.set_constraint_expressions(
      {x[2] - (40 - square(x[0])), x[2] - (25 - square(x[1])), x[2] - 20 - total * abs(total)});
  solver.set_variable_bounds(std::array{0.0, 0.0, -KEEL_INFINITY}, {});
  solver.set_constraint_bounds(std::vector(3, 0.0), std::array{KEEL_INFINITY, KEEL_INFINITY, 0.0});
  const std::array<std::int64_t, 2> valves{0, 1};
  solver.set_complementarity(valves, valves);
  if (solver.solve() != keel::Status::kSolved) return 1;
  const std::vector<double> found = solver.solution().x;
  std::printf("flows %.4f %.4f\n", found[0], found[1]);
}
