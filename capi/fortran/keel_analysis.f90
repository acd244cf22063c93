! Sensitivities, dependent constraints, conflicts and the report. An absent array stands for NULL.
module keel_analysis
  use keel_arguments
  use keel_c
  use keel_callbacks
  use keel_constants
  implicit none
  private
  public :: keel_sensitivity, keel_sensitivity_adjoint, keel_inverse_reduced_hessian
  public :: keel_find_weakly_active, keel_find_dependent_constraints, keel_get_dependent_group
  public :: keel_find_conflict, keel_write_report

contains

  recursive integer function keel_sensitivity(solver, variable_shift, constraint_shift, &
      dx, dy, dz) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), optional, contiguous :: variable_shift(:), constraint_shift(:)
    real(c_double), intent(out), optional, contiguous :: dx(:), dy(:), dz(:)
    type(solver_state), pointer :: state
    code = begin(solver)
    if (code /= KEEL_OK) return
    associate (n => solver%state%n, m => solver%state%m)
      if (present(variable_shift)) &
          call require(solver, 'variable_shift', size(variable_shift), n, code)
      if (present(constraint_shift)) &
          call require(solver, 'constraint_shift', size(constraint_shift), m, code)
      if (present(dx)) call require(solver, 'dx', size(dx), n, code)
      if (present(dy)) call require(solver, 'dy', size(dy), m, code)
      if (present(dz)) call require(solver, 'dz', size(dz), n, code)
    end associate
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_sensitivity(solver%handle, variable_shift, constraint_shift, dx, dy, dz)
    call release(state)
  end function

  recursive integer function keel_sensitivity_adjoint(solver, w, by_variable_shift, &
      by_constraint_shift) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: w(:)
    real(c_double), intent(out), optional, contiguous :: by_variable_shift(:)
    real(c_double), intent(out), optional, contiguous :: by_constraint_shift(:)
    type(solver_state), pointer :: state
    code = begin(solver)
    if (code /= KEEL_OK) return
    call require(solver, 'w', size(w), solver%state%n, code)
    if (present(by_variable_shift)) &
        call require(solver, 'by_variable_shift', size(by_variable_shift), solver%state%n, code)
    if (present(by_constraint_shift)) &
        call require(solver, 'by_constraint_shift', size(by_constraint_shift), solver%state%m, code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_sensitivity_adjoint(solver%handle, w, by_variable_shift, by_constraint_shift)
    call release(state)
  end function

  recursive integer function keel_inverse_reduced_hessian(solver, variables, matrix) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: variables(:)
    real(c_double), intent(out), contiguous :: matrix(:, :)
    type(solver_state), pointer :: state
    code = begin(solver)
    call require(solver, 'a column of matrix', size(matrix, 1), size(variables), code)
    call require(solver, 'a row of matrix', size(matrix, 2), size(variables), code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_inverse_reduced_hessian(solver%handle, size(variables, kind=c_int64_t), &
        wide(variables), matrix)
    call release(state)
  end function

  ! Starts a call that writes flags for the bounds.
  integer function begin_flags(solver, variable_bounds, constraint_bounds) result(code)
    type(keel_solver), intent(in) :: solver
    integer(c_int), optional :: variable_bounds(:), constraint_bounds(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    if (present(variable_bounds)) &
        call require(solver, 'variable_bounds', size(variable_bounds), solver%state%n, code)
    if (present(constraint_bounds)) &
        call require(solver, 'constraint_bounds', size(constraint_bounds), solver%state%m, code)
  end function

  recursive integer function keel_find_weakly_active(solver, count, variable_bounds, &
      constraint_bounds) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(out), optional :: count
    integer(c_int), intent(out), optional, contiguous :: variable_bounds(:), constraint_bounds(:)
    integer(c_int64_t) :: found
    type(solver_state), pointer :: state
    found = 0
    code = begin_flags(solver, variable_bounds, constraint_bounds)
    if (code == KEEL_OK) then
      state => hold(solver)
      code = c_find_weakly_active(solver%handle, found, variable_bounds, constraint_bounds)
      call release(state)
    end if
    if (present(count)) count = int(found)
  end function

  recursive integer function keel_find_dependent_constraints(solver, redundant, groups) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(out), optional :: redundant, groups
    integer(c_int64_t) :: counts(2)
    type(solver_state), pointer :: state
    counts = 0
    code = begin(solver)
    if (code == KEEL_OK) then
      state => hold(solver)
      code = c_find_dependent_constraints(solver%handle, counts(1), counts(2))
      call release(state)
    end if
    if (present(redundant)) redundant = int(counts(1))
    if (present(groups)) groups = int(counts(2))
  end function

  ! Allocates both arrays, with a size of zero after an error.
  integer function keel_get_dependent_group(solver, group, rows, weights) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: group
    integer, allocatable, intent(out) :: rows(:)
    real(c_double), allocatable, intent(out) :: weights(:)
    integer(c_int64_t), allocatable :: wide_rows(:)
    integer(c_int64_t) :: count
    count = 0
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_dependent_group(solver%handle, int(group, c_int64_t), count)
    allocate (wide_rows(count), weights(count))
    if (code == KEEL_OK) &
        code = c_get_dependent_group(solver%handle, int(group, c_int64_t), count, wide_rows, weights)
    rows = int(wide_rows)
  end function

  recursive integer function keel_find_conflict(solver, variable_bounds, constraint_bounds, &
      irreducible) result(code)
    type(keel_solver), intent(in) :: solver
    integer(c_int), intent(out), optional, contiguous :: variable_bounds(:), constraint_bounds(:)
    logical, intent(out), optional :: irreducible
    integer(c_int) :: flag
    type(solver_state), pointer :: state
    flag = 0
    code = begin_flags(solver, variable_bounds, constraint_bounds)
    if (code == KEEL_OK) then
      state => hold(solver)
      code = c_find_conflict(solver%handle, variable_bounds, constraint_bounds, flag)
      call release(state)
    end if
    if (present(irreducible)) irreducible = flag /= 0
  end function

  recursive integer function keel_write_report(solver, path) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: path
    type(solver_state), pointer :: state
    code = begin(solver)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_write_report(solver%handle, to_c(path))
    call release(state)
  end function
end module keel_analysis
