// Control of differential equations from products and a preconditioner.
#include <cstdio>

#include "bench/measure.hpp"
#include "problems/pde_problems.hpp"

namespace keel::bench {
namespace {

using test::Matrices;
using test::StateSolver;
using test::TestProblem;

template <StateSolver kSolver>
TestProblem poisson_boltzmann(Index cells) {
  return test::poisson_boltzmann(cells, kSolver, Matrices::kNo);
}

template <StateSolver kSolver>
TestProblem bounded_poisson_boltzmann(Index cells) {
  return test::with_control_bounds(poisson_boltzmann<kSolver>(cells), 0, 40);
}

template <StateSolver kSolver>
TestProblem bounded_inverse_poisson(Index cells) {
  return test::with_control_bounds(test::inverse_poisson(cells, kSolver, Matrices::kNo), 0.5, 1.2);
}

TestProblem semilinear(Index cells) { return test::semilinear(cells, Matrices::kNo); }
TestProblem burgers(Index cells) { return test::burgers(cells, Matrices::kNo); }

struct Family {
  const char* name;
  TestProblem (*make)(Index cells);
  std::vector<Index> cells;
};

// Prints a row of the table, and says whether the answer was right.
bool report(const char* name, const MakeProblem& make, const std::string& method,
            Settings settings) {
  settings.options = "method=" + method + " " + settings.options;
  const Measurement m = measure_keel(make, settings, test::Form::kProducts);
  std::printf("%-28s%-10s%10.0f%12.0f%12.0f%12.0f%8.1f s%8.1f s%8.0f%s\n", name, method.c_str(),
              m.variables, m.iterations, m.jacobian_products, m.hessian_products, m.wall, m.own,
              m.megabytes, m.right ? "" : "  WRONG");
  std::fflush(stdout);
  return m.right;
}

void print_header() {
  std::printf("%-28s%-10s%10s%12s%12s%12s%10s%10s%8s\n", "problem", "method", "unknowns",
              "iterations", "J products", "H products", "wall", "own", "MB");
}

bool run_meshes(const Settings& settings) {
  const Family families[] = {
      {"Poisson-Boltzmann", poisson_boltzmann<StateSolver::kMultigrid>, {180, 720}},
      {"Poisson-Boltzmann, bounds", bounded_poisson_boltzmann<StateSolver::kMultigrid>, {180, 720}},
      {"inverse Poisson, bounds", bounded_inverse_poisson<StateSolver::kMultigrid>, {16, 64}}};
  const std::vector<std::string> methods =
      settings.operands.empty() ? std::vector<std::string>{"auto"} : settings.operands;
  print_header();
  bool right = true;
  for (const std::string& method : methods) {
    for (const Family& family : families) {
      for (const Index cells : settings.quick ? std::vector{8, 16} : family.cells)
        right &= report(
            family.name, [&] { return family.make(cells); }, method, settings);
    }
  }
  return right;
}

// The measurements behind the choice that `auto` makes.
bool run_methods(const Settings& settings) {
  const Family families[] = {
      {"semilinear", semilinear, {1000}},
      {"Burgers", burgers, {256}},
      {"Poisson-Boltzmann", poisson_boltzmann<StateSolver::kExact>, {16}},
      {"Poisson-Boltzmann, bounds", bounded_poisson_boltzmann<StateSolver::kExact>, {16}},
      {"inverse Poisson, bounds", bounded_inverse_poisson<StateSolver::kExact>, {16}}};
  const test::PdeUnits all_units[] = {{}, {1e3, 1e-2, 1e-4, 1e3}, {1e-3, 10, 1e-3, 1e-5}};
  Settings loose = settings;
  loose.options = "tol=1e-6 " + settings.options;
  print_header();
  bool right = true;
  for (const Family& family : families) {
    const TestProblem problem = family.make(settings.quick ? 8 : family.cells[0]);
    for (const std::string method : {"regsqp", "pdbcl", "fletcher"}) {
      if (method == "fletcher" && !problem.equations_only()) continue;
      for (const test::PdeUnits& units : all_units)
        right &= report(
            family.name, [&] { return test::in_units(problem, units); }, method, loose);
    }
  }
  return right;
}

const Mode kMatrixFree("matrix-free",
                       "[METHOD ...]: products and memory on PDEs of up to a million unknowns",
                       run_meshes);
const Mode kMatrixFreeMethods("matrix-free-methods",
                              "the products of each method on small PDEs, in three sets of units",
                              run_methods);

}  // namespace
}  // namespace keel::bench
