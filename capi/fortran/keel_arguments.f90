! Checks and conversions of Fortran arguments, whose sizes C cannot see.
module keel_arguments
  use keel_c
  use keel_callbacks, only: keel_solver, slot, solver_state
  use keel_constants
  implicit none

contains

  ! Starts a call: refuses a solver that was not created, and forgets the last refusal.
  integer function begin(solver) result(code)
    type(keel_solver), intent(in) :: solver
    code = KEEL_ERROR_ARGUMENT
    if (.not. associated(solver%state)) return
    solver%state%refusal = ''
    code = KEEL_OK
  end function

  ! These two enclose a function that runs callbacks, one of which may destroy the solver.
  function hold(solver) result(state)
    type(keel_solver), intent(in) :: solver
    type(solver_state), pointer :: state
    state => solver%state
    state%solves_running = state%solves_running + 1
  end function

  subroutine release(state)
    type(solver_state), pointer, intent(inout) :: state
    state%solves_running = state%solves_running - 1
    state%refusal = ''
    if (state%destroyed .and. state%solves_running == 0) deallocate (state)
  end subroutine

  subroutine require(solver, what, given, expected, code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: what
    integer, intent(in) :: given, expected
    integer, intent(inout) :: code
    character(100) :: text
    if (code /= KEEL_OK .or. given == expected) return
    write (text, '(2a, i0, a, i0)') what, ' has ', given, ' entries, not ', expected
    solver%state%refusal = text
    code = KEEL_ERROR_ARGUMENT
  end subroutine

  subroutine require_csc(solver, column_starts, rows, code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: column_starts(:), rows(:)
    integer, intent(inout) :: code
    if (code /= KEEL_OK) return
    associate (n => solver%state%n, base => solver%state%base)
      call require(solver, 'column_starts', size(column_starts), n + 1, code)
      if (code /= KEEL_OK) return
      call require(solver, 'rows', size(rows), column_starts(n + 1) - base, code)
    end associate
  end subroutine

  pure function wide(indices)
    integer, intent(in) :: indices(:)
    integer(c_int64_t), allocatable :: wide(:)
    wide = int(indices, c_int64_t)
  end function

  integer function set_names(solver, set, expected, names) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(c_set_variable_names) :: set
    integer, intent(in) :: expected
    character(*), intent(in), optional :: names(:)
    character(kind=c_char), allocatable, target :: letters(:, :)
    integer :: k
    if (.not. present(names)) then
      code = set(solver%handle)
      return
    end if
    code = KEEL_OK
    call require(solver, 'names', size(names), expected, code)
    if (code /= KEEL_OK) return
    allocate (letters(len(names) + 1, size(names)))
    do k = 1, size(names)
      letters(:len_trim(names(k)) + 1, k) = transfer(to_c(names(k)), letters)
    end do
    code = set(solver%handle, [(c_loc(letters(1, k)), k = 1, size(names))])
  end function

  ! Passed by reference, the address would stand in read-only data, which the loader cannot relocate.
  type(c_funptr) function callback(given, forwarder)
    logical, intent(in) :: given
    type(c_funptr), value :: forwarder
    callback = merge(forwarder, c_null_funptr, given)
  end function

  type(c_ptr) function address(solver, which)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: which
    address = c_loc(solver%state%slots(which))
  end function

  subroutine fill(solver, which, outputs, user)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: which, outputs
    class(*), target, optional :: user
    type(slot), pointer :: s
    s => solver%state%slots(which)
    s%solver = solver
    s%outputs = outputs
    s%user => solver%state%no_user
    if (present(user)) s%user => user
  end subroutine
end module keel_arguments
