// The status and the message of a solve with pairs.
#pragma once

#include "transform/pairs/trials.hpp"

namespace keel::pairs {

// `stuck`: the point is a local minimizer of the products, subject to all else. `status` is that of
// the best trial on entry.
void write_ending(const PairProblem& problem, const Trial& best, bool stuck,
                  std::optional<Status> interrupted, Status& status, std::string& message);

}  // namespace keel::pairs
