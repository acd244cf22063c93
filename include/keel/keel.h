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
#define KEEL_UNDEFINED 1 /* not defined at this x: the solver tries a shorter step */
#define KEEL_STOP 2      /* end the solve; any other value does the same */

/* How a solve ends. The documentation calls these values endings. */
#define KEEL_SOLVED 0            /* violation and stationarity are within `tol` */
#define KEEL_ACCEPTABLE 1        /* `tol` was out of reach, but x is nearly as accurate */
#define KEEL_INFEASIBLE 2        /* x locally minimizes the violation, or two bounds cross */
#define KEEL_UNBOUNDED 3         /* x is feasible, and f falls below `unbounded_objective` */
#define KEEL_ITERATION_LIMIT 4   /* `max_iter` was reached */
#define KEEL_TIME_LIMIT 5        /* `max_wall_time` was reached */
#define KEEL_STOPPED 6           /* by a callback, or by keel_request_stop() */
#define KEEL_EVALUATION_FAILED 7 /* the model is undefined at every point that was tried */
#define KEEL_STALLED 8           /* no further progress could be made */

/* The level of a line of the log. A line is written when `print_level` is at least its level. */
#define KEEL_LOG_SUMMARY 1    /* warnings, and how the solve ended */
#define KEEL_LOG_ITERATIONS 2 /* the iteration table; what ran and why */
#define KEEL_LOG_DETAIL 3     /* decisions inside an iteration */

/* Operations of a keel_reduce_fn. */
#define KEEL_REDUCE_SUM 0
#define KEEL_REDUCE_MAX 1

/* Flags that pick bounds of a variable or a constraint. 0 picks neither, and their sum both. */
#define KEEL_LOWER_BOUND 1
#define KEEL_UPPER_BOUND 2

/* Operations of keel_apply(), on the arguments a, b and c. Those without a comment are named as in
 * <math.h>. */
#define KEEL_OP_SUM 1        /* any number of arguments */
#define KEEL_OP_DIFFERENCE 2 /* a - b */
#define KEEL_OP_PRODUCT 3    /* any number of arguments */
#define KEEL_OP_QUOTIENT 4   /* a / b */
#define KEEL_OP_POWER 5      /* a^b */
#define KEEL_OP_NEGATIVE 6   /* -a */
#define KEEL_OP_SQUARE 7
#define KEEL_OP_SQRT 8
#define KEEL_OP_EXP 9
#define KEEL_OP_EXPM1 10 /* exp(a) - 1 */
#define KEEL_OP_LOG 11
#define KEEL_OP_LOG1P 12 /* log(1 + a) */
#define KEEL_OP_LOG10 13
#define KEEL_OP_SIN 14
#define KEEL_OP_COS 15
#define KEEL_OP_TAN 16
#define KEEL_OP_ASIN 17
#define KEEL_OP_ACOS 18
#define KEEL_OP_ATAN 19
#define KEEL_OP_ATAN2 20 /* the angle of the point (b, a) */
#define KEEL_OP_SINH 21
#define KEEL_OP_COSH 22
#define KEEL_OP_TANH 23
#define KEEL_OP_ASINH 24
#define KEEL_OP_ACOSH 25
#define KEEL_OP_ATANH 26
#define KEEL_OP_ERF 27
#define KEEL_OP_LOGISTIC 28     /* 1 / (1 + exp(-a)) */
#define KEEL_OP_SIGNED_POWER 29 /* sign(a) |a|^b */

/* These have kinks or jumps. Keel rewrites the first three; a solve may stall at the rest. */
#define KEEL_OP_ABS 30
#define KEEL_OP_MIN 31       /* one argument or more */
#define KEEL_OP_MAX 32       /* one argument or more */
#define KEEL_OP_REMAINDER 33 /* fmod(a, b) */
#define KEEL_OP_FLOOR 34
#define KEEL_OP_CEIL 35
#define KEEL_OP_ROUND 36       /* a to b decimal places; a tie goes to even */
#define KEEL_OP_TRUNCATE 37    /* a to b decimal places, towards 0 */
#define KEEL_OP_SIGNIFICANT 38 /* a to b significant digits */
#define KEEL_OP_IF 39          /* b where a is not 0, and c elsewhere */

