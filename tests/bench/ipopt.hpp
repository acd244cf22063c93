// Ipopt, with its default options, on a TestProblem.
#pragma once

#include <memory>

#include "problems/harness.hpp"

namespace keel::bench {

class IpoptSolver {
 public:
  // The problem must outlive the solver. Its bounds may change between solves.
  explicit IpoptSolver(const test::TestProblem& problem);
  ~IpoptSolver();

  // The status and multipliers are in Keel's terms.
  const test::Result& solve();

  // Later solves start from the previous solution and multipliers.
  void start_warm();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace keel::bench
