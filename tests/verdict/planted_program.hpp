// Small linear and convex quadratic programs whose ending is known by construction:
//
//     minimize g'x + |B x|^2 / 2   subject to bounds on x and on A x.
//
// Coefficients are small integers, so degenerate vertices and dependent rows are common. A and B
// stay the same when another ending is planted, so one handle can solve a whole sequence.
#pragma once

#include <memory>

#include "problems/harness.hpp"
#include "support/random.hpp"

namespace keel::test {

class PlantedProgram {
 public:
  explicit PlantedProgram(int seed);

  // Chooses g and the bounds for KEEL_SOLVED, KEEL_UNBOUNDED or KEEL_INFEASIBLE.
  void plant(int ending);
  void plant_any();

  // Its functions read the g of the last plant().
  const TestProblem& problem() const { return problem_; }

  // What is untrue about a result, or "". Giving up is untrue only if `must_succeed`.
  std::string fault(const Result& result, bool must_succeed = true) const;

 private:
  using Matrix = std::vector<Vector>;
  struct Data {
    Matrix a;
    Matrix hessian;
    Vector g;
  };

  double integer(int largest) { return std::round((largest + 0.5) * random_.uniform()); }
  bool chance(double share) { return random_.uniform() < 2 * share - 1; }
  Vector integers(Index size, int largest);
  Vector across_ray(Vector row) const;
  void define_functions();
  double surround(double value, double& lower, double& upper);

  Random random_;
  std::shared_ptr<Data> data_ = std::make_shared<Data>();
  TestProblem problem_;
  Vector ray_;      // B ray = 0, and its first entry is 1
  Vector weights_;  // the last row of A is this combination of the variables and the other rows
};

}  // namespace keel::test