/* Conditions, for KEEL_OP_IF. Each is 1 where it holds, and 0 elsewhere. */
#define KEEL_OP_LESS 40 /* a < b */
#define KEEL_OP_LESS_EQUAL 41
#define KEEL_OP_EQUAL 42
#define KEEL_OP_NOT_EQUAL 43
#define KEEL_OP_GREATER_EQUAL 44
#define KEEL_OP_GREATER 45
#define KEEL_OP_AND 46 /* two arguments or more */
#define KEEL_OP_OR 47  /* two arguments or more */
#define KEEL_OP_NOT 48

typedef struct keel_solver keel_solver;

/* Names an expression that belongs to one handle, and lives as long as that. A negative one is an
 * error code. Every call that is given it returns it, so a model needs one check, at its end. */
typedef int64_t keel_expr;

/* ---- Callbacks ----
 *
 * Each returns KEEL_OK, KEEL_UNDEFINED or KEEL_STOP. NaN or infinity in the output counts as
 * KEEL_UNDEFINED. x always lies within its bounds. Pointers are valid during the call only. After
 * KEEL_STOP no other model callback runs. Inside a callback you may call the getters,
 * keel_request_stop() and keel_destroy(). Every other function on that handle returns
 * KEEL_ERROR_STATE. `user` is the pointer that was given with the callback. */

/* Writes f (1 value), g (n), c (m), or the Jacobian's values in the order of its pattern. */
typedef int (*keel_eval_fn)(const double* x, double* out, void* user);

/* Writes the Hessian of weight * f + y'c in the order of its pattern. */
typedef int (*keel_hessian_fn)(const double* x, double weight, const double* y, double* values,
                               void* user);

/* Writes the product of v with a matrix at x: the Jacobian, its transpose or the preconditioner. */
typedef int (*keel_product_fn)(const double* x, const double* v, double* out, void* user);

/* Writes the product of the Hessian of weight * f + y'c with v. */
typedef int (*keel_hessian_product_fn)(const double* x, double weight, const double* y,
                                       const double* v, double* out, void* user);

/* Receives the x at which the next model callbacks will be called. */
typedef int (*keel_point_fn)(const double* x, void* user);

/* Writes the value of a function of k arguments. Unless `gradient` is NULL it writes the k first
 * derivatives too, and unless `hessian` is NULL the second ones: entry (i, j) with j <= i, counted
 * from 0, at i (i + 1) / 2 + j. Both arrays are zero on entry. */
typedef int (*keel_function_fn)(const double* arguments, double* value, double* gradient,
                                double* hessian, void* user);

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

/* Frees the solver. NULL is ignored. If this is called from one of the solver's callbacks, the
 * solve stops, and the handle is freed as keel_solve() returns. */
void keel_destroy(keel_solver* solver);

/* The cause of the last error, why the last solve ended, or what the last analysis found. The text
 * is valid until the next call on the handle. */
const char* keel_message(const keel_solver* solver);

/* The library's version, as "major.minor.patch". */
const char* keel_version(void);

/* The name of a value that keel_solve() can return, such as "solved" or "error_option";
 * "unknown" for any other value. */
const char* keel_status_name(int status);

/* The sizes given to keel_create(). Each pointer may be NULL. */
int keel_get_size(const keel_solver* solver, int64_t* n, int64_t* m);

/* ---- Bounds and start ---- */

/* Each array has n values, or is NULL for no bounds on that side. By default x is free. Equal
 * bounds fix a variable. A lower bound above its upper bound is accepted here, and makes the solve
 * end with KEEL_INFEASIBLE. */
int keel_set_variable_bounds(keel_solver* solver, const double* lower, const double* upper);

