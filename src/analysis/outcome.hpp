// How a solve ended, as the driver hands it over. The views stay valid until the next solve.
#pragma once

#include <functional>

#include "core/status.hpp"
#include "linalg/kkt.hpp"

namespace keel {

struct Outcome {
  Status status = Status::kStalled;
  const char* method = "";
  bool evaluated = false;  // false: x is only the start, and c is unknown
  View x;
  View y;
  View c;
  View typical;          // the typical size of each variable
  double tolerance = 0;  // the one that a solution meets

  // The solve's own KktSolver, if that was analysed for the model's Jacobian and Hessian.
  std::function<KktSolver&()> kkt;

  bool interrupted = false;  // by a stop or by the time limit

  bool solved() const { return status == Status::kSolved || status == Status::kAcceptable; }
};

}  // namespace keel
