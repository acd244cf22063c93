! Problem 71 of Hock and Schittkowski, as in hs71.c.
!
! gfortran hs71.f90 $(pkg-config --cflags --libs keel-fortran)
module hs71_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use keel
  implicit none

  integer, parameter :: jacobian_rows(*) = [1, 1, 1, 1, 2, 2, 2, 2]
  integer, parameter :: jacobian_columns(*) = [1, 2, 3, 4, 1, 2, 3, 4]
  ! The lower triangle: the diagonal, then the rest.
  integer, parameter :: hessian_rows(*) = [1, 2, 3, 4, 2, 3, 4, 3, 4, 4]
  integer, parameter :: hessian_columns(*) = [1, 2, 3, 4, 1, 1, 1, 2, 2, 3]

contains

  integer function objective(x, f, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: f(:)
    class(*), intent(inout) :: user
    f(1) = x(1)*x(4)*sum(x(1:3)) + x(3)
    objective = KEEL_OK
  end function

  integer function gradient(x, g, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: g(:)
    class(*), intent(inout) :: user
    g = [x(4)*(x(1) + sum(x(1:3))), x(1)*x(4), x(1)*x(4) + 1, x(1)*sum(x(1:3))]
    gradient = KEEL_OK
  end function

  integer function constraints(x, c, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: c(:)
    class(*), intent(inout) :: user
    c = [product(x), sum(x**2)]
    constraints = KEEL_OK
  end function

  ! Callbacks see x within its bounds, so x >= 1.
  integer function jacobian(x, values, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: values(:)
    class(*), intent(inout) :: user
    values = [product(x)/x, 2*x]
    jacobian = KEEL_OK
  end function

  integer function hessian(x, weight, y, values, user)
    real(dp), intent(in) :: x(:), weight, y(:)
    real(dp), intent(out) :: values(:)
    class(*), intent(inout) :: user
    values = weight*[2*x(4), 0.0_dp, 0.0_dp, 0.0_dp, &
                     x(4), x(4), x(1) + sum(x(1:3)), 0.0_dp, x(1), x(1)]
    values(:4) = values(:4) + 2*y(2)
    values(5:) = values(5:) + y(1)*product(x)/(x(hessian_rows(5:))*x(hessian_columns(5:)))
    hessian = KEEL_OK
  end function
end module

program hs71
  use hs71_model
  implicit none
  type(keel_solver) :: solver
  real(dp) :: x(4), y(2), z(4), f

  call check(keel_create(solver, 4, 2))
  call check(keel_set_variable_bounds(solver, spread(1.0_dp, 1, 4), spread(5.0_dp, 1, 4)))
  call check(keel_set_constraint_bounds(solver, [25.0_dp, 40.0_dp], [KEEL_INFINITY, 40.0_dp]))
  call check(keel_set_start(solver, x=[1.0_dp, 5.0_dp, 5.0_dp, 1.0_dp]))
  call check(keel_set_objective(solver, objective, gradient))
  call check(keel_set_constraints(solver, constraints))
  call check(keel_set_jacobian(solver, jacobian_rows, jacobian_columns, jacobian))
  call check(keel_set_hessian(solver, hessian_rows, hessian_columns, hessian))

  call check(keel_solve(solver))  ! KEEL_SOLVED equals KEEL_OK

  call check(keel_get_solution(solver, x, y, z))
  call check(keel_get_statistic(solver, 'objective', f))
  print '(a, *(f10.6))', 'f =', f
  print '(a, *(f10.6))', 'x =', x
  print '(a, *(f10.6))', 'y =', y
  print '(a, *(f10.6))', 'z =', z
  call keel_destroy(solver)

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code == KEEL_OK) return
    print '(3a)', keel_status_name(code), ': ', keel_message(solver)
    error stop
  end subroutine
end program
