// The built-in factorizations beside SuiteSparse's, for each kind of matrix.
#include <cstdio>

#include "bench/kkt_model.hpp"
#include "bench/measure.hpp"
#include "problems/dense_rows.hpp"
#include "problems/problems.hpp"

namespace keel::bench {
namespace {

using test::TestProblem;

// An iteration solves about this many times with one factor.
constexpr int kSolves = 2;

class Chooser final : public FactorControl {
 public:
  Factorization factorization() const override { return choice; }
  void count(Kernel kernel) override { last = kernel; }

  Factorization choice = Factorization::kAuto;
  Kernel last = Kernel::kSimplicial;
};

// A Hessian alone, diagonally dominant: variable j is coupled with j - offset, for each offset.
TestProblem definite(Index n, const std::vector<Index>& offsets) {
  TestProblem problem("definite", n, 0);
  for (Index j = 0; j < n; ++j) problem.hessian_pattern.add(j, j);
  for (const Index offset : offsets) {
    for (Index j = offset; j < n; ++j) problem.hessian_pattern.add(j, j - offset);
  }
  const Index count = problem.hessian_pattern.size();
  const double diagonal = 2.0 * length(offsets);
  problem.hessian = [=](const double*, double, const double*, double* values) {
    for (Index k = 0; k < count; ++k) values[k] = k < n ? diagonal : -1;
  };
  return problem;
}

TestProblem definite_dense(Index n) {
  std::vector<Index> offsets;
  for (Index offset = 1; offset < n; ++offset) offsets.push_back(offset);
  return definite(n, offsets);
}

struct Kind {
  const char* name;
  MakeProblem make;
  bool least_squares = false;
};

std::vector<Kind> kinds(bool quick) {
  const Index cut = quick ? 4 : 1;
  const Index side2 = 120 / cut;
  const Index side3 = 20 / cut;
  return {
      {"KKT, small", [] { return test::oscillator_control(5); }},
      {"KKT, control", [=] { return test::oscillator_control(10000 / cut); }},
      {"KKT, 2D mesh", [=] { return test::pde_control(2, side2); }},
      {"KKT, 3D mesh", [=] { return test::pde_control(3, side3); }},
      {"KKT, dense J", [=] { return test::dense_rows(1000 / cut, 500 / cut); }},
      {"definite, band",
       [=] {
         return definite(50000 / cut, {1, 2});
       }},
      {"definite, 2D mesh",
       [=] {
         return definite(4 * side2 * side2, {1, 2 * side2});
       }},
      {"definite, 3D mesh",
       [=] {
         return definite(27000 / cut, {1, 30, 900});
       }},
      {"definite, dense", [=] { return definite_dense(1000 / cut); }},
      {"definite, dense", [=] { return definite_dense(3000 / cut); }},
      {"least squares, control", [=] { return test::oscillator_control(10000 / cut); }, true},
      {"least squares, 2D mesh", [=] { return test::pde_control(2, side2); }, true},
      {"least squares, dense J", [=] { return test::dense_rows(1000 / cut, 500 / cut); }, true},
  };
}

bool run(const Settings& settings) {
  std::printf("Processor time of a factorization and %d solves, in ms\n", kSolves);
  std::printf("%-24s%8s%11s%13s%8s  %s\n", "matrix", "order", "builtin", "suitesparse", "ratio",
              "SuiteSparse's kernel");
  bool right = true;
  for (const Kind& kind : kinds(settings.quick)) {
    if (!settings.operands.empty() &&
        !std::string_view(kind.name).starts_with(settings.operands[0]))
      continue;
    Chooser chooser;
    KktModel model(kind.make(), chooser);
    const KktMatrix matrix = kind.least_squares ? model.least_squares_matrix() : model.matrix();
    const Vector rhs(model.order(), 1);
    Vector solution(model.order());
    const auto milliseconds = [&](Factorization choice) {
      chooser.choice = choice;
      return 1e3 * least_processor_seconds([&] {
               right = model.solver().factor(matrix) == Inertia::kCorrect && right;
               for (int k = 0; right && k < kSolves; ++k) {
                 right = model.solver().solve(rhs, solution) <= 1e-8;
               }
             });
    };
    const double own = milliseconds(Factorization::kBuiltin);
    const double library = milliseconds(Factorization::kSuiteSparse);
    std::printf("%-24s%8d%11.3f%13.3f%8.1f  %s\n", kind.name, model.order(), own, library,
                library / own, right ? kernel_name(chooser.last) : "WRONG");
  }
  return right;
}

const Mode kFactorizations("factor",
                           "factorization=builtin and suitesparse, for every kind of matrix or one",
                           run);

}  // namespace
}  // namespace keel::bench
