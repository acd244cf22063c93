// Setters of callbacks and patterns.
#include <utility>

#include "handle.hpp"
#include "model/user_pattern.hpp"

namespace keel::capi {
namespace {

// The workspace is built for the kinds of callback there are; another function of a kind keeps it.
template <class Function>
void replace(Solver& solver, Callback<Function>& callback, Function function, void* user) {
  if (static_cast<bool>(callback) != (function != nullptr)) solver.forget_workspace();
  callback = {function, user};
}

void replace(Solver& solver, std::optional<UserPattern>& pattern,
             std::optional<UserPattern> given) {
  if (given == pattern) return;
  solver.forget_workspace();
  pattern = std::move(given);
}

// f or c is about to get a callback of its own.
void part_functions(Solver& solver) {
  if (std::exchange(solver.problem.evaluated_together, false)) solver.forget_workspace();
}

void set_jacobian(Solver& solver, const UserIndices& indices, keel_eval_fn values, void* user) {
  Problem& problem = solver.problem;
  replace(solver, problem.jacobian_pattern, make_jacobian_pattern(problem, indices));
  replace(solver, problem.jacobian, values, user);
}

// The user's values come by rows, and the solver's by columns.
UserPattern dense_by_rows(Index m, Index n) {
  if (std::int64_t{m} * n > kLargestSize) {
    refuse_argument(text("a dense Jacobian would have ", std::int64_t{m} * n,
                         " entries, but at most ", kLargestSize,
                         " are allowed; give its pattern to keel_set_jacobian"));
  }
  UserPattern user;
  user.pattern = Pattern::dense(m, n);
  user.in_order = m <= 1 || n <= 1;
  if (user.in_order) return user;
  user.slots.resize(user.pattern.indices.size());
  for (Index k = 0; k < length(user.slots); ++k) user.slots[k] = k % n * m + k / n;
  return user;
}

void set_hessian(Solver& solver, const UserIndices& indices, keel_hessian_fn values, void* user) {
  Problem& problem = solver.problem;
  replace(solver, problem.hessian_pattern,
          values == nullptr ? std::nullopt : std::optional(make_hessian_pattern(problem, indices)));
  replace(solver, problem.hessian, values, user);
}

}  // namespace
}  // namespace keel::capi

using keel::Solver;
using keel::capi::changing;
using keel::capi::refuse_argument;
using keel::capi::replace;
using keel::capi::require;

extern "C" {

int keel_set_objective(keel_solver* solver, keel_eval_fn value, keel_eval_fn gradient, void* user) {
  return changing(solver, [&](Solver& inner) {
    if (value == nullptr && gradient != nullptr) {
      refuse_argument("the objective's gradient is given, but the argument `value` is null");
    }
    solver->expressions.yield_objective(value != nullptr);
    keel::capi::part_functions(inner);
    replace(inner, inner.problem.objective, value, user);
    replace(inner, inner.problem.gradient, gradient, user);
  });
}

int keel_set_constraints(keel_solver* solver, keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    if (values == nullptr && inner.problem.m > 0) refuse_argument("the argument `values` is null");
    solver->expressions.yield_constraints();
    keel::capi::part_functions(inner);
    replace(inner, inner.problem.constraints, values, user);
  });
}

int keel_set_objective_and_constraints(keel_solver* solver, keel_eval_fn values,
                                       keel_eval_fn gradient, void* user) {
  return changing(solver, [&](Solver& inner) {
    if (values == nullptr) refuse_argument("the argument `values` is null");
    keel::Problem& problem = inner.problem;
    auto joint = std::make_unique<keel::capi::JointFunctions>(
        problem, keel::Callback<keel_eval_fn>{values, user});
    solver->expressions.yield_objective(true);
    solver->expressions.yield_constraints();
    inner.forget_workspace();
    joint->serve(problem);
    solver->expressions.joint = std::move(joint);
    problem.gradient = {gradient, user};
    problem.evaluated_together = true;
  });
}

int keel_set_jacobian(keel_solver* solver, int64_t count, const int64_t* rows,
                      const int64_t* columns, keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    solver->expressions.require_constraint_callbacks("the Jacobian");
    keel::capi::set_jacobian(inner, {count, rows, columns, nullptr}, values, user);
  });
}

