#include "transform/extended_pattern.hpp"

namespace keel {
namespace {

AddedEntries entries_of(const UserPattern& user) {
  const Pattern& pattern = user.pattern;
  std::vector<Index> column_of(pattern.nonzeros());
  for (Index j = 0; j < pattern.columns; ++j)
    std::fill(column_of.begin() + pattern.starts[j], column_of.begin() + pattern.starts[j + 1], j);
  AddedEntries entries;
  for (Index k = 0; k < user.count(); ++k)
    entries.add(pattern.indices[user.slot(k)], column_of[user.slot(k)]);
  return entries;
}

}  // namespace

UserPattern extend_jacobian(const Problem& original, const Problem& derived,
                            const AddedEntries& added) {
  AddedEntries all;
  if (original.jacobian_pattern) {
    all = entries_of(*original.jacobian_pattern);
  } else {
    for (Index j = 0; j < original.n; ++j) {
      for (Index i = 0; i < original.m; ++i) all.add(i, j);
    }
  }
  for (Index k = 0; k < length(added.rows); ++k) all.add(added.rows[k], added.columns[k]);
  UserPattern user;
  user.pattern = Pattern::from_triplets(derived.m, derived.n, all.rows, all.columns, user.slots);
  return user;
}

UserPattern extend_hessian(const UserPattern& original, Index order, const AddedEntries& added) {
  AddedEntries all = entries_of(original);
  UserPattern user;
  user.mentioned = original.mentioned;
  user.mentioned.resize(order);
  for (Index k = 0; k < length(added.rows); ++k) {
    const auto [row, column] = std::minmax(added.rows[k], added.columns[k]);
    all.add(row, column);
    user.mentioned[row] = user.mentioned[column] = true;
  }
  const std::size_t count = all.rows.size();
  for (Index j = 0; j < order; ++j) all.add(j, j);
  user.pattern = Pattern::from_triplets(order, order, all.rows, all.columns, user.slots);
  user.slots.resize(count);
  return user;
}

}  // namespace keel
