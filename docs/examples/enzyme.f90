! The fit of enzyme.c, with the derivatives left to differences.
module enzyme_model
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use keel
  implicit none
  real(dp), parameter :: substrate(12) = [2, 2, 6, 6, 11, 11, 22, 22, 56, 56, 110, 110] / 100.0_dp
  real(dp), parameter :: rate(12) = [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200]

contains

  integer function residuals(x, out, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = x(1) * substrate / (x(2) + substrate) - rate
    residuals = KEEL_OK
  end function

  integer function ratio(x, out, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: out(:)
    class(*), intent(inout) :: user
    out = x(1) / x(2)
    ratio = KEEL_OK
  end function
end module enzyme_model

program enzyme
  use enzyme_model
  implicit none
  type(keel_solver) :: solver
  real(dp) :: x(2), errors(2)

  call check(keel_create(solver, 2, 1))
  call check(keel_set_residuals(solver, size(rate), residuals))
  call check(keel_set_constraints(solver, ratio))
  call check(keel_set_constraint_bounds(solver, upper=[3000.0_dp]))
  call check(keel_set_variable_bounds(solver, lower=[0.0_dp, 0.0_dp]))
  call check(keel_set_start(solver, [200.0_dp, 0.1_dp]))
  call check(keel_solve(solver))
  call check(keel_get_solution(solver, x))
  call check(keel_get_standard_errors(solver, [1, 2], errors))
  print '(a, f5.1, a, f3.1, a, f6.4, a, f6.4)', 'V = ', x(1), ' +- ', errors(1), ', K = ', x(2), &
      ' +- ', errors(2)
  call keel_destroy(solver)

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code /= KEEL_OK) error stop keel_message(solver)
  end subroutine
end program enzyme
