#include "model/problem.hpp"

#include "core/text.hpp"

namespace keel {
namespace {

std::string named(const char* kind, const std::vector<std::string>& names, Index index, int base) {
  if (names.empty() || names[index].empty()) return text(kind, index + base);
  return text(kind, names[index]);
}

}  // namespace

Problem::Problem(Index variables, Index constraints)
    : n(variables),
      m(constraints),
      bounds{Vector(n, -kInfinity), Vector(n, kInfinity), Vector(m), Vector(m)} {}

std::string Problem::variable_label(Index j) const {
  return label ? label(false, j) : named("variable ", variable_names, j, index_base);
}

std::string Problem::constraint_label(Index i) const {
  return label ? label(true, i) : named("constraint ", constraint_names, i, index_base);
}

}  // namespace keel
