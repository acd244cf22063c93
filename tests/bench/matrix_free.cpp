// Poisson-Boltzmann control from products and a multigrid preconditioner, up to a million unknowns.
#include <cstdio>

#include "bench/measure.hpp"
#include "problems/pde_problems.hpp"

namespace keel::bench {
namespace {

Measurement measure(const std::string& method, Index cells, Settings settings) {
  settings.options = "method=" + method + " " + settings.options;
  const auto make = [cells] {
    return test::poisson_boltzmann(cells, test::StateSolver::kMultigrid, test::Matrices::kNo);
  };
  return measure_keel(make, settings, test::Form::kProducts);
}

bool run(const Settings& settings) {
  std::vector<std::string> methods = settings.operands;
  if (methods.empty()) methods = {"regsqp"};
  std::printf("%-10s%10s%12s%12s%12s%10s%10s%8s\n", "method", "unknowns", "iterations",
              "J products", "H products", "wall", "own", "MB");
  bool right = true;
  for (const std::string& method : methods) {
    for (const Index cells : settings.quick ? std::vector{16, 32} : std::vector{180, 360, 720}) {
      const Measurement m = measure(method, cells, settings);
      std::printf("%-10s%10.0f%12.0f%12.0f%12.0f%8.1f s%8.1f s%8.0f%s\n", method.c_str(),
                  m.variables, m.iterations, m.jacobian_products, m.hessian_products, m.wall, m.own,
                  m.megabytes, m.right ? "" : "  WRONG");
      std::fflush(stdout);
      right = right && m.right;
    }
  }
  return right;
}

const Mode kMatrixFree("matrix-free",
                       "[METHOD ...]: products and memory on a PDE of up to a million unknowns",
                       run);

}  // namespace
}  // namespace keel::bench
