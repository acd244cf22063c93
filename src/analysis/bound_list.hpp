// A list of single bounds of variables and constraints, such as a conflict.
#pragma once

#include "model/problem.hpp"

namespace keel {

struct ListedBound {
  bool of_constraint = false;
  Index index = 0;
  int side = KEEL_LOWER_BOUND;  // or KEEL_UPPER_BOUND
};

using BoundList = std::vector<ListedBound>;

// "constraint demand >= 3"
std::string describe(const Problem& problem, const ListedBound& bound);

// The first few of them, and how many more there are.
std::string describe(const Problem& problem, const BoundList& bounds);

// A sentence about these weakly active bounds.
std::string describe_weak(const Problem& problem, const BoundList& bounds);

}  // namespace keel
