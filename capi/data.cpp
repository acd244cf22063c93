// Setters of the problem's numbers and names.
#include "given.hpp"
#include "model/user_pattern.hpp"

namespace keel::capi {
namespace {

void set_bounds(Solver& solver, const Given& lower, const Given& upper, Span lower_out,
                Span upper_out) {
  lower.check("the lower bound", "a number below 1e20", [](double v) { return v < KEEL_INFINITY; });
  upper.check("the upper bound", "a number above -1e20",
              [](double v) { return v > -KEEL_INFINITY; });
  bool changed = false;
  for (Index k = 0; k < lower.size; ++k) {
    const bool has_lower = lower.values != nullptr && lower.values[k] > -KEEL_INFINITY;
    const bool has_upper = upper.values != nullptr && upper.values[k] < KEEL_INFINITY;
    const double low = has_lower ? lower.values[k] : -kInfinity;
    const double high = has_upper ? upper.values[k] : kInfinity;
    changed = changed || low != lower_out[k] || high != upper_out[k];
    lower_out[k] = low;
    upper_out[k] = high;
  }
  if (changed) solver.analysis.forget_solve();
}

Vector checked_scales(const Given& given) {
  given.check("the scale factor", "from 1e-100 to 1e100",
              [](double v) { return v >= 1e-100 && v <= 1e100; });
  return given.values == nullptr ? Vector() : Vector(given.values, given.values + given.size);
}

std::vector<std::string> checked_names(const char* const* names, Index count, int base) {
  std::vector<std::string> result(names == nullptr ? 0 : count);
  for (Index k = 0; k < length(result); ++k) {
    if (names[k] != nullptr) result[k] = checked_name(names[k], {"name", k + base});
  }
  return result;
}

}  // namespace
}  // namespace keel::capi

using keel::Problem;
using keel::Solver;
using keel::capi::by_constraint;
using keel::capi::by_variable;
using keel::capi::changing;

extern "C" {

int keel_set_variable_bounds(keel_solver* solver, const double* lower, const double* upper) {
  return changing(solver, [&](Solver& inner) {
    Problem& problem = inner.problem;
    keel::capi::set_bounds(inner, by_variable(problem, lower), by_variable(problem, upper),
                           problem.bounds.lower, problem.bounds.upper);
  });
}

int keel_set_constraint_bounds(keel_solver* solver, const double* lower, const double* upper) {
  return changing(solver, [&](Solver& inner) {
    Problem& problem = inner.problem;
    keel::capi::set_bounds(inner, by_constraint(problem, lower), by_constraint(problem, upper),
                           problem.bounds.row_lower, problem.bounds.row_upper);
  });
}

int keel_set_start(keel_solver* solver, const double* x, const double* y, const double* z) {
  return changing(solver, [&](Solver& inner) {
    const Problem& problem = inner.problem;
    const auto finite = [](double v) { return std::isfinite(v); };
    by_variable(problem, x).check("the start", "finite", finite);
    by_constraint(problem, y).check("the starting multiplier", "finite", finite);
    by_variable(problem, z).check("the starting multiplier", "finite", finite);
    inner.set_start(by_variable(problem, x).view(), by_constraint(problem, y).view());
  });
}

int keel_set_index_base(keel_solver* solver, int base) {
  return changing(solver, [&](Solver& inner) {
    if (base != 0 && base != 1) {
      keel::capi::refuse_argument(keel::text("the index base is ", base, ", but must be 0 or 1"));
    }
    inner.problem.index_base = base;
  });
}

int keel_set_linear_constraints(keel_solver* solver, int64_t count, const int64_t* rows) {
  return changing(solver, [&](Solver& inner) {
    solver->expressions.require_constraint_callbacks("the linear constraints");
    std::vector<keel::Index> marked = keel::make_row_set(inner.problem, count, rows);
    if (marked != inner.problem.linear_rows) inner.forget_workspace();
    inner.problem.linear_rows = std::move(marked);
  });
}

int keel_set_scaling(keel_solver* solver, double objective, const double* variables,
                     const double* constraints) {
  return changing(solver, [&](Solver& inner) {
    Problem& problem = inner.problem;
    if (objective != 0 && !(objective >= 1e-100 && objective <= 1e100)) {
      keel::capi::refuse_argument(keel::text("the scale factor of the objective is ", objective,
                                             ", but must be 0 or from 1e-100 to 1e100"));
    }
    keel::Vector variable_scales = keel::capi::checked_scales(by_variable(problem, variables));
    problem.row_scales = keel::capi::checked_scales(by_constraint(problem, constraints));
    problem.variable_scales = std::move(variable_scales);
    problem.objective_scale = objective;
    inner.forget_scaling();
  });
}

int keel_set_variable_names(keel_solver* solver, const char* const* names) {
  return changing(solver, [&](Solver& inner) {
    Problem& problem = inner.problem;
    problem.variable_names = keel::capi::checked_names(names, problem.n, problem.index_base);
  });
}

int keel_set_constraint_names(keel_solver* solver, const char* const* names) {
  return changing(solver, [&](Solver& inner) {
    Problem& problem = inner.problem;
    problem.constraint_names = keel::capi::checked_names(names, problem.m, problem.index_base);
  });
}

}  // extern "C"
