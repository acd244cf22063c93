// The fit of enzyme.c, with the residuals as expressions.
#include <cstdio>
#include <keel/keel.hpp>

int main() {
  const std::vector substrate = {0.02, 0.02, 0.06, 0.06, 0.11, 0.11,
                                 0.22, 0.22, 0.56, 0.56, 1.1,  1.1};
  const std::vector<double> rate = {76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200};

  keel::Solver solver(2, 1);
  const auto x = solver.variables();
  std::vector<keel::Expression> residuals(rate.size());
  for (std::size_t i = 0; i < rate.size(); ++i)
    residuals[i] = x[0] * substrate[i] / (x[1] + substrate[i]) - rate[i];
  solver.set_residual_expressions(residuals);
  solver.set_constraint_expressions({x[0] / x[1]});
  solver.set_constraint_bounds({}, std::array{3000.0});
  solver.set_variable_bounds(std::array{0.0, 0.0}, {});
  solver.set_start(std::array{200.0, 0.1});
  if (solver.solve() != keel::Status::kSolved) return 1;

  const std::vector<double> fitted = solver.solution().x;
  const std::vector<double> errors = solver.standard_errors(std::array<std::int64_t, 2>{0, 1});
  std::printf("V = %.1f +- %.1f, K = %.4f +- %.4f\n", fitted[0], errors[0], fitted[1], errors[1]);
}
