! Expressions in Fortran give what the same formulas give for numbers, and solve.
program expressions_test
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use keel
  use keel_operators
  implicit none
  type(keel_solver) :: solver
  type(keel_expr) :: x(3)
  real(dp), parameter :: v(3) = [0.2_dp, 0.5_dp, 0.7_dp]
  real(dp), parameter :: a(2, 3) = reshape([1, 2, 0, 4, 5, 6], [2, 3])

  call ok(keel_create(solver, 3, 1))
  x = keel_variable(solver, [1, 2, 3])
  call test_operators()
  call test_arrays()
  call test_refusals()
  call test_solve()
  call keel_destroy(solver)

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop what//': '//keel_message(solver)
  end subroutine

  subroutine ok(code)
    integer, intent(in) :: code
    call expect(code == KEEL_OK, 'a call')
  end subroutine

  subroutine same(expressions, expected, what)
    type(keel_expr), intent(in) :: expressions(:)
    real(dp), intent(in) :: expected(:)
    character(*), intent(in) :: what
    real(dp) :: values(size(expected))
    call ok(keel_evaluate(solver, expressions, values, v))
    call expect(all(abs(values - expected) < 1e-13_dp), what)
  end subroutine

  subroutine test_operators()
    call same((x + x) * (x - x(1)) / x**x, (v + v) * (v - v(1)) / v**v, 'of two expressions')
    call same(((x + 1) * 2 - 3) / 4 - x**2, ((v + 1) * 2 - 3) / 4 - v**2, 'integers on the right')
    call same(1 - 2 / (3 + 4 * x) + 2**x, 1 - 2 / (3 + 4 * v) + 2**v, 'integers on the left')
    call same(((x + v) * v - v) / v + x**v, ((v + v) * v - v) / v + v**v, 'reals on the right')
    call same(v - v / (v + v * (-x)) + v**x, v - v / (v - v * v) + v**v, 'reals on the left')
    call same(sqrt(x) + 2 * exp(x) + 3 * log(x) + 4 * log10(x) + 5 * erf(x) + abs(-x), &
        sqrt(v) + 2 * exp(v) + 3 * log(v) + 4 * log10(v) + 5 * erf(v) + v, 'functions')
    call same(sin(x) + 2 * cos(x) + 3 * tan(x) + 4 * asin(x) + 5 * acos(x) + 6 * atan(x), &
        sin(v) + 2 * cos(v) + 3 * tan(v) + 4 * asin(v) + 5 * acos(v) + 6 * atan(v), 'circular')
    call same(sinh(x) + 2 * cosh(x) + 3 * tanh(x) + 4 * asinh(x) + acosh(1 + x) + 6 * atanh(x), &
        sinh(v) + 2 * cosh(v) + 3 * tanh(v) + 4 * asinh(v) + acosh(1 + v) + 6 * atanh(v), 'tanh')
    call same(min(x, x(2)) + 2 * max(0.4_dp, x) + atan2(x, x(1)), &
        min(v, v(2)) + 2 * max(0.4_dp, v) + atan2(v, v(1)), 'min, max and atan2')
    call same(merge(x, -x, x < x(2)) + merge(x, 2 * x, x <= 0.5_dp) + (x > x(2)) &
        + 2 * (x >= x(2)), [0.4_dp, 2.0_dp, 3.7_dp], 'conditions')
    call same([sum(x), product(x), dot_product(x, x), dot_product(v, x), matmul(a, x)], &
        [sum(v), product(v), dot_product(v, v), dot_product(v, v), matmul(a, v)], 'reductions')
  end subroutine

  subroutine test_arrays()
    type(keel_expr) :: two(2), other(2)
    call ok(keel_variable_array(solver, 2, two))
    call same(two, v(2:3), 'variables')
    call ok(keel_constant_array(solver, [4.0_dp, 5.0_dp], other))
    call ok(keel_apply_array(solver, KEEL_OP_DIFFERENCE, reshape([two, other], [2, 2]), other))
    call same(other, [v(2) - v(3), -1.0_dp], 'an array of operations')
    call ok(keel_linear_sum_array(solver, [1, 2, 4], [2.0_dp, 3.0_dp, 4.0_dp], x, two))
    call same(two, [0.4_dp, 4.3_dp], 'linear sums')
    call ok(keel_parameter_array(solver, [1.0_dp, 2.0_dp], two))
    call ok(keel_set_parameter_array(solver, two(2:), [7.0_dp]))
    call same(two, [1.0_dp, 7.0_dp], 'parameters')
  end subroutine

  subroutine refused(objective, words)
    type(keel_expr), intent(in) :: objective
    character(*), intent(in) :: words
    call expect(keel_set_objective_expression(solver, 2 * objective) < 0, words)
    call expect(index(keel_message(solver), words) > 0, words)
  end subroutine

  subroutine test_refusals()
    type(keel_expr) :: unset
    call refused(sin(keel_variable(solver, 0)), 'no variable 0')
    call refused(dot_product(x, x(:2)), 'dot_product has 2 entries, not 3')
    call refused(x(1) + unset, 'not a keel_expr')
    call expect(keel_set_constraint_expressions(solver, x) < 0, 'three constraints')
  end subroutine

  subroutine test_solve()
    procedure(keel_function_fn) :: weighted_square
    type(keel_expr) :: p, f
    real(dp), target :: weight
    real(dp) :: found(3)
    weight = 2
    p = keel_parameter(solver, 0.0_dp)
    f = keel_define_function(solver, 'weighted_square', 1, 2, weighted_square, weight)
    call ok(keel_set_objective_expression(solver, keel_call(solver, f, x(1:1)) + sum(x(2:)**2)))
    call ok(keel_set_constraint_expressions(solver, [sum(x) - p]))
    call ok(keel_set_parameter(solver, p, 5.0_dp))
    call ok(keel_solve(solver))
    call ok(keel_evaluate(solver, x, found))
    call expect(all(abs(found - [1, 2, 2]) < 1e-7_dp), 'the solution')
    call ok(keel_parameter_sensitivity(solver, [p], [5.0_dp], found))
    call expect(all(abs(found - [1, 2, 2]) < 1e-7_dp), 'its change')
    call ok(keel_parameter_sensitivity_adjoint(solver, [5.0_dp, 0.0_dp, 0.0_dp], [p], found(:1)))
    call expect(abs(found(1) - 1) < 1e-7_dp, 'the adjoint')
  end subroutine
end program

integer function weighted_square(arguments, value, gradient, hessian, user) result(code)
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use keel
  implicit none
  real(dp), intent(in) :: arguments(:)
  real(dp), intent(out) :: value
  real(dp), intent(inout) :: gradient(:), hessian(:)
  class(*), intent(inout) :: user
  code = KEEL_STOP
  select type (user)
  type is (real(dp))
    value = user * arguments(1)**2
    gradient = 2 * user * arguments(1)
    hessian = 2 * user
    code = KEEL_OK
  end select
end function
