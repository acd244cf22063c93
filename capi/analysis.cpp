// Sensitivities, dependent constraints, conflicts and the report.
#include "given.hpp"
#include "model/user_pattern.hpp"

namespace keel::capi {
namespace {

// Empty for a null array.
View finite(const Given& given, const char* what) {
  given.check(what, "finite", [](double v) { return std::isfinite(v); });
  return given.view().value_or(View());
}

Span result(double* values, Index size) { return values == nullptr ? Span() : Span(values, size); }

std::vector<Index> parameter_list(const keel_solver* handle, int64_t count,
                                  const keel_expr* parameters) {
  require_array(count, "count", parameters, "parameters");
  std::vector<Index> nodes(count);
  for (int64_t k = 0; k < count; ++k) {
    const Role role{"entry", k + handle->solver.problem.index_base};
    nodes[k] = handle->expressions.names.parameter(parameters[k], role);
  }
  return nodes;
}

template <class Number>
void give(Number value, Number* out) {
  if (out != nullptr) *out = value;
}

void give_flags(const Problem& problem, const BoundList& bounds, int* variables, int* constraints) {
  if (variables != nullptr) std::fill_n(variables, problem.n, 0);
  if (constraints != nullptr) std::fill_n(constraints, problem.m, 0);
  for (const ListedBound& bound : bounds) {
    int* const flags = bound.of_constraint ? constraints : variables;
    if (flags != nullptr) flags[bound.index] |= bound.side;
  }
}

// For a question that needs no second derivatives.
template <class Body>
int examining(keel_solver* handle, Body body) {
  return calling_back(handle, [&](Solver& solver) {
    handle->expressions.prepare(false);
    body(solver);
  });
}

// Afterwards the message names the weakly active bounds and gives the accuracy of differences, or
// else is that of the solve again.
template <class Body>
int differentiating(keel_solver* handle, Body body) {
  return calling_back(handle, [&](Solver& solver) {
    handle->expressions.prepare(true);
    body(solver.problem, solver.analysis);
    handle->shows_error = false;
    const BoundList& weak = solver.analysis.weakly_active();
    std::string words = weak.empty() ? "" : describe_weak(solver.problem, weak);
    if (const double error = solver.analysis.difference_error(); error > 0) {
      words += text(words.empty() ? "" : " ", "Missing derivatives were taken by differences, ",
                    "which leaves a relative error of about ", number_text(error, 1), ".");
    }
    if (!words.empty()) show(handle, words);
  });
}

}  // namespace
}  // namespace keel::capi

using keel::Analysis;
using keel::Problem;
using keel::Solver;
using keel::capi::by_constraint;
using keel::capi::by_variable;
using keel::capi::differentiating;
using keel::capi::examining;
using keel::capi::give;
using keel::capi::give_flags;
using keel::capi::require;
using keel::capi::result;
using keel::capi::show;

