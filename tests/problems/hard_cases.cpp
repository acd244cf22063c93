#include <stdexcept>

#include "problems/problems.hpp"
#include "problems/small_case.hpp"

namespace keel::test {

TestProblem maratos() {
  return small_case("maratos", {cos(0.5), sin(0.5)}, 1, {.objective = -1, .solution = {1, 0}},
                    [](X x) -> Formulas {
                      return {2 * (sq(x[0]) + sq(x[1]) - 1) - x[0], sq(x[0]) + sq(x[1]) - 1};
                    });
}

Problems degenerate_problems() {
  Problems all;
  // The third row is a combination of the others.
  all.push_back(small_case("dependent_rows", {2, 0.5, 1.5}, 3,
                           {.objective = -3, .solution = {1, 1, 1}}, [](X x) -> Formulas {
                             return {-x[0] - x[1] - x[2], sq(x[0]) + sq(x[1]) + sq(x[2]) - 3,
                                     x[0] - x[1],
                                     sq(x[0]) + sq(x[1]) + sq(x[2]) - 3 + 2 * (x[0] - x[1])};
                           }));
  // Four equations in two unknowns.
  all.push_back(small_case("surplus_rows", {2, 3}, 4, {.objective = 5, .solution = {1, 2}},
                           [](X x) -> Formulas {
                             return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 3, x[0] * x[1] - 2,
                                     sq(x[0]) - x[1] + 1, x[1] - 2 * x[0]};
                           }));
  // The gradient of the second row is zero wherever the first holds.
  all.push_back(small_case("vanishing_gradient", {3, -1}, 2, {.objective = 2, .solution = {1, 1}},
                           [](X x) -> Formulas {
                             return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 2, sq(x[0] + x[1] - 2)};
                           }));
  // The solution (1, 0) is a cusp. A violation of t allows an objective lower by 2 t^(1/3).
  all.push_back(small_case("no_multiplier", {-2, -2}, 1, {.inequalities = 1, .lower = {0}},
                           [](X x) -> Formulas {
                             return {sq(x[0] - 2) + sq(x[1]), pow(1 - x[0], 3) - x[1]};
                           }));
  all.back().acceptable_will_do = true;
  // No feasible point has an interior near it.
  all.push_back(small_case("complementarity", {2, 0.5}, 1, {.objective = 1, .lower = {0}},
                           [](X x) -> Formulas {
                             return {sq(x[0] - 1) + sq(x[1] - 1), x[0] * x[1]};
                           }));
  // The first row holds fixed variables only.
  all.push_back(
      small_case("emptied_row", {1, 2, 0, 0}, 2,
                 {.objective = 4.5,
                  .solution = {1, 2, 1.5, 1.5},
                  .lower = {1, 2, -kInfinity, -kInfinity},
                  .upper = {1, 2, kInfinity, kInfinity}},
                 [](X x) -> Formulas {
                   return {sq(x[2]) + sq(x[3]), x[0] * x[1] - 2, x[2] + x[3] - x[0] - x[1]};
                 }));
  all.push_back(small_case("all_fixed", {0, 0}, 1,
                           {.objective = 5, .solution = {1, 2}, .lower = {1, 2}, .upper = {1, 2}},
                           [](X x) -> Formulas {
                             return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 3};
                           }));
  // Every gradient is zero at the start, which maximizes the violation.
  all.push_back(small_case("circle_centre", {0, 0}, 1, {.objective = 1}, [](X x) -> Formulas {
    return {sq(x[0]) + 2 * sq(x[1]), sq(x[0]) + sq(x[1]) - 1};
  }));
  // The start is feasible and stationary.
  all.push_back(small_case("saddle_start", {0, 0, 0}, 1, {.objective = -0.25}, [](X x) -> Formulas {
    return {sq(x[0]) - sq(x[1]) + pow(x[1], 4) + sq(x[2]), x[0] - x[2]};
  }));
  // Steps that satisfy the linearized rows and stay inside the bounds cannot reach feasibility.
  all.push_back(small_case("waechter_biegler", {-2, 3, 1}, 2,
                           {.objective = 1, .solution = {1, 0, 0.5}, .lower = {-kInfinity, 0, 0}},
                           [](X x) -> Formulas {
                             return {x[0], sq(x[0]) - x[1] - 1, x[0] - x[2] - 0.5};
                           }));
  return all;
}

