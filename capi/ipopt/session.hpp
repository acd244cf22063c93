// What an IpoptApplication keeps between solves.
#pragma once

#include <set>
#include <string>

#include "IpIpoptApplication.hpp"
#include "solve.hpp"

namespace keel::ipopt {

struct Session {
  // Keel's handle, during a solve of this application. Its callbacks are valid until the TNLP has
  // been finalized.
  static keel_solver* handle_of(const Ipopt::IpoptApplication& application) {
    return application.session_->kept.solver->handle();
  }

  KeptSolver kept;
  std::set<std::string> noticed;  // options already reported as having no effect
  bool solving = false;
};

}  // namespace keel::ipopt
