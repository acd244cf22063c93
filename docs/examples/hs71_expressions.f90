! Problem 71 of Hock and Schittkowski, as expressions. Keel finds every derivative.
!
! gfortran hs71_expressions.f90 $(pkg-config --cflags --libs keel-fortran)
program hs71_expressions
  use keel
  use keel_operators
  implicit none
  type(keel_solver) :: solver
  type(keel_expr) :: x(4)
  double precision :: best(4)

  call check(keel_create(solver, 4, 2))
  x = keel_variable(solver, [1, 2, 3, 4])
  call check(keel_set_objective_expression(solver, x(1) * x(4) * sum(x(1:3)) + x(3)))
  call check(keel_set_constraint_expressions(solver, [product(x), sum(x**2)]))
  call check(keel_set_constraint_bounds(solver, [25d0, 40d0], [KEEL_INFINITY, 40d0]))
  call check(keel_set_variable_bounds(solver, spread(1d0, 1, 4), spread(5d0, 1, 4)))
  call check(keel_set_start(solver, [1d0, 5d0, 5d0, 1d0]))
  call check(keel_solve(solver))
  call check(keel_get_solution(solver, best))
  print '(a, 4f9.6)', 'x =', best
  call keel_destroy(solver)

contains

  ! KEEL_SOLVED is 0, as KEEL_OK is.
  subroutine check(code)
    integer, intent(in) :: code
    if (code /= KEEL_OK) error stop keel_message(solver)
  end subroutine
end program
