/* Keel: sparse nonlinear constrained optimization.
 *
 *     minimize f(x)   subject to   cl <= c(x) <= cu,   xl <= x <= xu
 *
 * with n variables and m constraints.
 *
 * Signs. The Lagrangian is weight * f + y'c + z'x. At a solution g + J'y + z = 0, where g is the
 * gradient of f and J the Jacobian of c. A multiplier is positive at an upper bound and negative
 * at a lower one.
 *
 * Errors. Functions return KEEL_OK or a negative KEEL_ERROR_ code, and keel_message() gives the
 * cause. A refused call leaves the handle as it was. Arrays and strings are copied.
 *
 * Threads. Handles share nothing: any number may be used at once, each by one thread at a time.
 *
 * Stability. Functions, constants, option names and statistic names are only ever added.
 */
#ifndef KEEL_KEEL_H
#define KEEL_KEEL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KEEL_VERSION_MAJOR 1
#define KEEL_VERSION_MINOR 0
#define KEEL_VERSION_PATCH 0

/* A bound of this magnitude or more is infinite. */
#define KEEL_INFINITY 1e20

/* What functions return. */
#define KEEL_OK 0
#define KEEL_ERROR_ARGUMENT (-1)    /* a null pointer, bad index, NaN, or a size past a limit */
#define KEEL_ERROR_OPTION (-2)      /* an unknown option, a bad value, an unreadable file */
#define KEEL_ERROR_UNSUPPORTED (-3) /* the chosen method cannot take this problem */
#define KEEL_ERROR_STATE (-4)       /* a call out of order, or a change from inside a callback */
#define KEEL_ERROR_MEMORY (-5)      /* an allocation failed */
#define KEEL_ERROR_INTERNAL (-6)    /* a fault in Keel, or an exception thrown by a callback */

/* What callbacks return, besides KEEL_OK. */
#define KEEL_UNDEFINED 1 /* not defined at this x: the solver steps back */
#define KEEL_STOP 2      /* end the solve; any other value does the same */

/* How a solve ends. */
#define KEEL_SOLVED 0            /* violation and stationarity are within `tol` */
#define KEEL_ACCEPTABLE 1        /* no better than `acceptable_tol`, or than rounding allows */
#define KEEL_INFEASIBLE 2        /* x locally minimizes the violation, or two bounds cross */
#define KEEL_UNBOUNDED 3         /* x is feasible, and f falls below `unbounded_objective` */
#define KEEL_ITERATION_LIMIT 4   /* `max_iter` was reached */
#define KEEL_TIME_LIMIT 5        /* `max_wall_time` was reached */
#define KEEL_STOPPED 6           /* by a callback, or by keel_request_stop() */
#define KEEL_EVALUATION_FAILED 7 /* the model is undefined wherever the solver could go */
#define KEEL_STALLED 8           /* no further progress could be made */

/* The level of a line of the log. A line is written when `print_level` is at least its level. */
#define KEEL_LOG_SUMMARY 1    /* warnings, and how the solve ended */
#define KEEL_LOG_ITERATIONS 2 /* the iteration table; what ran and why */
#define KEEL_LOG_DETAIL 3     /* decisions inside an iteration */

/* Operations of a keel_reduce_fn. */
#define KEEL_REDUCE_SUM 0
#define KEEL_REDUCE_MAX 1

typedef struct keel_solver keel_solver;

/* ---- Callbacks ----
 *
 * Each returns KEEL_OK, KEEL_UNDEFINED or KEEL_STOP. NaN or infinity in the output counts as
 * KEEL_UNDEFINED. x always lies within its bounds. Pointers are valid during the call only. After
 * KEEL_STOP no other model callback runs. Inside a callback the getters work; every other
 * function on that handle returns KEEL_ERROR_STATE. */

/* Writes f (1 value), g (n), c (m), or the Jacobian's values in the order of its pattern. */
typedef int (*keel_eval_fn)(const double* x, double* out, void* user);

/* Writes the Hessian of weight * f + y'c in the order of its pattern. */
typedef int (*keel_hessian_fn)(const double* x, double weight, const double* y, double* values,
                               void* user);

/* Writes the product of an operator at x with v. */
typedef int (*keel_product_fn)(const double* x, const double* v, double* out, void* user);

/* Writes the product of the Hessian of weight * f + y'c with v. */
typedef int (*keel_hessian_product_fn)(const double* x, double weight, const double* y,
                                       const double* v, double* out, void* user);

/* Announces the x of the model callbacks that follow. */
typedef int (*keel_point_fn)(const double* x, void* user);