Problems infeasible_problems() {
  Problems all;
  all.push_back(
      small_case("parallel_planes", {0, 3}, 2, {.status = KEEL_INFEASIBLE}, [](X x) -> Formulas {
        return {sq(x[0]) + sq(x[1]), x[0] + x[1] - 1, x[0] + x[1] - 2};
      }));
  all.push_back(
      small_case("imaginary_circle", {1, 2}, 1, {.status = KEEL_INFEASIBLE}, [](X x) -> Formulas {
        return {x[0] + x[1], sq(x[0]) + sq(x[1]) + 1};
      }));
  all.push_back(
      small_case("distant_discs", {0.5, 1}, 2, {.inequalities = 2, .status = KEEL_INFEASIBLE},
                 [](X x) -> Formulas {
                   return {x[1], 1 - sq(x[0] - 2) - sq(x[1]), 1 - sq(x[0] + 2) - sq(x[1])};
                 }));
  all.push_back(
      small_case("row_beyond_box", {0.5, 0.5}, 1,
                 {.inequalities = 1, .lower = {0}, .upper = {1}, .status = KEEL_INFEASIBLE},
                 [](X x) -> Formulas {
                   return {sq(x[0]) - x[1], x[0] + x[1] - 3};
                 }));
  return all;
}

Problems unbounded_problems() {
  Problems all;
  all.push_back(
      small_case("linear_descent", {1, 0}, 1, {.status = KEEL_UNBOUNDED}, [](X x) -> Formulas {
        return {-x[0] - x[1], x[0] - x[1]};
      }));
  all.push_back(small_case("parabola_descent", {1, 1}, 1,
                           {.inequalities = 1, .lower = {0}, .status = KEEL_UNBOUNDED},
                           [](X x) -> Formulas {
                             return {sq(x[1]) - sq(x[0]), x[0] - x[1]};
                           }));
  return all;
}

Problems awkward_problems() {
  Problems all;
  // Newton's first step leaves the domain of the logarithms.
  all.push_back(small_case("undefined_step", {8, 8}, 1, {.objective = 2, .solution = {1, 1}},
                           [](X x) -> Formulas {
                             return {x[0] - log(x[0]) + x[1] - log(x[1]), x[0] - x[1]};
                           }));
  all.push_back(small_case("undefined_start", {0, 0}, 1, {.objective = 2, .solution = {1, 1}},
                           [](X x) -> Formulas {
                             return {x[0] - log(x[0]) + x[1] - log(x[1]), x[0] - x[1]};
                           }));
  all.push_back(small_case("pole_on_bound", {0, 0}, 1,
                           {.objective = 2, .solution = {1, 1}, .inequalities = 1, .lower = {0}},
                           [](X x) -> Formulas {
                             return {1 / x[0] + 1 / x[1], 2 - x[0] - x[1]};
                           }));
  all.push_back(small_case(
      "tiny_variable", {3e-9, 3}, 1, {.objective = 1, .solution = {1e-9, 1}}, [](X x) -> Formulas {
        return {1e9 * x[0] - log(1e9 * x[0]) + sq(x[1] - 1), 1e9 * x[0] - x[1]};
      }));
  all.push_back(small_case("huge_variable", {3e9, 3}, 1, {.objective = 1}, [](X x) -> Formulas {
    return {1e-9 * x[0] - log(1e-9 * x[0]) + sq(x[1] - 1), 1e-9 * x[0] - x[1]};
  }));
  all.push_back(small_case("huge_row", {2, 0.5}, 2, {.objective = 0.5, .solution = {0.5, 0.5}},
                           [](X x) -> Formulas {
                             return {sq(x[0]) + sq(x[1]), 1e10 * (x[0] - x[1]), x[0] + x[1] - 1};
                           }));
  all.push_back(small_case("narrow_bounds", {0, 0}, 1,
                           {.objective = 5,
                            .solution = {1, 1},
                            .lower = {1, -kInfinity},
                            .upper = {1 + 1e-10, kInfinity}},
                           [](X x) -> Formulas {
                             return {sq(x[0] - 3) + sq(x[1]), x[1] - sq(x[0])};
                           }));
  return all;
}

Problems all_small_problems() {
  Problems all = {maratos()};
  for (const auto family : {hs_equality, hs_general, hs_box, degenerate_problems,
                            infeasible_problems, unbounded_problems, awkward_problems}) {
    for (TestProblem& problem : family()) all.push_back(std::move(problem));
  }
  return all;
}

TestProblem named(const std::string& name) {
  static const Problems kAll = all_small_problems();
  const auto found = std::ranges::find(kAll, name, &TestProblem::name);
  if (found == kAll.end()) throw std::invalid_argument("no test problem is named " + name);
  return *found;
}

}  // namespace keel::test