int keel_set_jacobian_csc(keel_solver* solver, const int64_t* column_starts, const int64_t* rows,
                          keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    solver->expressions.require_constraint_callbacks("the Jacobian");
    require(column_starts, "column_starts");
    keel::capi::set_jacobian(inner, {0, rows, nullptr, column_starts}, values, user);
  });
}

int keel_set_jacobian_dense(keel_solver* solver, keel_eval_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    solver->expressions.require_constraint_callbacks("the Jacobian");
    keel::Problem& problem = inner.problem;
    replace(inner, problem.jacobian_pattern, keel::capi::dense_by_rows(problem.m, problem.n));
    replace(inner, problem.jacobian, values, user);
  });
}

int keel_set_hessian(keel_solver* solver, int64_t count, const int64_t* rows,
                     const int64_t* columns, keel_hessian_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    keel::capi::set_hessian(inner, {count, rows, columns, nullptr}, values, user);
  });
}

int keel_set_hessian_csc(keel_solver* solver, const int64_t* column_starts, const int64_t* rows,
                         keel_hessian_fn values, void* user) {
  return changing(solver, [&](Solver& inner) {
    if (values != nullptr) require(column_starts, "column_starts");
    keel::capi::set_hessian(inner, {0, rows, nullptr, column_starts}, values, user);
  });
}

int keel_set_hessian_pattern(keel_solver* solver, int64_t count, const int64_t* rows,
                             const int64_t* columns) {
  return changing(solver, [&](Solver& inner) {
    keel::Problem& problem = inner.problem;
    replace(inner, problem.hessian_pattern,
            keel::make_hessian_pattern(problem, {count, rows, columns, nullptr}));
    replace(inner, problem.hessian, keel_hessian_fn(), nullptr);
  });
}

int keel_set_jacobian_products(keel_solver* solver, keel_product_fn forward,
                               keel_product_fn transposed, void* user) {
  return changing(solver, [&](Solver& inner) {
    solver->expressions.require_constraint_callbacks("the Jacobian");
    if ((forward == nullptr) != (transposed == nullptr)) {
      refuse_argument(
          "one of the arguments `forward` and `transposed` is null; give both products");
    }
    replace(inner, inner.problem.jacobian_product, forward, user);
    replace(inner, inner.problem.jacobian_transposed_product, transposed, user);
  });
}

int keel_set_hessian_product(keel_solver* solver, keel_hessian_product_fn product, void* user) {
  return changing(
      solver, [&](Solver& inner) { replace(inner, inner.problem.hessian_product, product, user); });
}

int keel_set_preconditioner(keel_solver* solver, keel_product_fn apply, void* user) {
  return changing(
      solver, [&](Solver& inner) { replace(inner, inner.problem.preconditioner, apply, user); });
}

int keel_set_new_point_callback(keel_solver* solver, keel_point_fn announce, void* user) {
  return changing(solver, [&](Solver& inner) { inner.problem.new_point = {announce, user}; });
}

int keel_set_thread_safe(keel_solver* solver, int safe) {
  return changing(solver, [&](Solver&) {
    if (safe != 0 && safe != 1)
      refuse_argument(keel::text("the argument `safe` is ", safe, ", but must be 0 or 1"));
    solver->expressions.declared_thread_safe = safe == 1;
  });
}

int keel_set_iteration_callback(keel_solver* solver, keel_iteration_fn callback, void* user) {
  return changing(solver, [&](Solver& inner) {
    std::function<int()> call;
    if (callback != nullptr) call = [=] { return callback(solver, user); };
    inner.iteration_callback = std::move(call);
  });
}

int keel_set_log_callback(keel_solver* solver, keel_log_fn callback, void* user) {
  return changing(solver, [&](Solver& inner) { inner.context.log.set_callback(callback, user); });
}

int keel_set_reduction(keel_solver* solver, int rank, keel_reduce_fn reduce, void* user) {
  return changing(solver, [&](Solver& inner) {
    if (rank < 0) refuse_argument(keel::text("the rank is ", rank, ", but must be at least 0"));
    inner.forget_workspace();
    inner.context.reducer = reduce == nullptr ? keel::Reducer() : keel::Reducer(rank, reduce, user);
  });
}

}  // extern "C"
