// The ways a solve can end, in Ipopt's terms.
#pragma once

#include <string>

#include "IpAlgTypes.hpp"
#include "IpReturnCodes.hpp"

namespace keel::ipopt {

struct Ending {
  Ipopt::ApplicationReturnStatus status;
  Ipopt::SolverReturn solver_return;
  int solve_result;      // AMPL's solve_result_num
  const char* sentence;  // of the log's EXIT line, which scripts look for
};

const Ending& ending_of(Ipopt::ApplicationReturnStatus status);

// Thrown when a solve cannot begin.
struct Refusal {
  Ipopt::ApplicationReturnStatus status;
  std::string cause;
};

}  // namespace keel::ipopt
