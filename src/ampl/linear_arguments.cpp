#include "ampl/linear_arguments.hpp"

#include <algorithm>
#include <tuple>
#include <vector>

// Last, for their macros.
#include "ampl/asl_headers.hpp"
// The reader's own structures.
#include <asl_pfgh.h>

namespace keel::ampl {
namespace {

bool precedes(const ograd* a, const ograd* b) {
  for (; a != nullptr && b != nullptr; a = a->next, b = b->next) {
    const auto left = std::tie(a->varno, a->coef), right = std::tie(b->varno, b->coef);
    if (left != right) return left < right;
  }
  return a == nullptr && b != nullptr;
}

}  // namespace

bool loses_linear_arguments(const ASL* model) {
  std::vector<const ograd*> arguments;
  const auto* argument = reinterpret_cast<const ASL_pfgh*>(model)->P.lalist;
  for (; argument != nullptr; argument = argument->lnext) arguments.push_back(argument->nz);
  std::ranges::sort(arguments, precedes);
  const auto same = [](const ograd* a, const ograd* b) { return !precedes(a, b); };
  return std::ranges::adjacent_find(arguments, same) != arguments.end();
}

}  // namespace keel::ampl
