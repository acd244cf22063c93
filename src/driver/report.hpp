// What a solve says in words: the log's opening and summary, and the message of each ending.
#pragma once

#include "core/monitor.hpp"
#include "driver/plan.hpp"
#include "model/callback_gate.hpp"

namespace keel {

void log_opening(const Problem& problem, const Plan& plan, const Context& context);
void log_summary(const std::string& message, const Context& context);

// Names the first pair of crossed bounds.
std::string crossed_bounds_message(const Problem& problem);

// What the message of an ending is made from. The returned point is the monitor's best.
struct Ending {
  Status status;
  const Problem& problem;
  const Context& context;
  const Monitor& monitor;
  const Fault& fault;
  const std::string& finding;  // a sentence about what is wrong with the model, or empty
  std::string conflict;        // likewise about the cause of infeasibility
  bool all_fixed;
  bool derivatives_agree;  // the derivative check ran, and passed
  bool only_linear_rows;   // see Evidence
  const Noise* noise;      // in the user's units, or null
};

// Why the solve ended, and what to try. `message` keeps its memory.
void write_ending(const Ending& ending, std::string& message);

}  // namespace keel
