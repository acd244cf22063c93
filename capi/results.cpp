// Getters of sizes, points and statistics.
#include "handle.hpp"

namespace keel::capi {
namespace {

const Result& point_of(Solver& solver) {
  const Result* point = solver.point();
  if (point == nullptr)
    throw Error(KEEL_ERROR_STATE, "there is no point yet: call keel_solve first");
  return *point;
}

void give(View values, double* out) {
  if (out != nullptr) copy(values, Span(out, values.size()));
}

[[noreturn]] void refuse_statistic(const char* name) {
  constexpr std::size_t kShown = 64;
  std::string known;
  for (int k = 0; Statistics::name(k) != nullptr; ++k)
    known += text(k > 0 ? ", " : "", Statistics::name(k));
  refuse_argument(text("unknown statistic \"", std::string_view(name).substr(0, kShown),
                       "\"; there are ", known));
}

}  // namespace
}  // namespace keel::capi

using keel::Solver;
using keel::capi::give;
using keel::capi::point_of;
using keel::capi::reading;
using keel::capi::require;

extern "C" {

int keel_get_size(const keel_solver* solver, int64_t* n, int64_t* m) {
  return reading(solver, [&](Solver& inner) {
    if (n != nullptr) *n = inner.problem.n;
    if (m != nullptr) *m = inner.problem.m;
  });
}

int keel_get_solution(const keel_solver* solver, double* x, double* y, double* z) {
  return reading(solver, [&](Solver& inner) {
    const keel::Result& point = point_of(inner);
    give(point.x, x);
    give(point.y, y);
    give(point.z, z);
  });
}

int keel_get_constraint_values(const keel_solver* solver, double* values) {
  return reading(solver, [&](Solver& inner) {
    if (inner.problem.m > 0) require(values, "values");
    give(point_of(inner).c, values);
  });
}

int keel_get_statistic(const keel_solver* solver, const char* name, double* value) {
  return reading(solver, [&](Solver& inner) {
    require(name, "name");
    require(value, "value");
    const std::optional<double> found = inner.statistic(name);
    if (!found) keel::capi::refuse_statistic(name);
    *value = *found;
  });
}

int keel_get_local_solution_count(const keel_solver* solver, int64_t* count) {
  return reading(solver, [&](Solver& inner) {
    require(count, "count");
    *count = inner.solution_count();
  });
}

int keel_get_local_solution(const keel_solver* solver, int64_t index, double* objective,
                            int64_t* times_found, double* x, double* y, double* z) {
  return reading(solver, [&](Solver& inner) {
    const int base = inner.problem.index_base;
    if (index < base || index - base >= inner.solution_count()) {
      keel::capi::refuse_argument(keel::text("there is no local solution ", index,
                                             ": the last solve found ", inner.solution_count(),
                                             ", counted from ", base));
    }
    const Solver::Found found = inner.solution(static_cast<keel::Index>(index - base));
    if (objective != nullptr) *objective = found.result.objective;
    if (times_found != nullptr) *times_found = found.times;
    give(found.result.x, x);
    give(found.result.y, y);
    give(found.result.z, z);
  });
}

const char* keel_statistic_name(int index) { return keel::Statistics::name(index); }

const char* keel_get_method(const keel_solver* solver) {
  const keel::Result* point = solver == nullptr ? nullptr : solver->solver.point();
  return point == nullptr ? "" : point->method;
}

}  // extern "C"
