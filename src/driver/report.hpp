// What a solve says in words: the log's opening and summary, and the message of each ending.
#pragma once

#include "driver/result.hpp"

namespace keel {

void log_opening(const Problem& problem, const Plan& plan, const Context& context);
void log_summary(const std::string& message, const Context& context);

// Names the first pair of crossed bounds.
std::string crossed_bounds_message(const Problem& problem);

// Why the solve ended, and what to try. `message` keeps its memory, so that a re-solve that
// succeeds allocates nothing. `conflict` is a sentence about the cause of infeasibility, or empty.
void write_ending(Status status, const Plan& plan, Workspace& work, const Result& result,
                  const std::string& conflict, std::string& message);

}  // namespace keel