/* Each array has m values, or is NULL for no bounds on that side. Equal bounds make an equation.
 * Until this is called, every constraint is c(x) = 0. */
int keel_set_constraint_bounds(keel_solver* solver, const double* lower, const double* upper);

/* Sets the start: x (n values) and the multipliers y (m) and z (n). Pass NULL to leave a part as it
 * was. By default x is zero and Keel estimates the multipliers. An x outside its bounds is moved
 * inside them. y is used only with warm_start=yes. z is checked for bad values but not used,
 * because it follows from x and y.
 *
 * With warm_start=yes, a solve takes x and y from the result of the last solve, except for the
 * parts that were given here since then. There are two exceptions. The result of a solve that ended
 * with KEEL_UNBOUNDED is not used. And if the last solve reached max_iter or max_wall_time before
 * it found a point better than its start, the next one goes on from its last iterate, so that it
 * does not repeat the same iterations. */
int keel_set_start(keel_solver* solver, const double* x, const double* y, const double* z);

/* ---- Complementarity ---- */

/* Pairs variables[k] with constraints[k], for `count` pairs that replace any earlier ones. A
 * constraint may be in one pair, and a variable in several. The bounds of the two say what a pair
 * means, as in AMPL:
 *
 * - The constraint is an equation c = b, as by default, or has no bound, and then b = 0. With x at
 *   its lower bound, c >= b; at its upper bound, c <= b; and between them, c = b.
 * - The constraint has one bound, and x has some. All bounds hold, and c or x is at its bound. If x
 *   has two, that is the one on the same side as the constraint's.
 * - The constraint is an inequality, and x has no bound. With c at its lower bound, x >= 0; at its
 *   upper bound, x <= 0; and elsewhere, x = 0.
 *
 * keel_solve() refuses any other bounds with KEEL_ERROR_UNSUPPORTED. At a solution g + J'y + z = 0
 * as usual, but the multipliers of a pair may have either sign. */
int keel_set_complementarity(keel_solver* solver, int64_t count, const int64_t* variables,
                             const int64_t* constraints);

/* ---- Models as expressions ----
 *
 * Build f and c as expressions, and Keel finds the patterns, the linear constraints, and exact
 * first and second derivatives. An expression may be used any number of times, and nest to any
 * depth. A handle holds at most 1,000,000,000 of them besides its variables, and its sums have at
 * most as many terms in all. No number may be NaN. */

/* Variable j, counted from the index base. */
keel_expr keel_variable(keel_solver* solver, int64_t j);

keel_expr keel_constant(keel_solver* solver, double value);

/* A constant that may change between solves. Nothing is rebuilt when it does. */
keel_expr keel_parameter(keel_solver* solver, double value);
int keel_set_parameter(keel_solver* solver, keel_expr parameter, double value);

/* Applies a KEEL_OP_ operation to `count` arguments. */
keel_expr keel_apply(keel_solver* solver, int operation, int64_t count, const keel_expr* arguments);

/* The sum of coefficients[k] * terms[k]. A term whose coefficient is 0 is left out. */
keel_expr keel_linear_sum(keel_solver* solver, int64_t count, const double* coefficients,
                          const keel_expr* terms);

/* Defines a function of `count` arguments, at most 10,000, that `callback` computes. `order` is 2
 * if it gives first and second derivatives. It is 1 if it gives only the first: a model that calls
 * it then has no exact Hessian. `name` is for messages, and has at most 255 bytes. The result is
 * not an expression: only keel_call() takes it. */
keel_expr keel_define_function(keel_solver* solver, const char* name, int64_t count, int order,
                               keel_function_fn callback, void* user);
keel_expr keel_call(keel_solver* solver, keel_expr function, int64_t count,
                    const keel_expr* arguments);

/* Sets f, or the m functions c. None may be a condition: a constraint is a function with bounds.
 *
 * f and c are each given either by expressions or by callbacks, whichever came last. An expression
 * that replaces callbacks removes their derivatives too, and the Hessian. While c is expressions,
 * setting its Jacobian or its linear constraints returns KEEL_ERROR_STATE. Keel gives the Hessian
 * unless f or c is a callback, or keel_set_hessian() has been given one; a Hessian that you give is
 * always that of the whole Lagrangian. */
