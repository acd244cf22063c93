! The constants and functions of <keel/keel.h>, exactly as C has them. Programs use the module keel.
module keel_constants
  use, intrinsic :: iso_c_binding, only: c_double
  implicit none
  private :: c_double

  integer, parameter :: KEEL_VERSION_MAJOR = 1
  integer, parameter :: KEEL_VERSION_MINOR = 0
  integer, parameter :: KEEL_VERSION_PATCH = 0
  real(c_double), parameter :: KEEL_INFINITY = 1e20_c_double
  integer, parameter :: KEEL_OK = 0
  integer, parameter :: KEEL_ERROR_ARGUMENT = -1
  integer, parameter :: KEEL_ERROR_OPTION = -2
  integer, parameter :: KEEL_ERROR_UNSUPPORTED = -3
  integer, parameter :: KEEL_ERROR_STATE = -4
  integer, parameter :: KEEL_ERROR_MEMORY = -5
  integer, parameter :: KEEL_ERROR_INTERNAL = -6
  integer, parameter :: KEEL_UNDEFINED = 1
  integer, parameter :: KEEL_STOP = 2
  integer, parameter :: KEEL_SOLVED = 0
  integer, parameter :: KEEL_ACCEPTABLE = 1
  integer, parameter :: KEEL_INFEASIBLE = 2
  integer, parameter :: KEEL_UNBOUNDED = 3
  integer, parameter :: KEEL_ITERATION_LIMIT = 4
  integer, parameter :: KEEL_TIME_LIMIT = 5
  integer, parameter :: KEEL_STOPPED = 6
  integer, parameter :: KEEL_EVALUATION_FAILED = 7
  integer, parameter :: KEEL_STALLED = 8
  integer, parameter :: KEEL_LOG_SUMMARY = 1
  integer, parameter :: KEEL_LOG_ITERATIONS = 2
  integer, parameter :: KEEL_LOG_DETAIL = 3
  integer, parameter :: KEEL_REDUCE_SUM = 0
  integer, parameter :: KEEL_REDUCE_MAX = 1
  integer, parameter :: KEEL_LOWER_BOUND = 1
  integer, parameter :: KEEL_UPPER_BOUND = 2
  integer, parameter :: KEEL_OP_SUM = 1
  integer, parameter :: KEEL_OP_DIFFERENCE = 2
  integer, parameter :: KEEL_OP_PRODUCT = 3
  integer, parameter :: KEEL_OP_QUOTIENT = 4
  integer, parameter :: KEEL_OP_POWER = 5
  integer, parameter :: KEEL_OP_NEGATIVE = 6
  integer, parameter :: KEEL_OP_SQUARE = 7
  integer, parameter :: KEEL_OP_SQRT = 8
  integer, parameter :: KEEL_OP_EXP = 9
  integer, parameter :: KEEL_OP_EXPM1 = 10
  integer, parameter :: KEEL_OP_LOG = 11
  integer, parameter :: KEEL_OP_LOG1P = 12
  integer, parameter :: KEEL_OP_LOG10 = 13
  integer, parameter :: KEEL_OP_SIN = 14
  integer, parameter :: KEEL_OP_COS = 15
  integer, parameter :: KEEL_OP_TAN = 16
  integer, parameter :: KEEL_OP_ASIN = 17
  integer, parameter :: KEEL_OP_ACOS = 18
  integer, parameter :: KEEL_OP_ATAN = 19
  integer, parameter :: KEEL_OP_ATAN2 = 20
  integer, parameter :: KEEL_OP_SINH = 21
  integer, parameter :: KEEL_OP_COSH = 22
  integer, parameter :: KEEL_OP_TANH = 23
  integer, parameter :: KEEL_OP_ASINH = 24
  integer, parameter :: KEEL_OP_ACOSH = 25
  integer, parameter :: KEEL_OP_ATANH = 26
  integer, parameter :: KEEL_OP_ERF = 27
  integer, parameter :: KEEL_OP_LOGISTIC = 28
  integer, parameter :: KEEL_OP_SIGNED_POWER = 29
  integer, parameter :: KEEL_OP_ABS = 30
  integer, parameter :: KEEL_OP_MIN = 31
  integer, parameter :: KEEL_OP_MAX = 32
  integer, parameter :: KEEL_OP_REMAINDER = 33
  integer, parameter :: KEEL_OP_FLOOR = 34
  integer, parameter :: KEEL_OP_CEIL = 35
  integer, parameter :: KEEL_OP_ROUND = 36
  integer, parameter :: KEEL_OP_TRUNCATE = 37
  integer, parameter :: KEEL_OP_SIGNIFICANT = 38
  integer, parameter :: KEEL_OP_IF = 39
  integer, parameter :: KEEL_OP_LESS = 40
  integer, parameter :: KEEL_OP_LESS_EQUAL = 41
  integer, parameter :: KEEL_OP_EQUAL = 42
  integer, parameter :: KEEL_OP_NOT_EQUAL = 43
  integer, parameter :: KEEL_OP_GREATER_EQUAL = 44
  integer, parameter :: KEEL_OP_GREATER = 45
  integer, parameter :: KEEL_OP_AND = 46
  integer, parameter :: KEEL_OP_OR = 47
  integer, parameter :: KEEL_OP_NOT = 48
