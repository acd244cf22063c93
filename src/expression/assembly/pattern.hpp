// The pattern of a sparse matrix, in the form that the C ABI takes.
#pragma once

#include <cstdint>
#include <vector>

namespace keel::expression {

// By compressed columns, with the rows of each column ascending.
struct Pattern {
  std::vector<std::int64_t> starts;
  std::vector<std::int64_t> rows;
};

}  // namespace keel::expression
