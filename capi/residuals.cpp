// Residuals: setting them, and the statistics of a fit.
#include "analysis/fit/covariance.hpp"
#include "handle.hpp"
#include "model/user_pattern.hpp"

namespace keel::capi {
namespace {

bool declared(const keel_solver* handle) {
  const std::optional<Residuals>& residuals = handle->solver.problem.residuals;
  return residuals && !residuals->recognized;
}

Residuals& required(keel_solver* handle) {
  if (declared(handle)) return *handle->solver.problem.residuals;
  throw Error(KEEL_ERROR_STATE, "the problem has no residuals: call keel_set_residuals first");
}

Residuals& with_callbacks(keel_solver* handle) {
  if (!handle->expressions.residuals.declared()) return required(handle);
  throw Error(KEEL_ERROR_STATE,
              "the residuals are expressions, so Keel finds their Jacobian itself; to use "
              "callbacks, call keel_set_residuals first");
}

// Residuals with no callbacks yet. The weights stay if their number does.
Residuals blank(const keel_solver* handle, Index count) {
  const Problem& problem = handle->solver.problem;
  Residuals residuals;
  residuals.count = count;
  residuals.columns = problem.n;
  if (declared(handle) && problem.residuals->count == count)
    residuals.weights = problem.residuals->weights;
  return residuals;
}

void replace_residuals(keel_solver* handle, Index count, std::vector<Index> nodes) {
  Residuals residuals = blank(handle, count);
  handle->expressions.set_residuals(std::move(nodes));
  handle->solver.problem.residuals.reset();
  if (count > 0) handle->solver.problem.residuals = std::move(residuals);
}

void set_jacobian(keel_solver* handle, RowPattern pattern, Callback<keel_eval_fn> values) {
  Residuals& residuals = with_callbacks(handle);
  if (!residuals.pattern || pattern != *residuals.pattern ||
      static_cast<bool>(values) != static_cast<bool>(residuals.jacobian)) {
    auto shared = std::make_shared<const RowPattern>(std::move(pattern));
    handle->solver.forget_workspace();
    residuals.pattern = std::move(shared);
  }
  handle->solver.analysis.forget_solve();
  residuals.jacobian = values;
}

std::span<const int64_t> checked_indices(const char* kind, int64_t count, const int64_t* indices,
                                         Index size, int base) {
  const char* const what = "the residuals' Jacobian: ";
  if (count > 0 && indices == nullptr)
    refuse_argument(text(what, "the array of ", kind, "s is null"));
  for (int64_t k = 0; k < count; ++k) {
    if (indices[k] >= base && indices[k] < int64_t{size} + base) continue;
    refuse_argument(text(what, "entry ", k + base, " has ", kind, " ", indices[k],
                         ", but there are ", size, " ", kind, "s, counted from ", base));
  }
  return {indices, static_cast<std::size_t>(count)};
}

// Afterwards the message names the undetermined variables, or is that of the solve again.
template <class Body>
int estimating(keel_solver* handle, Body body) {
  return calling_back(handle, [&](Solver& solver) {
    required(handle);
    handle->expressions.prepare(false);
    solver.analysis.ask_covariance([&](Covariance& covariance) {
      body(covariance);
      handle->shows_error = false;
      if (covariance.undetermined_count() > 0) show(handle, covariance.describe_undetermined());
    });
  });
}

using Question = void (Covariance::*)(std::span<const Index>, Span);

int for_variables(keel_solver* handle, Question question, int64_t count, const int64_t* variables,
                  double* out, bool square) {
  return estimating(handle, [&](Covariance& covariance) {
    const std::vector<Index> list = make_variable_list(handle->solver.problem, count, variables);
    if (count > 0) require(out, square ? "matrix" : "errors");
    (covariance.*question)(list, {out, list.size() * (square ? list.size() : 1)});
  });
}

}  // namespace
}  // namespace keel::capi

using keel::Covariance;
using keel::Index;
using keel::Residuals;
using keel::Solver;
using keel::text;
using keel::capi::changing;
using keel::capi::refuse_argument;
using keel::capi::require;

extern "C" {

int keel_set_residuals(keel_solver* solver, int64_t count, keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    keel::capi::require_count(count, "count");
    if (count > 0 && values == nullptr) keel::capi::refuse_null("values");
    std::optional<Residuals>& residuals = inner.problem.residuals;
    if (!keel::capi::declared(solver) || solver->expressions.residuals.declared() ||
        residuals->count != count) {
      keel::capi::replace_residuals(solver, static_cast<Index>(count), {});
    }
    inner.analysis.forget_solve();
    if (residuals) residuals->values = {values, user};
  });
}

