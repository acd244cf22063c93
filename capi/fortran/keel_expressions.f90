! The functions of the C ABI that build expressions. The module keel_operators has the operators.
module keel_expressions
  use keel_arguments
  use keel_c
  use keel_callbacks
  use keel_constants
  implicit none
  private
  public :: keel_expr, keel_variable, keel_constant, keel_parameter, keel_set_parameter, keel_apply
  public :: keel_linear_sum, keel_define_function, keel_call, keel_set_objective_expression
  public :: keel_set_constraint_expressions, keel_evaluate, keel_variable_array
  public :: keel_constant_array, keel_parameter_array, keel_set_parameter_array, keel_apply_array
  public :: keel_set_residual_expressions
  public :: keel_linear_sum_array, keel_parameter_sensitivity, keel_parameter_sensitivity_adjoint

  ! It may be used only while its solver lives.
  type :: keel_expr
    type(keel_solver) :: solver
    integer(c_int64_t) :: node = 0  ! C's keel_expr; an error code if it is negative
  end type

contains

  ! Starts a call that takes expressions. If one is an error, the message of its cause stays.
  integer function begin_with(solver, expressions) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: expressions(:)
    code = KEEL_OK
    if (all(expressions%node >= 0) .or. .not. associated(solver%state)) code = begin(solver)
  end function

  ! The library's result. If that is a new error, its message replaces an earlier refusal.
  type(keel_expr) function made(solver, node, arguments) result(e)
    type(keel_solver), intent(in) :: solver
    integer(c_int64_t), intent(in) :: node
    type(keel_expr), intent(in), optional :: arguments(:)
    e = keel_expr(solver, node)
    if (node >= 0 .or. .not. associated(solver%state)) return
    if (present(arguments)) then
      if (any(arguments%node < 0)) return
    end if
    solver%state%refusal = ''
  end function

  pure function nodes(expressions)
    type(keel_expr), intent(in) :: expressions(:)
    integer(c_int64_t), allocatable :: nodes(:)
    nodes = expressions%node
  end function

  pure integer(c_int64_t) function length(expressions)
    type(keel_expr), intent(in) :: expressions(:)
    length = size(expressions, kind=c_int64_t)
  end function

  subroutine give(solver, code, built, results)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: code
    integer(c_int64_t), intent(in) :: built(:)
    type(keel_expr), intent(out) :: results(:)
    results = keel_expr(solver, code)
    if (code == KEEL_OK) results%node = built
  end subroutine

  impure elemental type(keel_expr) function keel_variable(solver, j) result(e)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: j
    e = made(solver, c_variable(solver%handle, int(j, c_int64_t)))
  end function

  impure elemental type(keel_expr) function keel_constant(solver, value) result(e)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in) :: value
    e = made(solver, c_constant(solver%handle, value))
  end function

  impure elemental type(keel_expr) function keel_parameter(solver, value) result(e)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in) :: value
    e = made(solver, c_parameter(solver%handle, value))
  end function

  integer function keel_set_parameter(solver, parameter, value) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: parameter
    real(c_double), intent(in) :: value
    code = begin_with(solver, [parameter])
    if (code == KEEL_OK) code = c_set_parameter(solver%handle, parameter%node, value)
  end function

  type(keel_expr) function keel_apply(solver, operation, arguments) result(e)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: operation
    type(keel_expr), intent(in) :: arguments(:)
    e = made(solver, c_apply(solver%handle, operation, length(arguments), nodes(arguments)), &
        arguments)
  end function

  type(keel_expr) function keel_linear_sum(solver, coefficients, terms) result(e)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coefficients(:)
    type(keel_expr), intent(in) :: terms(:)
    integer :: code
    code = merge(KEEL_OK, KEEL_ERROR_ARGUMENT, associated(solver%state))
    call require(solver, 'coefficients', size(coefficients), size(terms), code)
    e = keel_expr(solver, code)
    if (code /= KEEL_OK) return
    e = made(solver, c_linear_sum(solver%handle, length(terms), coefficients, nodes(terms)), terms)
  end function

  type(keel_expr) function keel_define_function(solver, name, count, order, callback, user) &
      result(e)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer, intent(in) :: count, order
    procedure(keel_function_fn) :: callback
    class(*), target, optional :: user
    type(definition), pointer :: d
    e = keel_expr(solver, begin(solver))
    if (e%node /= KEEL_OK) return
    allocate (d)
    d%count = count
    d%function => callback
    d%user => solver%state%no_user
    if (present(user)) d%user => user
    d%next => solver%state%definitions
    solver%state%definitions => d
    e%node = c_define_function(solver%handle, to_c(name), int(count, c_int64_t), order, &
        c_funloc(call_function), c_loc(d))
  end function

  type(keel_expr) function keel_call(solver, function, arguments) result(e)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: function, arguments(:)
    e = made(solver, c_call(solver%handle, function%node, length(arguments), nodes(arguments)), &
        arguments)
  end function

  integer function keel_set_objective_expression(solver, objective) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: objective
    code = begin_with(solver, [objective])
    if (code == KEEL_OK) code = c_set_objective_expression(solver%handle, objective%node)
  end function

  integer function keel_set_constraint_expressions(solver, constraints) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: constraints(:)
    code = begin_with(solver, constraints)
    if (code /= KEEL_OK) return
    call require(solver, 'constraints', size(constraints), solver%state%m, code)
    if (code == KEEL_OK) code = c_set_constraint_expressions(solver%handle, nodes(constraints))
  end function

  integer function keel_set_residual_expressions(solver, residuals) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: residuals(:)
    code = begin_with(solver, residuals)
    if (code /= KEEL_OK) return
    code = c_set_residual_expressions(solver%handle, size(residuals, kind=c_int64_t), &
        nodes(residuals))
  end function

  ! Without x, at the solution.
  recursive integer function keel_evaluate(solver, expressions, values, x) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: expressions(:)
    real(c_double), intent(out), contiguous :: values(:)
    real(c_double), intent(in), optional, contiguous :: x(:)
    type(solver_state), pointer :: state
    code = begin_with(solver, expressions)
    if (code /= KEEL_OK) return
    call require(solver, 'values', size(values), size(expressions), code)
    if (present(x)) call require(solver, 'x', size(x), solver%state%n, code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_evaluate(solver%handle, x, length(expressions), nodes(expressions), values)
    call release(state)
  end function

  integer function keel_variable_array(solver, first, results) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: first
    type(keel_expr), intent(out) :: results(:)
    integer(c_int64_t), allocatable :: built(:)
    allocate (built(size(results)))
    code = begin(solver)
    if (code == KEEL_OK) &
        code = c_variable_array(solver%handle, length(results), int(first, c_int64_t), built)
    call give(solver, code, built, results)
  end function

  integer function leaf_array(solver, build, values, results) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(c_constant_array) :: build
    real(c_double), intent(in), contiguous :: values(:)
    type(keel_expr), intent(out) :: results(:)
    integer(c_int64_t), allocatable :: built(:)
    allocate (built(size(results)))
    code = begin(solver)
    call require(solver, 'results', size(results), size(values), code)
    if (code == KEEL_OK) code = build(solver%handle, length(results), values, built)
    call give(solver, code, built, results)
  end function

  integer function keel_constant_array(solver, values, results) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: values(:)
    type(keel_expr), intent(out) :: results(:)
    code = leaf_array(solver, c_constant_array, values, results)
  end function

  integer function keel_parameter_array(solver, values, results) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: values(:)
    type(keel_expr), intent(out) :: results(:)
    code = leaf_array(solver, c_parameter_array, values, results)
  end function

  integer function keel_set_parameter_array(solver, parameters, values) result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: parameters(:)
    real(c_double), intent(in), contiguous :: values(:)
    code = begin_with(solver, parameters)
    call require(solver, 'values', size(values), size(parameters), code)
    if (code /= KEEL_OK) return
    code = c_set_parameter_array(solver%handle, length(parameters), nodes(parameters), values)
  end function

  ! Column k of `arguments` is for result k.
  integer function keel_apply_array(solver, operation, arguments, results) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: operation
    type(keel_expr), intent(in) :: arguments(:, :)
    type(keel_expr), intent(out) :: results(:)
    integer(c_int64_t), allocatable :: built(:)
    allocate (built(size(results)))
    code = begin_with(solver, [arguments])
    call require(solver, 'results', size(results), size(arguments, 2), code)
    if (code == KEEL_OK) code = c_apply_array(solver%handle, length(results), operation, &
        size(arguments, 1, c_int64_t), nodes([arguments]), built)
    call give(solver, code, built, results)
  end function

  integer function keel_linear_sum_array(solver, starts, coefficients, terms, results) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: starts(:)
    real(c_double), intent(in), contiguous :: coefficients(:)
    type(keel_expr), intent(in) :: terms(:)
    type(keel_expr), intent(out) :: results(:)
    integer(c_int64_t), allocatable :: built(:)
    allocate (built(size(results)))
    code = begin_with(solver, terms)
    call require(solver, 'starts', size(starts), size(results) + 1, code)
    if (code == KEEL_OK) &
        call require(solver, 'terms', size(terms), starts(size(starts)) - solver%state%base, code)
    call require(solver, 'coefficients', size(coefficients), size(terms), code)
    if (code == KEEL_OK) code = c_linear_sum_array(solver%handle, length(results), wide(starts), &
        coefficients, nodes(terms), built)
    call give(solver, code, built, results)
  end function

  recursive integer function keel_parameter_sensitivity(solver, parameters, shifts, dx, dy, dz) &
      result(code)
    type(keel_solver), intent(in) :: solver
    type(keel_expr), intent(in) :: parameters(:)
    real(c_double), intent(in), contiguous :: shifts(:)
    real(c_double), intent(out), optional, contiguous :: dx(:), dy(:), dz(:)
    type(solver_state), pointer :: state
    code = begin_with(solver, parameters)
    if (code /= KEEL_OK) return
    call require(solver, 'shifts', size(shifts), size(parameters), code)
    if (present(dx)) call require(solver, 'dx', size(dx), solver%state%n, code)
    if (present(dy)) call require(solver, 'dy', size(dy), solver%state%m, code)
    if (present(dz)) call require(solver, 'dz', size(dz), solver%state%n, code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_parameter_sensitivity(solver%handle, length(parameters), nodes(parameters), shifts, &
        dx, dy, dz)
    call release(state)
  end function

  recursive integer function keel_parameter_sensitivity_adjoint(solver, w, parameters, gradient) &
      result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: w(:)
    type(keel_expr), intent(in) :: parameters(:)
    real(c_double), intent(out), contiguous :: gradient(:)
    type(solver_state), pointer :: state
    code = begin_with(solver, parameters)
    if (code /= KEEL_OK) return
    call require(solver, 'w', size(w), solver%state%n, code)
    call require(solver, 'gradient', size(gradient), size(parameters), code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_parameter_sensitivity_adjoint(solver%handle, w, length(parameters), &
        nodes(parameters), gradient)
    call release(state)
  end function
end module keel_expressions
