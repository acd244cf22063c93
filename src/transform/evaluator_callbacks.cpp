#include "transform/evaluator_callbacks.hpp"

namespace keel {

UserPattern with_diagonal(Pattern upper) {
  UserPattern user;
  user.mentioned.resize(upper.columns);
  Index diagonal = 0;
  for (Index j = 0; j < upper.columns; ++j) {
    for (Index p = upper.starts[j]; p < upper.starts[j + 1]; ++p) {
      user.mentioned[upper.indices[p]] = user.mentioned[j] = true;
      diagonal += upper.indices[p] == j ? 1 : 0;
    }
  }
  user.in_order = diagonal == upper.columns;
  if (user.in_order) {
    user.pattern = std::move(upper);
    return user;
  }
  Pattern& whole = user.pattern;
  whole.rows = whole.columns = upper.columns;
  whole.starts.reserve(upper.starts.size());
  whole.indices.reserve(upper.indices.size() + upper.columns - diagonal);
  for (Index j = 0; j < upper.columns; ++j) {
    for (Index p = upper.starts[j]; p < upper.starts[j + 1]; ++p) {
      const Index slot = whole.nonzeros();
      if (upper.indices[p] < j) whole.indices.push_back(upper.indices[p]);
      upper.indices[p] = slot;
    }
    whole.indices.push_back(j);
    whole.starts.push_back(whole.nonzeros());
  }
  user.slots = std::move(upper.indices);
  return user;
}

}  // namespace keel
