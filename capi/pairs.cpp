// Complementary pairs.
#include "handle.hpp"

namespace keel::capi {
namespace {

Index entry(const int64_t* indices, int64_t k, int base, const char* kind, Index size) {
  if (indices[k] < base || indices[k] - base >= size) {
    refuse_argument(text("pair ", k + base, " has ", kind, " ", indices[k], ", but there are ",
                         size, " ", kind, "s, counted from ", base));
  }
  return static_cast<Index>(indices[k] - base);
}

}  // namespace
}  // namespace keel::capi

extern "C" {

int keel_set_complementarity(keel_solver* solver, int64_t count, const int64_t* variables,
                             const int64_t* constraints) {
  using keel::capi::entry;
  return keel::capi::changing(solver, [&](keel::Solver& inner) {
    keel::Problem& problem = inner.problem;
    keel::capi::require_array(count, "count", variables, "variables");
    keel::capi::require_array(count, "count", constraints, "constraints");
    std::vector<keel::DeclaredPair> pairs;
    std::vector<bool> taken(problem.m);
    const int base = problem.index_base;
    for (int64_t k = 0; k < count; ++k) {
      const keel::Index j = entry(variables, k, base, "variable", problem.n);
      const keel::Index i = entry(constraints, k, base, "constraint", problem.m);
      if (taken[i]) {
        keel::capi::refuse_argument(
            keel::text(problem.constraint_label(i), " is in two pairs, but may be in only one"));
      }
      taken[i] = true;
      pairs.push_back({j, i});
    }
    if (pairs != problem.pairs) inner.forget_workspace();
    problem.pairs = std::move(pairs);
  });
}

}  // extern "C"
