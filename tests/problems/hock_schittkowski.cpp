// A solution is given where the minimum is isolated and of second order, so that a solve at the
// default tolerance comes within 1e-5 of it.
#include "problems/problems.hpp"
#include "problems/small_case.hpp"

namespace keel::test {

Problems hs_equality() {
  Problems all;
  all.push_back(
      small_case("HS6", {-1.2, 1}, 1, {.objective = 0, .solution = {1, 1}}, [](X x) -> Formulas {
        return {sq(1 - x[0]), 10 * (x[1] - sq(x[0]))};
      }));
  all.push_back(small_case("HS7", {2, 2}, 1, {.objective = -sqrt(3), .solution = {0, sqrt(3)}},
                           [](X x) -> Formulas {
                             return {log(1 + sq(x[0])) - x[1], sq(1 + sq(x[0])) + sq(x[1]) - 4};
                           }));
  all.push_back(small_case("HS26", {-2.6, 2, 2}, 1, {.objective = 0}, [](X x) -> Formulas {
    return {sq(x[0] - x[1]) + pow(x[1] - x[2], 4), (1 + sq(x[1])) * x[0] + pow(x[2], 4) - 3};
  }));
  all.push_back(small_case(
      "HS27", {2, 2, 2}, 1, {.objective = 0.04, .solution = {-1, 1, 0}}, [](X x) -> Formulas {
        return {0.01 * sq(x[0] - 1) + sq(x[1] - sq(x[0])), x[0] + sq(x[2]) + 1};
      }));
  all.push_back(small_case(
      "HS28", {-4, 1, 1}, 1, {.objective = 0, .solution = {0.5, -0.5, 0.5}}, [](X x) -> Formulas {
        return {sq(x[0] + x[1]) + sq(x[1] + x[2]), x[0] + 2 * x[1] + 3 * x[2] - 1};
      }));
  all.push_back(small_case(
      "HS39", {2, 2, 2, 2}, 2, {.objective = -1, .solution = {1, 1, 0, 0}}, [](X x) -> Formulas {
        return {-x[0], x[1] - pow(x[0], 3) - sq(x[2]), sq(x[0]) - x[1] - sq(x[3])};
      }));
  all.push_back(
      small_case("HS40", {0.8, 0.8, 0.8, 0.8}, 3, {.objective = -0.25}, [](X x) -> Formulas {
        return {-x[0] * x[1] * x[2] * x[3], pow(x[0], 3) + sq(x[1]) - 1, sq(x[0]) * x[3] - x[2],
                sq(x[3]) - x[1]};
      }));
  all.push_back(
      small_case("HS46", {sqrt(0.5), 1.75, 0.5, 2, 2}, 2, {.objective = 0}, [](X x) -> Formulas {
        return {sq(x[0] - x[1]) + sq(x[2] - 1) + pow(x[3] - 1, 4) + pow(x[4] - 1, 6),
                sq(x[0]) * x[3] + sin(x[3] - x[4]) - 1, x[1] + pow(x[2], 4) * sq(x[3]) - 2};
      }));
  all.push_back(small_case("HS48", {3, 5, -3, 2, -2}, 2,
                           {.objective = 0, .solution = {1, 1, 1, 1, 1}}, [](X x) -> Formulas {
                             return {sq(x[0] - 1) + sq(x[1] - x[2]) + sq(x[3] - x[4]),
                                     x[0] + x[1] + x[2] + x[3] + x[4] - 5,
                                     x[2] - 2 * (x[3] + x[4]) + 3};
                           }));
  all.push_back(small_case(
      "HS61", {0, 0, 0}, 2,
      {.objective = -143.6461422, .solution = {5.32677014, -2.11899863, 3.21046423}},
      [](X x) -> Formulas {
        return {4 * sq(x[0]) + 2 * sq(x[1]) + 2 * sq(x[2]) - 33 * x[0] + 16 * x[1] - 24 * x[2],
                3 * x[0] - 2 * sq(x[1]) - 7, 4 * x[0] - sq(x[2]) - 11};
      }));
  all.push_back(small_case(
      "HS77", {2, 2, 2, 2, 2}, 2,
      {.objective = 0.24150513, .solution = {1.166172, 1.182111, 1.380257, 1.506036, 0.6109202}},
      [](X x) -> Formulas {
        return {sq(x[0] - 1) + sq(x[0] - x[1]) + sq(x[2] - 1) + pow(x[3] - 1, 4) + pow(x[4] - 1, 6),
                sq(x[0]) * x[3] + sin(x[3] - x[4]) - sqrt(8),
                x[1] + pow(x[2], 4) * sq(x[3]) - 8 - sqrt(2)};
      }));
  all.push_back(
      small_case("HS78", {-2, 1.5, 2, -1, -1}, 3, {.objective = -2.91970041}, [](X x) -> Formulas {
        return {x[0] * x[1] * x[2] * x[3] * x[4],
                sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) + sq(x[4]) - 10,
                x[1] * x[2] - 5 * x[3] * x[4], pow(x[0], 3) + pow(x[1], 3) + 1};
      }));
  all.push_back(small_case(
      "HS79", {2, 2, 2, 2, 2}, 3,
      {.objective = 0.0787768209, .solution = {1.191127, 1.362603, 1.472818, 1.635017, 1.679081}},
      [](X x) -> Formulas {
        return {sq(x[0] - 1) + sq(x[0] - x[1]) + sq(x[1] - x[2]) + pow(x[2] - x[3], 4) +
                    pow(x[3] - x[4], 4),
                x[0] + sq(x[1]) + pow(x[2], 3) - 2 - sqrt(18), x[1] - sq(x[2]) + x[3] + 2 - sqrt(8),
                x[0] * x[4] - 2};
      }));
  return all;
}