/* Called at the start and after each iteration. Anything but KEEL_OK stops the solve. */
typedef int (*keel_iteration_fn)(const keel_solver* solver, void* user);

/* Receives one line of the log, without its newline. */
typedef void (*keel_log_fn)(int level, const char* line, void* user);

/* Replaces each of `count` values by its sum or maximum over all ranks. */
typedef int (*keel_reduce_fn)(double* values, int64_t count, int operation, void* user);

/* ---- The handle ---- */

/* Creates a solver for n >= 0 variables and m >= 0 constraints, with n + m at most 1,000,000,000.
 * On failure *solver is NULL. */
int keel_create(keel_solver** solver, int64_t n, int64_t m);

/* Frees the solver. NULL is ignored. From inside one of its callbacks, it stops the solve, and
 * the handle is freed as keel_solve() returns. */
void keel_destroy(keel_solver* solver);

/* The last error, or why the last solve ended. Valid until the next call on the handle. */
const char* keel_message(const keel_solver* solver);

/* The library's version, as "major.minor.patch". */
const char* keel_version(void);

/* The name of a value that keel_solve() can return, such as "solved" or "error_option";
 * "unknown" for any other value. */
const char* keel_status_name(int status);

/* The sizes given to keel_create(). Each pointer may be NULL. */
int keel_get_size(const keel_solver* solver, int64_t* n, int64_t* m);

/* ---- Bounds and start ---- */

/* n values a side; NULL means no bound on that side. By default x is free. Equal bounds fix a
 * variable. Crossed bounds are accepted here, and make the solve end KEEL_INFEASIBLE. */
int keel_set_variable_bounds(keel_solver* solver, const double* lower, const double* upper);

/* m values a side; NULL means no bound on that side. By default c(x) = 0. */
int keel_set_constraint_bounds(keel_solver* solver, const double* lower, const double* upper);

/* The start: x (n values), y (m) and z (n). A NULL part stays as it was. By default x is zero
 * and the multipliers are estimated. x is moved inside its bounds. y is used with
 * warm_start=yes, where a part not given since the last solve is that solve's result. z is only
 * checked, since it follows from x and y. An unbounded result is not started from; and if a limit
 * came before any progress, the next solve goes on from the last iterate. */
int keel_set_start(keel_solver* solver, const double* x, const double* y, const double* z);

/* ---- Functions and derivatives ----
 *
 * A derivative that is not given is approximated: the first by differences, the second by
 * L-BFGS (with method=fletcher, by differences of the first). */

/* f and its gradient, which may be NULL. With no objective, f = 0. */
int keel_set_objective(keel_solver* solver, keel_eval_fn value, keel_eval_fn gradient, void* user);

/* c. Required when m > 0. */
int keel_set_constraints(keel_solver* solver, keel_eval_fn values, void* user);

/* The first index, 0 (default) or 1, in the index arrays given after this call and in messages. */
int keel_set_index_base(keel_solver* solver, int base);

/* The Jacobian's pattern as `count` triplets in any order; repeated entries are summed. With
 * `values` NULL, the entries of the pattern are found by differences. A pattern holds at most
 * 1,000,000,000 entries. */
int keel_set_jacobian(keel_solver* solver, int64_t count, const int64_t* rows,
                      const int64_t* columns, keel_eval_fn values, void* user);

/* The same by compressed columns: n + 1 starts, the first of which is the index base. */
int keel_set_jacobian_csc(keel_solver* solver, const int64_t* column_starts, const int64_t* rows,
                          keel_eval_fn values, void* user);

/* The pattern of one triangle of the Lagrangian's Hessian, either one. Repeated entries are
 * summed; (i, j) together with (j, i) is refused. With `values` NULL the Hessian is withdrawn. */
int keel_set_hessian(keel_solver* solver, int64_t count, const int64_t* rows,
                     const int64_t* columns, keel_hessian_fn values, void* user);

/* The same by compressed columns. */
int keel_set_hessian_csc(keel_solver* solver, const int64_t* column_starts, const int64_t* rows,
                         keel_hessian_fn values, void* user);

/* J v (n values to m) and J' v (m to n), for models with no stored Jacobian. Both or neither. */
int keel_set_jacobian_products(keel_solver* solver, keel_product_fn forward,
                               keel_product_fn transposed, void* user);

/* H v, for models with no stored Hessian. NULL withdraws it. */
int keel_set_hessian_product(keel_solver* solver, keel_hessian_product_fn product, void* user);

/* A symmetric positive definite approximation of (J J')^-1 v (m values to m), used by the
 * iterative linear solvers. NULL withdraws it. */
int keel_set_preconditioner(keel_solver* solver, keel_product_fn apply, void* user);