int keel_set_objective_expression(keel_solver* solver, keel_expr objective);
int keel_set_constraint_expressions(keel_solver* solver, const keel_expr* constraints);

/* Writes the values of `size` expressions at x, or NaN for those that are undefined there. If x is
 * NULL, it is that of keel_get_solution(), or the start if there is none yet. This is a getter. */
int keel_evaluate(const keel_solver* solver, const double* x, int64_t size,
                  const keel_expr* expressions, double* values);

/* The same calls for `size` expressions at once. After an error, every result is its code, unless
 * `size` itself was refused. */
int keel_variable_array(keel_solver* solver, int64_t size, int64_t first, keel_expr* results);
int keel_constant_array(keel_solver* solver, int64_t size, const double* values,
                        keel_expr* results);
int keel_parameter_array(keel_solver* solver, int64_t size, const double* values,
                         keel_expr* results);
int keel_set_parameter_array(keel_solver* solver, int64_t size, const keel_expr* parameters,
                             const double* values);

/* `arguments` holds the `count` arguments of the first result, then those of the second, and so on.
 */
int keel_apply_array(keel_solver* solver, int64_t size, int operation, int64_t count,
                     const keel_expr* arguments, keel_expr* results);

/* Result k sums the entries from starts[k] to before starts[k + 1], as in a compressed sparse row.
 * `starts` has size + 1 entries, and the first is the index base. */
int keel_linear_sum_array(keel_solver* solver, int64_t size, const int64_t* starts,
                          const double* coefficients, const keel_expr* terms, keel_expr* results);

/* ---- Models as callbacks ----
 *
 * Keel approximates any derivative that is not given. It takes first derivatives by finite
 * differences, with steps that suit the noise it measures in f and c. It takes second derivatives
 * by differences of the first where that is cheap, and else by L-BFGS; see the option `hessian`. */

/* Sets f and its gradient. `gradient` may be NULL. With no objective, f = 0. */
int keel_set_objective(keel_solver* solver, keel_eval_fn value, keel_eval_fn gradient, void* user);

/* Sets the constraint function c. This is required when m > 0. */
int keel_set_constraints(keel_solver* solver, keel_eval_fn values, void* user);

/* Sets f and c from one callback, for a simulation that computes both. `values` writes 1 + m
 * numbers: f, and then c. It runs once for each point, those of differences included. `gradient` is
 * that of f, and may be NULL. */
int keel_set_objective_and_constraints(keel_solver* solver, keel_eval_fn values,
                                       keel_eval_fn gradient, void* user);

/* Sets whether indices count from 0 (the default) or from 1. This applies to the index arrays that
 * are given after this call, and to messages. */
int keel_set_index_base(keel_solver* solver, int base);

/* Sets the Jacobian's sparsity pattern, as `count` pairs (rows[k], columns[k]) in any order, and
 * the callback that writes its values in that order. The values of repeated pairs are summed. If
 * `values` is NULL, they are found by finite differences. A pattern holds at most 1,000,000,000
 * entries. */
int keel_set_jacobian(keel_solver* solver, int64_t count, const int64_t* rows,
                      const int64_t* columns, keel_eval_fn values, void* user);

/* The same in compressed sparse column form. `column_starts` has n + 1 entries, and the first is
 * the index base. */
int keel_set_jacobian_csc(keel_solver* solver, const int64_t* column_starts, const int64_t* rows,
                          keel_eval_fn values, void* user);

/* The same for a dense Jacobian. `values` writes it row after row: entry (i, j), counted from 0, at
 * i * n + j. n * m may be at most 1,000,000,000. */
int keel_set_jacobian_dense(keel_solver* solver, keel_eval_fn values, void* user);