Problems hs_general() {
  Problems all;
  all.push_back(small_case("HS10", {-10, 10}, 1,
                           {.objective = -1, .solution = {0, 1}, .inequalities = 1},
                           [](X x) -> Formulas {
                             return {x[0] - x[1], -3 * sq(x[0]) + 2 * x[0] * x[1] - sq(x[1]) + 1};
                           }));
  all.push_back(
      small_case("HS11", {4.9, 0.1}, 1,
                 {.objective = -8.498464223, .solution = {1.2347728, 1.5246639}, .inequalities = 1},
                 [](X x) -> Formulas {
                   return {sq(x[0] - 5) + sq(x[1]) - 25, x[1] - sq(x[0])};
                 }));
  all.push_back(small_case("HS12", {0, 0}, 1,
                           {.objective = -30, .solution = {2, 3}, .inequalities = 1},
                           [](X x) -> Formulas {
                             return {0.5 * sq(x[0]) + sq(x[1]) - x[0] * x[1] - 7 * x[0] - 7 * x[1],
                                     25 - 4 * sq(x[0]) - sq(x[1])};
                           }));
  all.push_back(small_case(
      "HS14", {2, 2}, 2,
      {.objective = 9 - 2.875 * sqrt(7),
       .solution = {(sqrt(7) - 1) / 2, (sqrt(7) + 1) / 4},
       .inequalities = 1},
      [](X x) -> Formulas {
        return {sq(x[0] - 2) + sq(x[1] - 1), 1 - 0.25 * sq(x[0]) - sq(x[1]), x[0] - 2 * x[1] + 1};
      }));
  all.push_back(small_case("HS21", {-1, -1}, 1,
                           {.objective = -99.96,
                            .solution = {2, 0},
                            .inequalities = 1,
                            .lower = {2, -50},
                            .upper = {50}},
                           [](X x) -> Formulas {
                             return {0.01 * sq(x[0]) + sq(x[1]) - 100, 10 * x[0] - x[1] - 10};
                           }));
  all.push_back(small_case("HS35", {0.5, 0.5, 0.5}, 1,
                           {.objective = 1.0 / 9,
                            .solution = {4.0 / 3, 7.0 / 9, 4.0 / 9},
                            .inequalities = 1,
                            .lower = {0}},
                           [](X x) -> Formulas {
                             return {9 - 8 * x[0] - 6 * x[1] - 4 * x[2] + 2 * sq(x[0]) +
                                         2 * sq(x[1]) + sq(x[2]) + 2 * x[0] * (x[1] + x[2]),
                                     3 - x[0] - x[1] - 2 * x[2]};
                           }));
  all.push_back(small_case(
      "HS43", {0, 0, 0, 0}, 3, {.objective = -44, .solution = {0, 1, 2, -1}, .inequalities = 3},
      [](X x) -> Formulas {
        return {sq(x[0]) + sq(x[1]) + 2 * sq(x[2]) + sq(x[3]) - 5 * x[0] - 5 * x[1] - 21 * x[2] +
                    7 * x[3],
                8 - sq(x[0]) - sq(x[1]) - sq(x[2]) - sq(x[3]) - x[0] + x[1] - x[2] + x[3],
                10 - sq(x[0]) - 2 * sq(x[1]) - sq(x[2]) - 2 * sq(x[3]) + x[0] + x[3],
                5 - 2 * sq(x[0]) - sq(x[1]) - sq(x[2]) - 2 * x[0] + x[1] + x[3]};
      }));
  all.push_back(small_case("HS65", {-5, 5, 0}, 1,
                           {.objective = 0.9535288567,
                            .solution = {3.6504617, 3.6504617, 4.6204176},
                            .inequalities = 1,
                            .lower = {-4.5, -4.5, -5},
                            .upper = {4.5, 4.5, 5}},
                           [](X x) -> Formulas {
                             return {sq(x[0] - x[1]) + sq(x[0] + x[1] - 10) / 9 + sq(x[2] - 5),
                                     48 - sq(x[0]) - sq(x[1]) - sq(x[2])};
                           }));
  all.push_back(small_case("HS71", {1, 5, 5, 1}, 2,
                           {.objective = 17.01401729,
                            .solution = {1, 4.74299964, 3.82114998, 1.37940829},
                            .inequalities = 1,
                            .lower = {1},
                            .upper = {5}},
                           [](X x) -> Formulas {
                             return {x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
                                     x[0] * x[1] * x[2] * x[3] - 25,
                                     sq(x[0]) + sq(x[1]) + sq(x[2]) + sq(x[3]) - 40};
                           }));
  all.push_back(small_case("HS76", {0.5, 0.5, 0.5, 0.5}, 3,
                           {.objective = -103.0 / 22,
                            .solution = {3.0 / 11, 23.0 / 11, 0, 6.0 / 11},
                            .inequalities = 3,
                            .lower = {0}},
                           [](X x) -> Formulas {
                             return {sq(x[0]) + 0.5 * sq(x[1]) + sq(x[2]) + 0.5 * sq(x[3]) -
                                         x[0] * x[2] + x[2] * x[3] - x[0] - 3 * x[1] + x[2] - x[3],
                                     5 - x[0] - 2 * x[1] - x[2] - x[3],
                                     4 - 3 * x[0] - x[1] - 2 * x[2] + x[3], x[1] + 4 * x[2] - 1.5};
                           }));
  all.push_back(small_case(
      "HS100", {1, 2, 0, 4, 0, 1, 1}, 4,
      {.objective = 680.6300573,
       .solution = {2.330499, 1.951372, -0.4775414, 4.365726, -0.624487, 1.038131, 1.594227},
       .inequalities = 4},
      [](X x) -> Formulas {
        return {sq(x[0] - 10) + 5 * sq(x[1] - 12) + pow(x[2], 4) + 3 * sq(x[3] - 11) +
                    10 * pow(x[4], 6) + 7 * sq(x[5]) + pow(x[6], 4) - 4 * x[5] * x[6] - 10 * x[5] -
                    8 * x[6],
                127 - 2 * sq(x[0]) - 3 * pow(x[1], 4) - x[2] - 4 * sq(x[3]) - 5 * x[4],
                282 - 7 * x[0] - 3 * x[1] - 10 * sq(x[2]) - x[3] + x[4],
                196 - 23 * x[0] - sq(x[1]) - 6 * sq(x[5]) + 8 * x[6],
                -4 * sq(x[0]) - sq(x[1]) + 3 * x[0] * x[1] - 2 * sq(x[2]) - 5 * x[5] + 11 * x[6]};
      }));
  return all;
}