extern "C" {

int keel_sensitivity(keel_solver* solver, const double* variable_shift,
                     const double* constraint_shift, double* dx, double* dy, double* dz) {
  return differentiating(solver, [&](const Problem& problem, Analysis& analysis) {
    analysis.sensitivity(keel::capi::finite(by_variable(problem, variable_shift), "the shift"),
                         keel::capi::finite(by_constraint(problem, constraint_shift), "the shift"),
                         result(dx, problem.n), result(dy, problem.m), result(dz, problem.n));
  });
}

int keel_sensitivity_adjoint(keel_solver* solver, const double* w, double* by_variable_shift,
                             double* by_constraint_shift) {
  return differentiating(solver, [&](const Problem& problem, Analysis& analysis) {
    if (problem.n > 0) require(w, "w");
    analysis.adjoint(keel::capi::finite(by_variable(problem, w), "the weight"),
                     result(by_variable_shift, problem.n), result(by_constraint_shift, problem.m));
  });
}

int keel_parameter_sensitivity(keel_solver* solver, int64_t count, const keel_expr* parameters,
                               const double* shifts, double* dx, double* dy, double* dz) {
  return differentiating(solver, [&](const Problem& problem, Analysis& analysis) {
    const auto nodes = keel::capi::parameter_list(solver, count, parameters);
    if (count > 0) require(shifts, "shifts");
    for (int64_t k = 0; k < count; ++k) {
      if (std::isfinite(shifts[k])) continue;
      keel::capi::refuse_argument(
          keel::text("shift ", k + problem.index_base, " is ", shifts[k], ", but must be finite"));
    }
    solver->expressions.residuals.complete_formulas();
    analysis.parameter_sensitivity(solver->expressions.formulas, nodes, {shifts, nodes.size()},
                                   result(dx, problem.n), result(dy, problem.m),
                                   result(dz, problem.n));
  });
}

int keel_parameter_sensitivity_adjoint(keel_solver* solver, const double* w, int64_t count,
                                       const keel_expr* parameters, double* gradient) {
  return differentiating(solver, [&](const Problem& problem, Analysis& analysis) {
    const auto nodes = keel::capi::parameter_list(solver, count, parameters);
    if (problem.n > 0) require(w, "w");
    if (count > 0) require(gradient, "gradient");
    solver->expressions.residuals.complete_formulas();
    analysis.parameter_adjoint(solver->expressions.formulas,
                               keel::capi::finite(by_variable(problem, w), "the weight"), nodes,
                               {gradient, nodes.size()});
  });
}

int keel_inverse_reduced_hessian(keel_solver* solver, int64_t count, const int64_t* variables,
                                 double* matrix) {
  return differentiating(solver, [&](const Problem& problem, Analysis& analysis) {
    const std::vector<keel::Index> list = keel::make_variable_list(problem, count, variables);
    if (count > 0) require(matrix, "matrix");
    analysis.inverse_reduced_hessian(list, {matrix, list.size() * list.size()});
  });
}

int keel_find_weakly_active(keel_solver* solver, int64_t* count, int* variable_bounds,
                            int* constraint_bounds) {
  return differentiating(solver, [&](const Problem& problem, Analysis& analysis) {
    const keel::BoundList& weak = analysis.weakly_active();
    give<int64_t>(std::ssize(weak), count);
    give_flags(problem, weak, variable_bounds, constraint_bounds);
  });
}

int keel_find_dependent_constraints(keel_solver* solver, int64_t* redundant, int64_t* groups) {
  return examining(solver, [&](Solver& inner) {
    const keel::Dependence& found = inner.analysis.find_dependence(inner.latest_x());
    show(solver, describe(inner.problem, found));
    give<int64_t>(found.redundant, redundant);
    give<int64_t>(std::ssize(found.groups), groups);
  });
}

int keel_get_dependent_group(const keel_solver* solver, int64_t group, int64_t* count,
                             int64_t* rows, double* weights) {
  return keel::capi::reading(solver, [&](Solver& inner) {
    const auto& groups = inner.analysis.last_dependence().groups;
    const int base = inner.problem.index_base;
    if (group < base || group - base >= std::ssize(groups)) {
      keel::capi::refuse_argument(keel::text("there is no group ", group, ": the search found ",
                                             groups.size(), ", counted from ", base));
    }
    const keel::Combination& terms = groups[group - base];
    give<int64_t>(std::ssize(terms), count);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (rows != nullptr) rows[k] = terms[k].index + base;
      if (weights != nullptr) weights[k] = terms[k].weight;
    }
  });
}

int keel_find_conflict(keel_solver* solver, int* variable_bounds, int* constraint_bounds,
                       int* irreducible) {
  return examining(solver, [&](Solver& inner) {
    const keel::Conflict& conflict = inner.analysis.find_conflict();
    show(solver, describe(inner.problem, conflict));
    give_flags(inner.problem, conflict.bounds, variable_bounds, constraint_bounds);
    give(conflict.kind == keel::Conflict::Kind::kIrreducible ? 1 : 0, irreducible);
  });
}

int keel_write_report(keel_solver* solver, const char* path) {
  return examining(solver, [&](Solver& inner) {
    require(path, "path");
    inner.analysis.write_report(path, inner.message);
  });
}

}  // extern "C"