/* Sets the pattern and the callback of the Lagrangian's Hessian, as for the Jacobian. Give only the
 * lower or the upper triangle: a pattern with both (i, j) and (j, i) is refused. If `values` is
 * NULL, a Hessian that was set earlier is removed. */
int keel_set_hessian(keel_solver* solver, int64_t count, const int64_t* rows,
                     const int64_t* columns, keel_hessian_fn values, void* user);

/* The same in compressed sparse column form. */
int keel_set_hessian_csc(keel_solver* solver, const int64_t* column_starts, const int64_t* rows,
                         keel_hessian_fn values, void* user);

/* Sets only the Hessian's pattern, as for keel_set_hessian(). Its values are then found by
 * differences of the gradient and the Jacobian. This removes the callback of an earlier Hessian. */
int keel_set_hessian_pattern(keel_solver* solver, int64_t count, const int64_t* rows,
                             const int64_t* columns);

/* For models with no stored Jacobian: `forward` writes J v (m values, from n), and `transposed`
 * writes J' v (n values, from m). Give both, or pass NULL for both to remove them. */
int keel_set_jacobian_products(keel_solver* solver, keel_product_fn forward,
                               keel_product_fn transposed, void* user);

/* For models with no stored Hessian: `product` writes H v. NULL removes the callback. */
int keel_set_hessian_product(keel_solver* solver, keel_hessian_product_fn product, void* user);

/* `apply` writes M v (m values, from m), where M is a symmetric positive definite approximation of
 * (J J')^-1. The iterative linear solvers use it. NULL removes the callback. */
int keel_set_preconditioner(keel_solver* solver, keel_product_fn apply, void* user);

/* `announce` is called once each time x changes, before any other model callback at that x. Use it
 * for work that f, c and their derivatives share. NULL removes the callback. */
int keel_set_new_point_callback(keel_solver* solver, keel_point_fn announce, void* user);

/* Declares (1) or denies (0, the default) that several threads may be in the model's callbacks at
 * once. The starts of `multistart` then share the `threads`, as they always do for expressions that
 * call no function of yours. In such a callback the only function
 * that may be called on the handle is keel_request_stop(). The iteration and log callbacks always
 * run on the thread that called keel_solve(). */
int keel_set_thread_safe(keel_solver* solver, int safe);

/* Marks the `count` constraints in `rows` as linear, and all others as nonlinear. This is optional,
 * and can save the methods some work. */
int keel_set_linear_constraints(keel_solver* solver, int64_t count, const int64_t* rows);

/* Sets positive factors that bring f, each x and each c to a size near 1. The methods then work
 * with objective * f, variables[j] * x[j] and constraints[i] * c[i]. If `objective` is 0 or an
 * array is NULL, the option `scaling` decides how that part is scaled. Results and tolerances stay
 * in the model's units. */
int keel_set_scaling(keel_solver* solver, double objective, const double* variables,
                     const double* constraints);

/* Sets n (or m) names for use in messages, each of at most 255 bytes. Where the array or a name is
 * NULL, messages give the index instead. */
int keel_set_variable_names(keel_solver* solver, const char* const* names);
int keel_set_constraint_names(keel_solver* solver, const char* const* names);

/* ---- Least squares ----
 *
 * Residuals r(x) add sum w_i r_i^2 / 2 to f, or the robust loss that the option `loss` names. They
 * combine with an objective, bounds and constraints, and need no second derivatives. A Hessian
 * that you give leaves them out. A distributed problem cannot have them. */

/* Sets `count` residuals, at most 1,000,000,000; 0 removes them. Their Jacobian and their weights
 * stay only if `count` does. Until a Jacobian is set, it is dense and comes from differences. */
int keel_set_residuals(keel_solver* solver, int64_t count, keel_eval_fn values, void* user);

/* The same by expressions, which replace the callbacks and their Jacobian. */
int keel_set_residual_expressions(keel_solver* solver, int64_t count, const keel_expr* residuals);