Problems hs_box() {
  Problems all;
  all.push_back(small_case(
      "HS1", {-2, 1}, 0, {.objective = 0, .solution = {1, 1}, .lower = {-kInfinity, -1.5}},
      [](X x) -> Formulas { return {100 * sq(x[1] - sq(x[0])) + sq(1 - x[0])}; }));
  all.push_back(small_case("HS3", {10, 1}, 0, {.objective = 0, .lower = {-kInfinity, 0}},
                           [](X x) -> Formulas { return {x[1] + 1e-5 * sq(x[1] - x[0])}; }));
  all.push_back(small_case("HS4", {1.125, 0.125}, 0,
                           {.objective = 8.0 / 3, .solution = {1, 0}, .lower = {1, 0}},
                           [](X x) -> Formulas { return {pow(x[0] + 1, 3) / 3 + x[1]}; }));
  all.push_back(small_case(
      "HS38", {-3, -1, -3, -1}, 0,
      {.objective = 0, .solution = {1, 1, 1, 1}, .lower = {-10}, .upper = {10}},
      [](X x) -> Formulas {
        return {100 * sq(x[1] - sq(x[0])) + sq(1 - x[0]) + 90 * sq(x[3] - sq(x[2])) + sq(1 - x[2]) +
                10.1 * (sq(x[1] - 1) + sq(x[3] - 1)) + 19.8 * (x[1] - 1) * (x[3] - 1)};
      }));
  all.push_back(small_case(
      "HS45", {2, 2, 2, 2, 2}, 0,
      {.objective = 1, .solution = {1, 2, 3, 4, 5}, .lower = {0}, .upper = {1, 2, 3, 4, 5}},
      [](X x) -> Formulas { return {2 - x[0] * x[1] * x[2] * x[3] * x[4] / 120}; }));
  all.push_back(small_case("HS110", Vector(10, 9), 0,
                           {.objective = -45.77846971,
                            .solution = Vector(10, 9.35026583),
                            .lower = {2.001},
                            .upper = {9.999}},
                           [](X x) -> Formulas {
                             Jet sum = 0;
                             Jet product = 1;
                             for (Index j = 0; j < 10; ++j) {
                               sum = sum + sq(log(x[j] - 2)) + sq(log(10 - x[j]));
                               product = product * x[j];
                             }
                             return {sum - pow(product, 0.2)};
                           }));
  return all;
}

TestProblem hs(int number) { return named("HS" + std::to_string(number)); }

}  // namespace keel::test
