// Checks the index arrays that users give, and turns them into patterns. Whatever is refused
// throws an Error that names the entry.
#pragma once

#include "model/problem.hpp"

namespace keel {

// The most variables plus constraints, and the most entries of a pattern, so that indices into
// the KKT matrix fit 32 bits.
inline constexpr std::int64_t kLargestSize = 1'000'000'000;

// Triplets, or with `column_starts` compressed columns, in the problem's index base.
struct UserIndices {
  std::int64_t count = 0;
  const std::int64_t* rows = nullptr;
  const std::int64_t* columns = nullptr;
  const std::int64_t* column_starts = nullptr;
};

UserPattern make_jacobian_pattern(const Problem& problem, const UserIndices& indices);
UserPattern make_hessian_pattern(const Problem& problem, const UserIndices& indices);

// In the given order.
std::vector<Index> make_variable_list(const Problem& problem, std::int64_t count,
                                      const std::int64_t* variables);

// Sorted, without repeats.
std::vector<Index> make_row_set(const Problem& problem, std::int64_t count,
                                const std::int64_t* rows);

}  // namespace keel