/* These follow keel_set_residuals(). They take the residuals' Jacobian as keel_set_jacobian(),
 * keel_set_jacobian_dense() and keel_set_jacobian_products() take that of the constraints. Entries
 * that come row after row, with rising columns, are used in place. Any other order costs a copy. */
int keel_set_residual_jacobian(keel_solver* solver, int64_t count, const int64_t* rows,
                               const int64_t* columns, keel_eval_fn values, void* user);
int keel_set_residual_jacobian_dense(keel_solver* solver, keel_eval_fn values, void* user);
int keel_set_residual_jacobian_products(keel_solver* solver, keel_product_fn forward,
                                        keel_product_fn transposed, void* user);

/* Sets a weight w_i >= 0 for each residual: 1 / sigma^2 for a standard deviation of sigma. A weight
 * of 0 leaves the residual out of the fit. NULL makes them all 1. */
int keel_set_residual_weights(keel_solver* solver, const double* weights);

/* The number of residuals that have been set. */
int keel_get_residual_count(const keel_solver* solver, int64_t* count);

/* ---- Watching a solve ---- */

/* Sets the callback that sees each iterate and may stop the solve. NULL removes it. */
int keel_set_iteration_callback(keel_solver* solver, keel_iteration_fn callback, void* user);

/* Sends the log to `callback` instead of standard output. `print_level` still selects the lines. */
int keel_set_log_callback(keel_solver* solver, keel_log_fn callback, void* user);

/* ---- Distributed problems ---- */

/* Makes this handle one of several ranks that solve one problem together. n and m are then the
 * sizes of this rank's slices, every array is such a slice, and the objective callback writes this
 * rank's share of f. Every rank sets the same options and the same kinds of callback, and calls
 * keel_solve(). Only rank 0 logs. `reduce` must give every rank identical results; NULL makes the
 * handle serial again. <keel/keel_mpi.h> does this for an MPI communicator. */
int keel_set_reduction(keel_solver* solver, int rank, keel_reduce_fn reduce, void* user);

/* ---- Options ---- */

/* Sets any option from text. The locale does not matter, nor does letter case, except in a path. */
int keel_set_option(keel_solver* solver, const char* name, const char* value);

/* Sets a numeric option; a yes/no option takes 1 or 0. */
int keel_set_number_option(keel_solver* solver, const char* name, double value);

/* Reads lines of `name value` or `name=value`; # starts a comment. A bad file changes nothing. */
int keel_read_options(keel_solver* solver, const char* path);

/* Writes an option's value as text, with its terminator, into `capacity` bytes. 64 suffice, or 256
 * for a path. */
int keel_get_option(const keel_solver* solver, const char* name, char* text, int64_t capacity);

/* The value of a numeric or yes/no option. */
int keel_get_number_option(const keel_solver* solver, const char* name, double* value);

/* The name of the option with this index, counted from 0, or NULL past the last one. The order may
 * change between releases. */
const char* keel_option_name(int index);

/* What an option does, or NULL for an unknown name. */
const char* keel_option_help(const char* name);

/* Writes the values an option takes, in words, into `capacity` bytes; 256 suffice. */
int keel_option_values(const char* name, char* text, int64_t capacity);

/* ---- Solving ---- */

/* Returns an ending, KEEL_SOLVED to KEEL_STALLED, or a negative error. Bounds, start and options
 * may change between solves; the ordering, the symbolic factor and the memory are kept. */
int keel_solve(keel_solver* solver);

/* Asks the running solve to end with KEEL_STOPPED. Keel looks for the request after each callback
 * and during factorizations. This is the only function that may be called on a solving handle from
 * another thread or a signal handler. It does nothing if no solve is running or `solver` is NULL.
 */
void keel_request_stop(keel_solver* solver);

