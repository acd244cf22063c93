! Two pumps feed one pipe, each through a check valve. A valve is open with no loss of head, or
! closed with no flow.
!
! gfortran check_valves.f90 $(pkg-config --cflags --libs keel-fortran)
program check_valves
  use keel
  use keel_operators
  implicit none
  type(keel_solver) :: solver
  type(keel_expr) :: x(3), total
  double precision :: found(3)

  call check(keel_create(solver, 3, 3))
  x = keel_variable(solver, [1, 2, 3])  ! two flows, and the head
  total = x(1) + x(2)
  call check(keel_set_constraint_expressions(solver, &
    [x(3) - (40d0 - x(1)**2), x(3) - (25d0 - x(2)**2), x(3) - 20d0 - total * abs(total)]))
  call check(keel_set_variable_bounds(solver, [0d0, 0d0, -KEEL_INFINITY]))
  call check(keel_set_constraint_bounds(solver, [0d0, 0d0, 0d0], [KEEL_INFINITY, KEEL_INFINITY, 0d0]))
  call check(keel_set_complementarity(solver, [1, 2], [1, 2]))
  call check(keel_solve(solver))
  call check(keel_get_solution(solver, found))
  print '(a, 2f7.4)', 'flows', found(1:2)
  call keel_destroy(solver)

contains

  ! KEEL_SOLVED is 0, as KEEL_OK is.
  subroutine check(code)
    integer, intent(in) :: code
    if (code /= KEEL_OK) error stop keel_message(solver)
  end subroutine
end program