int keel_set_residual_expressions(keel_solver* solver, int64_t count, const keel_expr* residuals) {
  return changing(solver, [&](Solver& inner) {
    keel::capi::require_array(count, "count", residuals, "residuals");
    std::vector<Index> nodes(count);
    for (int64_t i = 0; i < count; ++i) {
      const keel::capi::Role role{"residual", i + inner.problem.index_base};
      nodes[i] = solver->expressions.names.node(residuals[i], role);
      if (is_condition(solver->expressions.formulas.graph.op(nodes[i])))
        refuse_argument(text(role.words(), " is a condition, but must be a function"));
    }
    keel::capi::replace_residuals(solver, static_cast<Index>(count), std::move(nodes));
  });
}

int keel_set_residual_jacobian(keel_solver* solver, int64_t count, const int64_t* rows,
                               const int64_t* columns, keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    using keel::capi::checked_indices;
    const Index m = keel::capi::with_callbacks(solver).count;
    const Index n = inner.problem.n;
    const int base = inner.problem.index_base;
    keel::capi::require_count(count, "count");
    const auto row_of = checked_indices("row", count, rows, m, base);
    const auto column_of = checked_indices("column", count, columns, n, base);
    keel::capi::set_jacobian(solver, keel::make_row_pattern(m, n, row_of, column_of, base),
                             {values, user});
  });
}

int keel_set_residual_jacobian_dense(keel_solver* solver, keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    const Index m = keel::capi::with_callbacks(solver).count;
    if (const int64_t entries = int64_t{m} * inner.problem.n; entries > keel::kLargestSize) {
      refuse_argument(text("a dense Jacobian of the residuals would have ", entries,
                           " entries, but at most ", keel::kLargestSize,
                           " are allowed; give its pattern to keel_set_residual_jacobian"));
    }
    keel::RowPattern pattern;
    pattern.blocks = keel::RowBlocks::dense(m, inner.problem.n);
    keel::capi::set_jacobian(solver, std::move(pattern), {values, user});
  });
}

int keel_set_residual_jacobian_products(keel_solver* solver, keel_product_fn forward,
                                        keel_product_fn transposed, void* user) {
  return changing(solver, [&](Solver& inner) {
    Residuals& residuals = keel::capi::with_callbacks(solver);
    if ((forward == nullptr) != (transposed == nullptr)) {
      refuse_argument(
          "one of the arguments `forward` and `transposed` is null; give both products");
    }
    if (static_cast<bool>(residuals.product) != (forward != nullptr)) inner.forget_workspace();
    inner.analysis.forget_solve();
    residuals.product = {forward, user};
    residuals.transposed_product = {transposed, user};
  });
}

int keel_set_residual_weights(keel_solver* solver, const double* weights) {
  return changing(solver, [&](Solver& inner) {
    Residuals& residuals = keel::capi::required(solver);
    for (Index i = 0; weights != nullptr && i < residuals.count; ++i) {
      if (weights[i] >= 0 && std::isfinite(weights[i])) continue;
      refuse_argument(text("the weight of residual ", i + inner.problem.index_base, " is ",
                           weights[i], ", but must be finite and at least 0"));
    }
    residuals.weights = weights == nullptr
                            ? nullptr
                            : std::make_shared<keel::Vector>(weights, weights + residuals.count);
    inner.analysis.forget_solve();
  });
}

int keel_get_residual_count(const keel_solver* solver, int64_t* count) {
  return keel::capi::reading(solver, [&](Solver& inner) {
    require(count, "count");
    *count = keel::capi::declared(solver) ? inner.problem.residuals->count : 0;
  });
}

int keel_get_residuals(keel_solver* solver, double* values) {
  return keel::capi::calling_back(solver, [&](Solver& inner) {
    keel::capi::required(solver);
    require(values, "values");
    solver->expressions.prepare(false);
    std::ranges::copy(inner.analysis.residuals(), values);
  });
}

int keel_get_covariance(keel_solver* solver, int64_t count, const int64_t* variables,
                        double* matrix) {
  return keel::capi::for_variables(solver, &Covariance::covariance, count, variables, matrix, true);
}

int keel_get_standard_errors(keel_solver* solver, int64_t count, const int64_t* variables,
                             double* errors) {
  return keel::capi::for_variables(solver, &Covariance::standard_errors, count, variables, errors,
                                   false);
}

int keel_get_correlations(keel_solver* solver, int64_t count, const int64_t* variables,
                          double* matrix) {
  return keel::capi::for_variables(solver, &Covariance::correlations, count, variables, matrix,
                                   true);
}

int keel_get_residual_variance(keel_solver* solver, double* variance, int64_t* degrees_of_freedom) {
  return keel::capi::estimating(solver, [&](const Covariance& covariance) {
    if (variance != nullptr) *variance = covariance.estimated_variance();
    if (degrees_of_freedom != nullptr) *degrees_of_freedom = covariance.degrees_of_freedom();
  });
}

int keel_find_undetermined(keel_solver* solver, int64_t* count, int* variables) {
  return keel::capi::estimating(solver, [&](const Covariance& covariance) {
    if (count != nullptr) *count = covariance.undetermined_count();
    for (Index j = 0; variables != nullptr && j < solver->solver.problem.n; ++j)
      variables[j] = covariance.undetermined(j) ? 1 : 0;
  });
}

}  // extern "C"