/* Writes the solution or, if the problem was not solved, the best point seen. After
 * KEEL_INFEASIBLE that is the local minimizer of the sum of the squared, scaled violations; where
 * the linear constraints conflict, it may be that of theirs alone. Inside the iteration callback it
 * writes the current iterate. x and z take n values, y takes m, and each may be NULL. It returns
 * KEEL_ERROR_STATE if there is no point yet. After a solve that returned an error, it gives the
 * point of the solve before.
 *
 * The z of a fixed variable is computed by one more evaluation at the end of the solve. So it is 0
 * inside a callback, after a stop and after the time limit. Finite differences cannot move a fixed
 * variable, so that z is right only if the model gives its own first derivatives. */
int keel_get_solution(const keel_solver* solver, double* x, double* y, double* z);

/* Writes c at that point (m values), or NaN if it could not be evaluated. */
int keel_get_constraint_values(const keel_solver* solver, double* values);

/* Writes a statistic, such as "objective" or "iterations", of the last or the running solve. */
int keel_get_statistic(const keel_solver* solver, const char* name, double* value);

/* The name of the statistic with this index, counted from 0, or NULL past the last one. */
const char* keel_statistic_name(int index);

/* The name of the method that found the point of keel_get_solution(); "" if none has run. */
const char* keel_get_method(const keel_solver* solver);

/* The number of distinct local solutions that the last solve found: the points at which its starts
 * ended with KEEL_SOLVED or KEEL_ACCEPTABLE. Without the option `multistart` it is 1 or 0. */
int keel_get_local_solution_count(const keel_solver* solver, int64_t* count);

/* One of them, counted from the index base by rising objective, with the number of starts that
 * ended at it. x, y and z are as for keel_get_solution(). Any result may be NULL. */
int keel_get_local_solution(const keel_solver* solver, int64_t index, double* objective,
                            int64_t* times_found, double* x, double* y, double* z);

/* ---- Sensitivities ----
 *
 * These need a last solve that ended KEEL_SOLVED or KEEL_ACCEPTABLE, with the bounds and the model
 * unchanged since (else KEEL_ERROR_STATE). They also need the Jacobian and the Hessian as matrices,
 * with their entries for fixed variables, and a reduced Hessian that is positive definite (else
 * KEEL_ERROR_UNSUPPORTED). The first call evaluates the model and factors one matrix, which later
 * calls use again; it factors a few more if some bound is nearly weakly active. All values are in
 * the model's units. A weakly active bound stops a shift that presses on it, but counts as inactive
 * in the adjoints and the inverse Hessian; keel_message() then names it. No function from here on
 * changes the solution or a statistic. */

/* How the last solution moves, to first order, when both bounds of each variable move by
 * variable_shift (n values) and of each constraint by constraint_shift (m). A fixed variable so
 * serves as a parameter. dx and dz take n values, and dy takes m. Any array may be NULL. A shift
 * that makes dependent active constraints contradict each other is refused with
 * KEEL_ERROR_ARGUMENT. */
int keel_sensitivity(keel_solver* solver, const double* variable_shift,
                     const double* constraint_shift, double* dx, double* dy, double* dz);

/* Its transpose: the gradient of w'x (w has n values) with respect to all those shifts, for the
 * cost of one solve with the factor. Either result may be NULL. */
int keel_sensitivity_adjoint(keel_solver* solver, const double* w, double* by_variable_shift,
                             double* by_constraint_shift);

/* The same two for `count` parameters of keel_parameter(): how the solution moves when they change
 * by `shifts`, and the gradient of w'x with respect to them. An entry of that gradient is NaN if
 * the model has no derivative by the parameter. dx, dy and dz may be NULL. */
int keel_parameter_sensitivity(keel_solver* solver, int64_t count, const keel_expr* parameters,
                               const double* shifts, double* dx, double* dy, double* dz);
int keel_parameter_sensitivity_adjoint(keel_solver* solver, const double* w, int64_t count,
                                       const keel_expr* parameters, double* gradient);

/* The count by count block, for these variables, of the inverse of the Hessian reduced to the
 * active constraints. Where f is half a sum of squared residuals, this is the covariance of the
 * fit, up to the residuals' variance. The row of a variable held by a bound is zero. */