end module keel_constants

module keel_c
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    integer(c_int) function c_create(solver, n, m) bind(c, name='keel_create')
      import
      type(c_ptr), intent(out) :: solver
      integer(c_int64_t), value :: n, m
    end function

    subroutine c_destroy(solver) bind(c, name='keel_destroy')
      import
      type(c_ptr), value :: solver
    end subroutine

    type(c_ptr) function c_message(solver) bind(c, name='keel_message')
      import
      type(c_ptr), value :: solver
    end function

    type(c_ptr) function c_version() bind(c, name='keel_version')
      import
    end function

    type(c_ptr) function c_status_name(status) bind(c, name='keel_status_name')
      import
      integer(c_int), value :: status
    end function

    integer(c_int) function c_get_size(solver, n, m) bind(c, name='keel_get_size')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(out) :: n, m
    end function

    integer(c_int) function c_set_variable_bounds(solver, lower, upper) &
        bind(c, name='keel_set_variable_bounds')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function c_set_constraint_bounds(solver, lower, upper) &
        bind(c, name='keel_set_constraint_bounds')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: lower(*), upper(*)
    end function

    integer(c_int) function c_set_start(solver, x, y, z) bind(c, name='keel_set_start')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: x(*), y(*), z(*)
    end function

    integer(c_int) function c_set_objective(solver, value, gradient, user) &
        bind(c, name='keel_set_objective')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: value, gradient
    end function

    integer(c_int) function c_set_constraints(solver, values, user) &
        bind(c, name='keel_set_constraints')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_objective_and_constraints(solver, values, gradient, user) &
        bind(c, name='keel_set_objective_and_constraints')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: values, gradient
    end function

    integer(c_int) function c_set_hessian_pattern(solver, count, rows, columns) &
        bind(c, name='keel_set_hessian_pattern')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), columns(*)
    end function

    integer(c_int) function c_set_index_base(solver, base) bind(c, name='keel_set_index_base')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: base
    end function

    integer(c_int) function c_set_jacobian(solver, count, rows, columns, values, user) &
        bind(c, name='keel_set_jacobian')
      import
      type(c_ptr), value :: solver, user
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), columns(*)
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_jacobian_csc(solver, column_starts, rows, values, user) &
        bind(c, name='keel_set_jacobian_csc')
      import
      type(c_ptr), value :: solver, user
      integer(c_int64_t), intent(in) :: column_starts(*), rows(*)
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_jacobian_dense(solver, values, user) &
        bind(c, name='keel_set_jacobian_dense')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_hessian(solver, count, rows, columns, values, user) &
        bind(c, name='keel_set_hessian')
      import
      type(c_ptr), value :: solver, user
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), columns(*)
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_hessian_csc(solver, column_starts, rows, values, user) &
        bind(c, name='keel_set_hessian_csc')
      import
      type(c_ptr), value :: solver, user
      integer(c_int64_t), intent(in) :: column_starts(*), rows(*)
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_jacobian_products(solver, forward, transposed, user) &
        bind(c, name='keel_set_jacobian_products')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: forward, transposed
    end function

    integer(c_int) function c_set_hessian_product(solver, product, user) &
        bind(c, name='keel_set_hessian_product')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: product
    end function

    integer(c_int) function c_set_preconditioner(solver, apply, user) &
        bind(c, name='keel_set_preconditioner')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: apply
    end function

    integer(c_int) function c_set_new_point_callback(solver, announce, user) &
        bind(c, name='keel_set_new_point_callback')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: announce
    end function

    integer(c_int) function c_set_thread_safe(solver, safe) bind(c, name='keel_set_thread_safe')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: safe
    end function

    integer(c_int) function c_set_linear_constraints(solver, count, rows) &
        bind(c, name='keel_set_linear_constraints')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*)
    end function

    integer(c_int) function c_set_complementarity(solver, count, variables, constraints) &
        bind(c, name='keel_set_complementarity')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*), constraints(*)
    end function

    integer(c_int) function c_set_scaling(solver, objective, variables, constraints) &
        bind(c, name='keel_set_scaling')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: objective
      real(c_double), intent(in), optional :: variables(*), constraints(*)
    end function

    integer(c_int) function c_set_variable_names(solver, names) &
        bind(c, name='keel_set_variable_names')
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(in), optional :: names(*)
    end function

    integer(c_int) function c_set_constraint_names(solver, names) &
        bind(c, name='keel_set_constraint_names')
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(in), optional :: names(*)
    end function

    integer(c_int) function c_set_iteration_callback(solver, callback, user) &
        bind(c, name='keel_set_iteration_callback')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: callback
    end function

    integer(c_int) function c_set_log_callback(solver, callback, user) &
        bind(c, name='keel_set_log_callback')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: callback
    end function

    integer(c_int) function c_set_reduction(solver, rank, reduce, user) &
        bind(c, name='keel_set_reduction')
      import
      type(c_ptr), value :: solver, user
      integer(c_int), value :: rank
      type(c_funptr), value :: reduce
    end function

    integer(c_int) function c_set_option(solver, name, value) bind(c, name='keel_set_option')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*), value(*)
    end function

    integer(c_int) function c_set_number_option(solver, name, value) &
        bind(c, name='keel_set_number_option')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function

    integer(c_int) function c_read_options(solver, path) bind(c, name='keel_read_options')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_get_option(solver, name, text, capacity) &
        bind(c, name='keel_get_option')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(out) :: text(*)
      integer(c_int64_t), value :: capacity
    end function

    integer(c_int) function c_get_number_option(solver, name, value) &
        bind(c, name='keel_get_number_option')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: value
    end function

    type(c_ptr) function c_option_name(index) bind(c, name='keel_option_name')
      import
      integer(c_int), value :: index
    end function

    type(c_ptr) function c_option_help(name) bind(c, name='keel_option_help')
      import
      character(kind=c_char), intent(in) :: name(*)
    end function

    integer(c_int) function c_option_values(name, text, capacity) &
        bind(c, name='keel_option_values')
      import
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(out) :: text(*)
      integer(c_int64_t), value :: capacity
    end function

    integer(c_int) function c_solve(solver) bind(c, name='keel_solve')
      import
      type(c_ptr), value :: solver
    end function

    subroutine c_request_stop(solver) bind(c, name='keel_request_stop')
      import
      type(c_ptr), value :: solver
    end subroutine

    integer(c_int) function c_get_solution(solver, x, y, z) bind(c, name='keel_get_solution')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: x(*), y(*), z(*)
    end function

    integer(c_int) function c_get_constraint_values(solver, values) &
        bind(c, name='keel_get_constraint_values')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out) :: values(*)
    end function

    integer(c_int) function c_get_local_solution_count(solver, count) &
        bind(c, name='keel_get_local_solution_count')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: count
    end function

    integer(c_int) function c_get_local_solution(solver, index, objective, times_found, x, y, z) &
        bind(c, name='keel_get_local_solution')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: index
      real(c_double), intent(out), optional :: objective
      integer(c_int64_t), intent(inout) :: times_found
      real(c_double), intent(out), optional :: x(*), y(*), z(*)
    end function

    integer(c_int) function c_get_statistic(solver, name, value) bind(c, name='keel_get_statistic')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: value
    end function

    type(c_ptr) function c_statistic_name(index) bind(c, name='keel_statistic_name')
      import
      integer(c_int), value :: index
    end function

    type(c_ptr) function c_get_method(solver) bind(c, name='keel_get_method')
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_sensitivity(solver, variable_shift, constraint_shift, dx, dy, dz) &
        bind(c, name='keel_sensitivity')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: variable_shift(*), constraint_shift(*)
      real(c_double), intent(out), optional :: dx(*), dy(*), dz(*)
    end function

    integer(c_int) function c_sensitivity_adjoint(solver, w, by_variable, by_constraint) &
        bind(c, name='keel_sensitivity_adjoint')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: w(*)
      real(c_double), intent(out), optional :: by_variable(*), by_constraint(*)
    end function

    integer(c_int) function c_inverse_reduced_hessian(solver, count, variables, matrix) &
        bind(c, name='keel_inverse_reduced_hessian')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*)
      real(c_double), intent(out) :: matrix(*)
    end function

    integer(c_int) function c_find_weakly_active(solver, count, variables, constraints) &
        bind(c, name='keel_find_weakly_active')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: count
      integer(c_int), intent(out), optional :: variables(*), constraints(*)
    end function

    integer(c_int) function c_set_residuals(solver, count, values, user) &
        bind(c, name='keel_set_residuals')
      import
      type(c_ptr), value :: solver, user
      integer(c_int64_t), value :: count
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_residual_expressions(solver, count, residuals) &
        bind(c, name='keel_set_residual_expressions')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: residuals(*)
    end function

    integer(c_int) function c_set_residual_jacobian(solver, count, rows, columns, values, user) &
        bind(c, name='keel_set_residual_jacobian')
      import
      type(c_ptr), value :: solver, user
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), columns(*)
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_residual_jacobian_dense(solver, values, user) &
        bind(c, name='keel_set_residual_jacobian_dense')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: values
    end function

    integer(c_int) function c_set_residual_jacobian_products(solver, forward, transposed, user) &
        bind(c, name='keel_set_residual_jacobian_products')
      import
      type(c_ptr), value :: solver, user
      type(c_funptr), value :: forward, transposed
    end function

    integer(c_int) function c_set_residual_weights(solver, weights) &
        bind(c, name='keel_set_residual_weights')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: weights(*)
    end function

    integer(c_int) function c_get_residual_count(solver, count) &
        bind(c, name='keel_get_residual_count')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: count
    end function

    integer(c_int) function c_get_residuals(solver, values) &
        bind(c, name='keel_get_residuals')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out) :: values(*)
    end function

    integer(c_int) function c_get_covariance(solver, count, variables, matrix) &
        bind(c, name='keel_get_covariance')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*)
      real(c_double), intent(out) :: matrix(*)
    end function

    integer(c_int) function c_get_standard_errors(solver, count, variables, errors) &
        bind(c, name='keel_get_standard_errors')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*)
      real(c_double), intent(out) :: errors(*)
    end function

    integer(c_int) function c_get_correlations(solver, count, variables, matrix) &
        bind(c, name='keel_get_correlations')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*)
      real(c_double), intent(out) :: matrix(*)
    end function

    integer(c_int) function c_get_residual_variance(solver, variance, freedom) &
        bind(c, name='keel_get_residual_variance')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out), optional :: variance
      integer(c_int64_t), intent(inout) :: freedom
    end function

    integer(c_int) function c_find_undetermined(solver, count, variables) &
        bind(c, name='keel_find_undetermined')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: count
      integer(c_int), intent(out), optional :: variables(*)
    end function

    integer(c_int) function c_find_dependent_constraints(solver, redundant, groups) &
        bind(c, name='keel_find_dependent_constraints')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: redundant, groups
    end function

    integer(c_int) function c_get_dependent_group(solver, group, count, rows, weights) &
        bind(c, name='keel_get_dependent_group')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: group
      integer(c_int64_t), intent(inout) :: count
      integer(c_int64_t), intent(out), optional :: rows(*)
      real(c_double), intent(out), optional :: weights(*)
    end function

    integer(c_int) function c_find_conflict(solver, variables, constraints, irreducible) &
        bind(c, name='keel_find_conflict')
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(out), optional :: variables(*), constraints(*)
      integer(c_int), intent(inout) :: irreducible
    end function

    integer(c_int) function c_write_report(solver, path) bind(c, name='keel_write_report')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int64_t) function c_variable(solver, j) bind(c, name='keel_variable')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: j
    end function

    integer(c_int64_t) function c_constant(solver, value) bind(c, name='keel_constant')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: value
    end function

    integer(c_int64_t) function c_parameter(solver, value) bind(c, name='keel_parameter')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: value
    end function

    integer(c_int) function c_set_parameter(solver, parameter, value) &
        bind(c, name='keel_set_parameter')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: parameter
      real(c_double), value :: value
    end function

    integer(c_int64_t) function c_apply(solver, operation, count, arguments) &
        bind(c, name='keel_apply')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: operation
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: arguments(*)
    end function

    integer(c_int64_t) function c_linear_sum(solver, count, coefficients, terms) &
        bind(c, name='keel_linear_sum')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coefficients(*)
      integer(c_int64_t), intent(in) :: terms(*)
    end function

    integer(c_int64_t) function c_define_function(solver, name, count, order, callback, user) &
        bind(c, name='keel_define_function')
      import
      type(c_ptr), value :: solver, user
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      integer(c_int), value :: order
      type(c_funptr), value :: callback
    end function

    integer(c_int64_t) function c_call(solver, function, count, arguments) bind(c, name='keel_call')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: function, count
      integer(c_int64_t), intent(in) :: arguments(*)
    end function

    integer(c_int) function c_set_objective_expression(solver, objective) &
        bind(c, name='keel_set_objective_expression')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: objective
    end function

    integer(c_int) function c_set_constraint_expressions(solver, constraints) &
        bind(c, name='keel_set_constraint_expressions')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(in) :: constraints(*)
    end function

    integer(c_int) function c_evaluate(solver, x, size, expressions, values) &
        bind(c, name='keel_evaluate')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in), optional :: x(*)
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: expressions(*)
      real(c_double), intent(out) :: values(*)
    end function

    integer(c_int) function c_variable_array(solver, size, first, results) &
        bind(c, name='keel_variable_array')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: size, first
      integer(c_int64_t), intent(out) :: results(*)
    end function

    integer(c_int) function c_constant_array(solver, size, values, results) &
        bind(c, name='keel_constant_array')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), intent(out) :: results(*)
    end function

    integer(c_int) function c_parameter_array(solver, size, values, results) &
        bind(c, name='keel_parameter_array')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), intent(out) :: results(*)
    end function

    integer(c_int) function c_set_parameter_array(solver, size, parameters, values) &
        bind(c, name='keel_set_parameter_array')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: parameters(*)
      real(c_double), intent(in) :: values(*)
    end function

    integer(c_int) function c_apply_array(solver, size, operation, count, arguments, results) &
        bind(c, name='keel_apply_array')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: size, count
      integer(c_int), value :: operation
      integer(c_int64_t), intent(in) :: arguments(*)
      integer(c_int64_t), intent(out) :: results(*)
    end function

    integer(c_int) function c_linear_sum_array(solver, size, starts, coefficients, terms, &
        results) bind(c, name='keel_linear_sum_array')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: size
      integer(c_int64_t), intent(in) :: starts(*), terms(*)
      real(c_double), intent(in) :: coefficients(*)
      integer(c_int64_t), intent(out) :: results(*)
    end function

    integer(c_int) function c_parameter_sensitivity(solver, count, parameters, shifts, dx, dy, &
        dz) bind(c, name='keel_parameter_sensitivity')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: parameters(*)
      real(c_double), intent(in) :: shifts(*)
      real(c_double), intent(out), optional :: dx(*), dy(*), dz(*)
    end function

    integer(c_int) function c_parameter_sensitivity_adjoint(solver, w, count, parameters, &
        gradient) bind(c, name='keel_parameter_sensitivity_adjoint')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: w(*)
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: parameters(*)
      real(c_double), intent(out) :: gradient(*)
    end function

    integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! A Fortran string without its trailing blanks, terminated for C.
  pure function to_c(text)
    character(*), intent(in) :: text
    character(kind=c_char, len=len_trim(text) + 1) :: to_c
    to_c = trim(text)//c_null_char
  end function

  ! A copy of a C string; empty for NULL.
  subroutine from_c(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    text = ''
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [c_strlen(address)])
    text = repeat(' ', size(letters))
    text = transfer(letters, text)
  end subroutine
end module keel_c