/* Called once each time x changes, before any other model callback at that x: the place for work
 * that f, c and their derivatives share. NULL withdraws it. */
int keel_set_new_point_callback(keel_solver* solver, keel_point_fn announce, void* user);

/* Marks `count` constraints as linear, and all others as not. Methods may use this; none needs
 * it. */
int keel_set_linear_constraints(keel_solver* solver, int64_t count, const int64_t* rows);

/* Positive factors that bring f, each x and each c to a size near 1: the methods work with
 * objective * f, variables[j] * x[j] and constraints[i] * c[i]. An objective factor of 0 or a NULL
 * array leaves that part to the option `scaling`. Results and tolerances stay in the model's
 * units. */
int keel_set_scaling(keel_solver* solver, double objective, const double* variables,
                     const double* constraints);

/* n (or m) names for messages, each of at most 255 bytes. A NULL array or name means the index. */
int keel_set_variable_names(keel_solver* solver, const char* const* names);
int keel_set_constraint_names(keel_solver* solver, const char* const* names);

/* ---- Watching a solve ---- */

/* NULL withdraws the callback. */
int keel_set_iteration_callback(keel_solver* solver, keel_iteration_fn callback, void* user);

/* Sends the lines that `print_level` selects here instead of to standard output. */
int keel_set_log_callback(keel_solver* solver, keel_log_fn callback, void* user);

/* ---- Distributed problems ---- */

/* Makes this handle one of several ranks that solve one problem together. n and m are then the
 * sizes of this rank's slices, every array is such a slice, and the objective callback writes this
 * rank's share of f. Every rank sets the same options and the same kinds of callback, and calls
 * keel_solve(). Only rank 0 logs. `reduce` must give every rank identical results; NULL makes the
 * handle serial again. <keel/keel_mpi.h> does this for an MPI communicator. */
int keel_set_reduction(keel_solver* solver, int rank, keel_reduce_fn reduce, void* user);

/* ---- Options ---- */

/* Sets any option from text. Letter case and the locale do not matter. */
int keel_set_option(keel_solver* solver, const char* name, const char* value);

/* Sets a numeric option; a yes/no option takes 1 or 0. */
int keel_set_number_option(keel_solver* solver, const char* name, double value);

/* Reads lines of `name value` or `name=value`; # starts a comment. A bad file changes nothing. */
int keel_read_options(keel_solver* solver, const char* path);

/* Writes an option's value as text, with its terminator, into `capacity` bytes; 64 suffice. */
int keel_get_option(const keel_solver* solver, const char* name, char* text, int64_t capacity);

/* The value of a numeric or yes/no option. */
int keel_get_number_option(const keel_solver* solver, const char* name, double* value);

/* The name of option 0, 1, ..., and NULL past the last. The order may change between releases. */
const char* keel_option_name(int index);

/* What an option does, or NULL for an unknown name. */
const char* keel_option_help(const char* name);

/* Writes the values an option takes, in words, into `capacity` bytes; 256 suffice. */
int keel_option_values(const char* name, char* text, int64_t capacity);

/* ---- Solving ---- */

/* Returns an ending, KEEL_SOLVED to KEEL_STALLED, or a negative error. Bounds, start and options
 * may change between solves; the ordering, the symbolic factor and the memory are kept. */
int keel_solve(keel_solver* solver);

/* Asks the running solve to end with KEEL_STOPPED, which it does when a callback next returns, or
 * within a factorization. This one function may be called from another thread or a signal handler.
 * With no solve running, or a NULL handle, it has no effect. */
void keel_request_stop(keel_solver* solver);

/* The solution or, after any other ending, the best point seen; inside the iteration callback, the
 * current iterate. x and z take n values, y takes m, and each may be NULL. The z of a fixed
 * variable needs an evaluation, so it is 0 inside a callback and after a stop or a time limit;
 * it also lacks any derivative that is taken by differences, which cannot move such a variable.
 * KEEL_ERROR_STATE until there is a point; a solve that returns an error leaves the last one. */
int keel_get_solution(const keel_solver* solver, double* x, double* y, double* z);

/* c at that point (m values); NaN where it could not be evaluated. */
int keel_get_constraint_values(const keel_solver* solver, double* values);

/* A figure of the last or the running solve, such as "objective" or "iterations". */
int keel_get_statistic(const keel_solver* solver, const char* name, double* value);

/* The name of statistic 0, 1, ..., and NULL past the last. */
const char* keel_statistic_name(int index);

/* The name of the method that found the point of keel_get_solution(); "" if none has run. */
const char* keel_get_method(const keel_solver* solver);

#ifdef __cplusplus
}
#endif

#endif /* KEEL_KEEL_H */