int keel_inverse_reduced_hessian(keel_solver* solver, int64_t count, const int64_t* variables,
                                 double* matrix);

/* The bounds that hold with a multiplier of zero. The solution has no derivative there: a shift
 * that presses on such a bound moves it differently from one that does not. Writes their number,
 * and flags for each variable (n values) and each constraint (m). Any result may be NULL. */
int keel_find_weakly_active(keel_solver* solver, int64_t* count, int* variable_bounds,
                            int* constraint_bounds);

/* ---- The statistics of a fit ----
 *
 * These need residuals, and a last solve with the bounds and the model unchanged since (else
 * KEEL_ERROR_STATE). All but the first need it to have ended KEEL_SOLVED or KEEL_ACCEPTABLE. They
 * evaluate the model, so they are not getters. If some variable is undetermined, keel_message()
 * names it afterwards. */

/* Writes the residuals at the point of keel_get_solution(), without their weights. */
int keel_get_residuals(keel_solver* solver, double* values);

/* The count by count block, for these variables, of the fit's covariance as statisticians report
 * it: from the residuals' Jacobian and the active constraints, times the residuals' estimated
 * variance, or the option `residual_variance`. The objective has no part in it. The row of a
 * variable that bounds or constraints hold is zero. An undetermined variable has an infinite
 * variance, and NaN for the rest of its row. Each variable costs one solve with a factor. */
int keel_get_covariance(keel_solver* solver, int64_t count, const int64_t* variables,
                        double* matrix);

/* The square roots of its diagonal (`count` values), and the block of correlations. */
int keel_get_standard_errors(keel_solver* solver, int64_t count, const int64_t* variables,
                             double* errors);
int keel_get_correlations(keel_solver* solver, int64_t count, const int64_t* variables,
                          double* matrix);

/* The estimated variance of a residual of weight 1, or NaN if there are no degrees of freedom.
 * Those are the residuals of positive weight, less the directions that they determine. Either
 * result may be NULL. */
int keel_get_residual_variance(keel_solver* solver, double* variance, int64_t* degrees_of_freedom);

/* The variables that the data cannot determine: to first order they can move without changing a
 * residual or an active constraint. Writes their number, and 1 or 0 for each variable (n values).
 * Either result may be NULL. */
int keel_find_undetermined(keel_solver* solver, int64_t* count, int* variables);

/* ---- Why a model fails ----
 *
 * The searches need the Jacobian as a matrix. After each, keel_message() gives its findings by
 * name. Any result may be NULL. */

/* Looks for linearly dependent gradients among the equations and the inequalities at a bound, with
 * fixed variables as constants. It works at the point of keel_get_solution(), or at the start if
 * that was given later or nothing has been solved. `redundant` is the number of those constraints
 * minus their rank. There are as many `groups`, unless listing them all would take too long. */
int keel_find_dependent_constraints(keel_solver* solver, int64_t* redundant, int64_t* groups);

/* One group of the last such search, counted from the index base, smallest first: `count`
 * constraints whose gradients, times `weights`, sum to zero. No smaller part of the group is
 * dependent. Ask for `count` first, or give room for m rows and weights. */
int keel_get_dependent_group(const keel_solver* solver, int64_t group, int64_t* count,
                             int64_t* rows, double* weights);

/* After KEEL_INFEASIBLE: a small set of bounds on variables (n flags) and on constraints (m flags)
 * that cannot hold together; for nonlinear constraints, to first order at x. `irreducible` is 1 if
 * its constraints are all marked linear, and the rest can hold when any one bound is dropped. */
int keel_find_conflict(keel_solver* solver, int* variable_bounds, int* constraint_bounds,
                       int* irreducible);

/* Writes a report of the last solve as one self-contained HTML file, as the option `report_file`
 * does after each solve. It evaluates the model at the point of keel_get_solution(). */
int keel_write_report(keel_solver* solver, const char* path);

#ifdef __cplusplus
}
#endif

#endif /* KEEL_KEEL_H */
