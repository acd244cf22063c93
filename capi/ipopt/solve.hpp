// One solve of a TNLP by Keel.
#pragma once

#include <keel/keel.hpp>
#include <optional>

#include "IpSolveStatistics.hpp"
#include "IpTNLP.hpp"
#include "settings.hpp"

namespace keel::ipopt {

// Keel's handle, kept between solves for its ordering, symbolic factor and memory.
struct KeptSolver {
  std::optional<Solver> solver;
  std::map<std::string, std::string> options;  // those set on it
};

// Filled before finalize_solution is called, since programs read the statistics there.
struct Outcome {
  Ipopt::SmartPtr<Ipopt::SolveStatistics>& statistics;
  std::string& message;
};

// Throws a Refusal, a keel::Error, or whatever the TNLP throws.
Ipopt::ApplicationReturnStatus solve(Ipopt::TNLP& problem, const Settings& settings,
                                     const Ipopt::Journalist& journalist, KeptSolver& kept,
                                     const Outcome& outcome);

}  // namespace keel::ipopt
