! Minimize |x|^2 / 2 subject to a'x = 5, with a = (1, 2) held by `user`: x = (1, 2), y = -1.
module nearest_point
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use keel
  implicit none

  type :: model
    real(dp) :: a(2) = [1, 2]
    integer :: points = 0, reductions = 0
    logical :: logged_name = .false.
  end type

  type(model), target :: shared
  type(keel_solver) :: solver

contains

  integer function objective(x, out, user) result(code)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = sum(x**2)/2
    code = KEEL_OK
  end function

  integer function simulation(x, out, user) result(code)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = [sum(x**2)/2, x(1) + 2*x(2)]
    code = KEEL_OK
  end function

  integer function gradient(x, out, user) result(code)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = x
    code = KEEL_OK
  end function

  integer function jacobian(x, out, user) result(code)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    code = KEEL_STOP
    select type (user)
    type is (model)
      out = user%a
      if (size(out) == 2) code = KEEL_OK
    end select
  end function

  integer function constraints(x, out, user) result(code)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    code = forward(x, x, out, user)
  end function

  integer function hessian(x, weight, y, values, user) result(code)
    real(dp), intent(in) :: x(:), weight, y(:)
    real(dp), intent(out) :: values(:)
    class(*), intent(inout) :: user
    values = weight
    code = merge(KEEL_OK, KEEL_STOP, size(y) == 1 .and. size(values) == 2)
  end function

  integer function forward(x, v, out, user) result(code)
    real(dp), intent(in) :: x(:), v(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = dot_product(shared%a, v)
    code = merge(KEEL_OK, KEEL_STOP, size(v) == 2 .and. size(out) == 1)
  end function

  integer function transposed(x, v, out, user) result(code)
    real(dp), intent(in) :: x(:), v(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = shared%a*v(1)
    code = merge(KEEL_OK, KEEL_STOP, size(v) == 1 .and. size(out) == 2)
  end function

  integer function preconditioner(x, v, out, user) result(code)
    real(dp), intent(in) :: x(:), v(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = v/5
    code = merge(KEEL_OK, KEEL_STOP, size(v) == 1 .and. size(out) == 1)
  end function

  integer function hessian_product(x, weight, y, v, out, user) result(code)
    real(dp), intent(in) :: x(:), weight, y(:), v(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = weight*v
    code = KEEL_OK
  end function

  integer function new_point(x, user) result(code)
    real(dp), intent(in) :: x(:)
    class(*), intent(inout) :: user
    shared%points = shared%points + 1
    code = KEEL_OK
  end function

  integer function reduce(values, operation, user) result(code)
    real(dp), intent(inout) :: values(:)
    integer, intent(in) :: operation
    class(*), intent(inout) :: user
    shared%reductions = shared%reductions + 1
    code = merge(KEEL_OK, KEEL_STOP, any(operation == [KEEL_REDUCE_SUM, KEEL_REDUCE_MAX]))
  end function

  integer function destroy_at_the_start(running, user) result(code)
    type(keel_solver), intent(in) :: running
    class(*), intent(inout) :: user
    real(dp) :: iterations
    code = keel_get_statistic(running, 'iterations', iterations)
    if (nint(iterations) == 0) call keel_destroy(solver)
  end function

  subroutine look_for_name(level, line, user)
    integer, intent(in) :: level
    character(*), intent(in) :: line
    class(*), intent(inout) :: user
    if (index(line, 'budget') > 0) shared%logged_name = .true.
  end subroutine
end module

program module_test
  use nearest_point
  implicit none

  call test_matrices()
  call test_dense_jacobian()
  call test_simulation()
  call test_products()
  call test_refusals()
  call test_strings()
  call test_names_and_log()
  call test_sensitivities()
  call test_findings()
  call test_multistart()
  call test_destroy_in_a_callback()

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(4a)', 'failed: ', what, ': ', keel_message(solver)
    error stop
  end subroutine

  subroutine ok(code)
    integer, intent(in) :: code
    call expect(code == KEEL_OK, keel_status_name(code))
  end subroutine

  subroutine create()
    call keel_destroy(solver)
    call ok(keel_create(solver, 2, 1))
    call ok(keel_set_objective(solver, objective, gradient))
    call ok(keel_set_constraints(solver, constraints))
    call ok(keel_set_constraint_bounds(solver, [5.0_dp], [5.0_dp]))
  end subroutine

  subroutine expect_solved(used)
    character(*), intent(in) :: used
    real(dp) :: x(2, 2), y(1), c(1), count
    call ok(keel_solve(solver))
    call ok(keel_get_solution(solver, x(1, :), y))  ! a section with a stride
    call ok(keel_get_constraint_values(solver, c))
    call ok(keel_get_statistic(solver, used, count))
    call expect(maxval(abs([x(1, :), y, c] - [1, 2, -1, 5])) < 1e-6_dp, 'the solution')
    call expect(count > 0, used)
  end subroutine

  subroutine test_matrices()
    call create()
    call ok(keel_set_jacobian_csc(solver, [1, 2, 3], [1, 1], jacobian, shared))
    call ok(keel_set_hessian_csc(solver, [1, 2, 3], [1, 2], hessian))
    call ok(keel_set_linear_constraints(solver, [1]))
    call ok(keel_set_scaling(solver, 2.0_dp, constraints=[0.5_dp]))
    call ok(keel_set_new_point_callback(solver, new_point))
    call expect_solved('hessian_evals')
    call expect(shared%points > 1, 'new points')
    call ok(keel_set_index_base(solver, 0))
    call ok(keel_set_jacobian_csc(solver, [0, 1, 2], [0, 0]))
    call expect_solved('constraint_evals')
  end subroutine

  subroutine test_dense_jacobian()
    real(dp) :: x(2)
    call create()
    call ok(keel_set_jacobian_dense(solver, jacobian, shared))
    call expect(keel_solve(solver) == KEEL_SOLVED, 'solved with a dense Jacobian')
    call ok(keel_get_solution(solver, x))
    call expect(all(abs(x - [1, 2]) < 1e-6_dp), 'its solution')
  end subroutine

  subroutine test_simulation()
    call create()
    call ok(keel_set_objective_and_constraints(solver, simulation, user=shared))
    call ok(keel_set_hessian_pattern(solver, [1, 2], [1, 2]))
    call expect_solved('hessian_evals')
  end subroutine

  subroutine test_products()
    call create()
    call ok(keel_set_jacobian_products(solver, forward, transposed))
    call ok(keel_set_hessian_product(solver, hessian_product))
    call ok(keel_set_preconditioner(solver, preconditioner))
    call ok(keel_set_reduction(solver, 0, reduce))
    call expect_solved('preconditioner_products')
    call expect(shared%reductions > 0, 'reductions')
  end subroutine

  subroutine test_refusals()
    type(keel_solver) :: never_created
    call create()
    call ok(keel_set_jacobian(solver, [1, 1], [1, 2], jacobian, shared))
    call expect(keel_set_start(solver, [1.0_dp]) == KEEL_ERROR_ARGUMENT, 'a short array')
    call expect(keel_message(solver) == 'x has 1 entries, not 2', 'its message')
    call expect(keel_set_jacobian(solver, [0], [1], gradient) == KEEL_ERROR_ARGUMENT, 'index 0')
    call expect(index(keel_message(solver), 'entries, not') == 0, 'the library''s message')
    call expect(keel_set_hessian_csc(solver, [1, 2, 3], [1], hessian) < 0, 'too few rows')
    call expect(keel_solve(never_created) == KEEL_ERROR_ARGUMENT, 'no solver')
    call expect(keel_set_start(never_created, [1.0_dp]) == KEEL_ERROR_ARGUMENT, 'no solver')
    call expect_solved('jacobian_evals')
  end subroutine

  subroutine test_strings()
    character(20), parameter :: padded = 'method'
    character(:), allocatable :: text
    real(dp) :: value
    integer :: n, m
    call create()
    call ok(keel_set_option(solver, padded, 'regsqp   '))
    call ok(keel_get_option(solver, padded, text))
    call expect(text == 'regsqp' .and. len(text) == 6, 'an option as text')
    call ok(keel_set_number_option(solver, 'max_iter', 70.0_dp))
    call ok(keel_get_number_option(solver, 'max_iter', value))
    call expect(nint(value) == 70, 'an option as a number')
    call ok(keel_option_values('method', text))
    call expect(index(text, 'regsqp') > 0, 'the values of an option')
    call expect(len(keel_option_help(keel_option_name(1))) > 0, 'the first option')
    call expect(len(keel_statistic_name(0)) == 0, 'no statistic 0')
    call ok(keel_get_statistic(solver, keel_statistic_name(1), value))
    call expect(index(keel_version(), '1.') == 1, 'the version')
    call expect(keel_read_options(solver, 'no such file') == KEEL_ERROR_OPTION, 'a missing file')
    call ok(keel_get_size(solver, n, m))
    call expect(n == 2 .and. m == 1, 'the sizes')
    call expect_solved('iterations')
    call expect(keel_get_method(solver) == 'regsqp', 'the method')
  end subroutine

  subroutine test_names_and_log()
    call create()
    call ok(keel_set_variable_bounds(solver, upper=[1.0_dp, 1.0_dp]))
    call ok(keel_set_variable_names(solver, ['left ', 'right']))
    call ok(keel_set_constraint_names(solver, ['budget    ']))
    call ok(keel_set_log_callback(solver, look_for_name))
    call ok(keel_set_option(solver, 'print_level', '1'))
    call expect(keel_solve(solver) == KEEL_INFEASIBLE, 'infeasible')
    call expect(shared%logged_name, 'the name in the log')
  end subroutine

  subroutine create_with_matrices()
    call create()
    call ok(keel_set_jacobian(solver, [1, 1], [1, 2], jacobian, shared))
    call ok(keel_set_hessian(solver, [1, 2], [1, 2], hessian))
  end subroutine

  subroutine test_sensitivities()
    real(dp) :: dx(2), dy(1), matrix(2, 2)
    integer :: weak, flags(2)
    call create_with_matrices()
    call expect(keel_sensitivity(solver, dx=dx) == KEEL_ERROR_STATE, 'no solution yet')
    call ok(keel_set_variable_bounds(solver, lower=[1.0_dp, 0.0_dp]))
    call expect(keel_solve(solver) == KEEL_SOLVED, 'solved')
    call ok(keel_sensitivity(solver, constraint_shift=[5.0_dp], dx=dx, dy=dy))
    call expect(all(abs([dx, dy] - [1, 2, -1]) < 1e-9_dp), 'the sensitivity')
    call ok(keel_sensitivity_adjoint(solver, [0.0_dp, 1.0_dp], by_constraint_shift=dy))
    call expect(abs(dy(1) - 0.4_dp) < 1e-9_dp, 'the adjoint')
    call ok(keel_inverse_reduced_hessian(solver, [2, 1], matrix))
    call expect(all(abs(5*[matrix] - [1, -2, -2, 4]) < 1e-9_dp), 'the inverse reduced Hessian')
    call ok(keel_find_weakly_active(solver, weak, flags))
    call expect(weak == 1 .and. all(flags == [KEEL_LOWER_BOUND, 0]), 'a weakly active bound')
    call expect(keel_sensitivity(solver, dx=dy) == KEEL_ERROR_ARGUMENT, 'a short result')
    call expect(keel_inverse_reduced_hessian(solver, [1], matrix) < 0, 'a matrix of another size')
  end subroutine

  subroutine test_multistart()
    integer :: count, times
    real(dp) :: objective, best, x(2), solution(2)
    call create_with_matrices()
    call ok(keel_set_thread_safe(solver, .false.))
    call ok(keel_set_option(solver, 'multistart', '5'))
    call expect(keel_solve(solver) == KEEL_SOLVED, 'solved from five starts')
    call ok(keel_get_local_solution_count(solver, count))
    call ok(keel_get_local_solution(solver, 1, objective, times, x))
    call ok(keel_get_solution(solver, solution))
    call ok(keel_get_statistic(solver, 'objective', best))
    call expect(count == 1 .and. times == 5, 'one solution, found by every start')
    call expect(maxval(abs(x - solution)) + abs(objective - best) < 1e-12_dp, 'the same solution')
    call expect(keel_get_local_solution(solver, 2) == KEEL_ERROR_ARGUMENT, 'no second solution')
  end subroutine

  subroutine test_findings()
    integer, allocatable :: rows(:)
    real(dp), allocatable :: weights(:)
    integer :: groups, variables(2), constraint(1)
    logical :: irreducible
    call create_with_matrices()
    call ok(keel_set_linear_constraints(solver, [1]))
    call ok(keel_set_variable_bounds(solver, upper=[1.0_dp, 1.0_dp]))
    call expect(keel_solve(solver) == KEEL_INFEASIBLE, 'infeasible')
    call ok(keel_find_conflict(solver, variables, constraint, irreducible))
    call expect(all(variables == KEEL_UPPER_BOUND) .and. constraint(1) == KEEL_LOWER_BOUND &
        .and. irreducible, 'the conflict')
    call expect(keel_write_report(solver, 'no such folder/report.html  ') < 0, 'a bad path')
    call expect(index(keel_message(solver), 'report.html"') > 0, 'the path in the message')
    call ok(keel_set_variable_bounds(solver, [1.0_dp, 2.0_dp], [1.0_dp, 2.0_dp]))
    call ok(keel_find_dependent_constraints(solver, groups=groups))
    call ok(keel_get_dependent_group(solver, 1, rows, weights))
    call expect(groups == 1 .and. size(weights) == 1 .and. all(rows == [1]), 'an emptied row')
  end subroutine

  subroutine test_destroy_in_a_callback()
    type(keel_solver) :: copy
    call create()
    call ok(keel_set_iteration_callback(solver, destroy_at_the_start))
    copy = solver
    call expect(keel_solve(copy) == KEEL_STOPPED, 'stopped')
  end subroutine
end program
