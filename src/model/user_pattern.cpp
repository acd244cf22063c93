#include "model/user_pattern.hpp"

#include "core/status.hpp"
#include "core/text.hpp"

namespace keel {
namespace {

struct Triplets {
  std::vector<Index> rows;
  std::vector<Index> columns;
};

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(KEEL_ERROR_ARGUMENT, text(parts...));
}

void check_count(const char* what, std::int64_t count) {
  if (count < 0 || count > kLargestSize) {
    refuse(what, ": the number of entries is ", count, ", but must be from 0 to ", kLargestSize);
  }
}

std::vector<Index> read_indices(const char* what, const char* kind, std::int64_t count,
                                const std::int64_t* given, Index size, int base) {
  if (count > 0 && given == nullptr) refuse(what, ": the array of ", kind, "s is null");
  std::vector<Index> indices(count);
  for (std::int64_t k = 0; k < count; ++k) {
    if (given[k] < base || given[k] >= std::int64_t{size} + base) {
      refuse(what, ": entry ", k + base, " has ", kind, " ", given[k], ", but there are ", size,
             " ", kind, "s, counted from ", base);
    }
    indices[k] = static_cast<Index>(given[k] - base);
  }
  return indices;
}

std::vector<Index> expand_starts(const char* what, const std::int64_t* starts, Index n, int base) {
  if (starts[0] != base) {
    refuse(what, ": the first column start is ", starts[0], ", but must be the index base ", base);
  }
  for (Index j = 0; j < n; ++j) {
    if (starts[j + 1] < starts[j]) {
      refuse(what, ": column start ", j + 1 + base, " is ", starts[j + 1],
             ", less than the one before it, ", starts[j]);
    }
  }
  check_count(what, starts[n] - base);
  std::vector<Index> columns;
  columns.reserve(starts[n] - base);
  for (Index j = 0; j < n; ++j) columns.resize(starts[j + 1] - base, j);
  return columns;
}

Triplets read_triplets(const char* what, const Problem& problem, Index rows,
                       const UserIndices& given) {
  const int base = problem.index_base;
  Triplets triplets;
  if (given.column_starts != nullptr) {
    triplets.columns = expand_starts(what, given.column_starts, problem.n, base);
  } else {
    check_count(what, given.count);
    triplets.columns = read_indices(what, "column", given.count, given.columns, problem.n, base);
  }
  triplets.rows = read_indices(what, "row", length(triplets.columns), given.rows, rows, base);
  return triplets;
}

void note_order(UserPattern& user) {
  user.in_order = length(user.slots) == user.pattern.nonzeros();
  for (Index k = 0; user.in_order && k < length(user.slots); ++k)
    user.in_order = user.slots[k] == k;
  if (user.in_order) user.slots = std::vector<Index>();
}

}  // namespace

UserPattern make_jacobian_pattern(const Problem& problem, const UserIndices& indices) {
  const Triplets triplets = read_triplets("the Jacobian", problem, problem.m, indices);
  UserPattern user;
  user.pattern =
      Pattern::from_triplets(problem.m, problem.n, triplets.rows, triplets.columns, user.slots);
  note_order(user);
  return user;
}

UserPattern make_hessian_pattern(const Problem& problem, const UserIndices& indices) {
  auto [rows, columns] = read_triplets("the Hessian", problem, problem.n, indices);
  const Index count = length(rows);
  UserPattern user;
  user.mentioned.resize(problem.n);
  std::vector<char> mirrored(count);
  for (Index k = 0; k < count; ++k) {
    user.mentioned[rows[k]] = user.mentioned[columns[k]] = true;
    mirrored[k] = static_cast<char>(rows[k] > columns[k]);
    if (rows[k] > columns[k]) std::swap(rows[k], columns[k]);
  }
  for (Index j = 0; j < problem.n; ++j) {
    rows.push_back(j);
    columns.push_back(j);
  }
  user.pattern = Pattern::from_triplets(problem.n, problem.n, rows, columns, user.slots);
  user.slots.resize(count);

  constexpr char kBothSides = 3;
  std::vector<char> sides(user.pattern.nonzeros());
  for (Index k = 0; k < count; ++k) {
    char& seen = sides[user.slots[k]];
    seen = static_cast<char>(seen | (1 << mirrored[k]));
    if (seen != kBothSides) continue;
    const Index i = rows[k] + problem.index_base;
    const Index j = columns[k] + problem.index_base;
    refuse("the Hessian: both (", i, ", ", j, ") and (", j, ", ", i,
           ") are given, which would double that entry; give one triangle only");
  }
  note_order(user);
  return user;
}

std::vector<Index> make_variable_list(const Problem& problem, std::int64_t count,
                                      const std::int64_t* variables) {
  const char* const what = "the list of variables";
  check_count(what, count);
  return read_indices(what, "variable", count, variables, problem.n, problem.index_base);
}

std::vector<Index> make_row_set(const Problem& problem, std::int64_t count,
                                const std::int64_t* rows) {
  const char* const what = "the linear constraints";
  check_count(what, count);
  std::vector<Index> set = read_indices(what, "row", count, rows, problem.m, problem.index_base);
  std::sort(set.begin(), set.end());
  set.erase(std::unique(set.begin(), set.end()), set.end());
  return set;
}

}  // namespace keel
