! The functions that take no callback. An absent array stands for NULL.
module keel_functions
  use keel_arguments
  use keel_c
  use keel_callbacks
  use keel_constants
  implicit none
  private
  public :: keel_create, keel_destroy, keel_solve, keel_message, keel_version, keel_status_name
  public :: keel_get_size, keel_set_variable_bounds, keel_set_constraint_bounds, keel_set_start
  public :: keel_set_scaling, keel_set_index_base, keel_set_linear_constraints
  public :: keel_set_variable_names, keel_set_constraint_names, keel_set_option
  public :: keel_set_number_option, keel_read_options, keel_get_option, keel_get_number_option
  public :: keel_option_name, keel_option_help, keel_option_values, keel_get_solution
  public :: keel_get_constraint_values, keel_get_statistic, keel_statistic_name, keel_get_method
  public :: keel_request_stop, keel_set_thread_safe, keel_get_local_solution_count
  public :: keel_get_local_solution, keel_set_complementarity

  integer(c_int64_t), parameter :: capacity = 256  ! holds any option's text

contains

  ! Indices start at 1.
  integer function keel_create(solver, n, m) result(code)
    type(keel_solver), intent(out) :: solver
    integer, intent(in) :: n, m
    integer :: failure
    code = c_create(solver%handle, int(n, c_int64_t), int(m, c_int64_t))
    if (code /= KEEL_OK) return
    allocate (solver%state, stat=failure)
    if (failure /= 0) then
      call keel_destroy(solver)
      code = KEEL_ERROR_MEMORY
      return
    end if
    solver%state%n = n
    solver%state%m = m
    code = keel_set_index_base(solver, 1)
  end function

  subroutine keel_destroy(solver)
    type(keel_solver), intent(inout) :: solver
    call c_destroy(solver%handle)
    if (associated(solver%state)) then
      solver%state%destroyed = .true.
      if (solver%state%solves_running == 0) deallocate (solver%state)
    end if
    solver = keel_solver()
  end subroutine

  recursive integer function keel_solve(solver) result(code)
    type(keel_solver), intent(in) :: solver
    type(solver_state), pointer :: state
    code = begin(solver)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_solve(solver%handle)
    call release(state)
  end function

  recursive subroutine keel_request_stop(solver)
    type(keel_solver), intent(in) :: solver
    call c_request_stop(solver%handle)
  end subroutine

  function keel_message(solver) result(text)
    type(keel_solver), intent(in) :: solver
    character(:), allocatable :: text
    call from_c(c_message(solver%handle), text)
    if (.not. associated(solver%state)) return
    if (solver%state%refusal /= '') text = trim(solver%state%refusal)
  end function

  function keel_version() result(text)
    character(:), allocatable :: text
    call from_c(c_version(), text)
  end function

  function keel_status_name(status) result(text)
    integer, intent(in) :: status
    character(:), allocatable :: text
    call from_c(c_status_name(status), text)
  end function

  integer function keel_get_size(solver, n, m) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(out) :: n, m
    integer(c_int64_t) :: sizes(2)
    sizes = 0
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_size(solver%handle, sizes(1), sizes(2))
    n = int(sizes(1))
    m = int(sizes(2))
  end function

  integer function keel_set_variable_bounds(solver, lower, upper) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), optional, contiguous :: lower(:), upper(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    if (present(lower)) call require(solver, 'lower', size(lower), solver%state%n, code)
    if (present(upper)) call require(solver, 'upper', size(upper), solver%state%n, code)
    if (code == KEEL_OK) code = c_set_variable_bounds(solver%handle, lower, upper)
  end function

  integer function keel_set_constraint_bounds(solver, lower, upper) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), optional, contiguous :: lower(:), upper(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    if (present(lower)) call require(solver, 'lower', size(lower), solver%state%m, code)
    if (present(upper)) call require(solver, 'upper', size(upper), solver%state%m, code)
    if (code == KEEL_OK) code = c_set_constraint_bounds(solver%handle, lower, upper)
  end function

  integer function keel_set_start(solver, x, y, z) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), optional, contiguous :: x(:), y(:), z(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    if (present(x)) call require(solver, 'x', size(x), solver%state%n, code)
    if (present(y)) call require(solver, 'y', size(y), solver%state%m, code)
    if (present(z)) call require(solver, 'z', size(z), solver%state%n, code)
    if (code == KEEL_OK) code = c_set_start(solver%handle, x, y, z)
  end function

  integer function keel_set_scaling(solver, objective, variables, constraints) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in) :: objective
    real(c_double), intent(in), optional, contiguous :: variables(:), constraints(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    if (present(variables)) call require(solver, 'variables', size(variables), solver%state%n, code)
    if (present(constraints)) &
        call require(solver, 'constraints', size(constraints), solver%state%m, code)
    if (code == KEEL_OK) code = c_set_scaling(solver%handle, objective, variables, constraints)
  end function

  integer function keel_set_index_base(solver, base) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: base
    code = begin(solver)
    if (code == KEEL_OK) code = c_set_index_base(solver%handle, base)
    if (code == KEEL_OK) solver%state%base = base
  end function

  integer function keel_set_thread_safe(solver, safe) result(code)
    type(keel_solver), intent(in) :: solver
    logical, intent(in) :: safe
    code = begin(solver)
    if (code == KEEL_OK) code = c_set_thread_safe(solver%handle, merge(1_c_int, 0_c_int, safe))
  end function

  integer function keel_set_linear_constraints(solver, rows) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: rows(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_linear_constraints(solver%handle, size(rows, kind=c_int64_t), wide(rows))
  end function

  integer function keel_set_complementarity(solver, variables, constraints) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: variables(:), constraints(:)
    code = begin(solver)
    call require(solver, 'constraints', size(constraints), size(variables), code)
    if (code /= KEEL_OK) return
    code = c_set_complementarity(solver%handle, size(variables, kind=c_int64_t), wide(variables), &
                                 wide(constraints))
  end function

  integer function keel_set_variable_names(solver, names) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in), optional :: names(:)
    code = begin(solver)
    if (code == KEEL_OK) code = set_names(solver, c_set_variable_names, solver%state%n, names)
  end function

  integer function keel_set_constraint_names(solver, names) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in), optional :: names(:)
    code = begin(solver)
    if (code == KEEL_OK) code = set_names(solver, c_set_constraint_names, solver%state%m, names)
  end function

  integer function keel_set_option(solver, name, value) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: name, value
    code = begin(solver)
    if (code == KEEL_OK) code = c_set_option(solver%handle, to_c(name), to_c(value))
  end function

  integer function keel_set_number_option(solver, name, value) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    code = begin(solver)
    if (code == KEEL_OK) code = c_set_number_option(solver%handle, to_c(name), value)
  end function

  integer function keel_read_options(solver, path) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: path
    code = begin(solver)
    if (code == KEEL_OK) code = c_read_options(solver%handle, to_c(path))
  end function

  integer function keel_get_option(solver, name, text) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: text
    character(kind=c_char, len=capacity) :: buffer
    buffer = c_null_char
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_option(solver%handle, to_c(name), buffer, capacity)
    text = buffer(:index(buffer, c_null_char) - 1)
  end function

  integer function keel_get_number_option(solver, name, value) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_number_option(solver%handle, to_c(name), value)
  end function

  ! The name of option 1, 2, ..., and '' past the last.
  function keel_option_name(number) result(text)
    integer, intent(in) :: number
    character(:), allocatable :: text
    call from_c(c_option_name(number - 1), text)
  end function

  function keel_option_help(name) result(text)
    character(*), intent(in) :: name
    character(:), allocatable :: text
    call from_c(c_option_help(to_c(name)), text)
  end function

  integer function keel_option_values(name, text) result(code)
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: text
    character(kind=c_char, len=capacity) :: buffer
    buffer = c_null_char
    code = c_option_values(to_c(name), buffer, capacity)
    text = buffer(:index(buffer, c_null_char) - 1)
  end function

  ! Starts a call that writes a point.
  integer function begin_point(solver, x, y, z) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), optional :: x(:), y(:), z(:)
    code = begin(solver)
    if (code /= KEEL_OK) return
    if (present(x)) call require(solver, 'x', size(x), solver%state%n, code)
    if (present(y)) call require(solver, 'y', size(y), solver%state%m, code)
    if (present(z)) call require(solver, 'z', size(z), solver%state%n, code)
  end function

  integer function keel_get_solution(solver, x, y, z) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(out), optional, contiguous :: x(:), y(:), z(:)
    code = begin_point(solver, x, y, z)
    if (code == KEEL_OK) code = c_get_solution(solver%handle, x, y, z)
  end function

  integer function keel_get_local_solution_count(solver, count) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(out) :: count
    integer(c_int64_t) :: wide_count
    wide_count = 0
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_local_solution_count(solver%handle, wide_count)
    count = int(wide_count)
  end function

  integer function keel_get_local_solution(solver, index, objective, times_found, x, y, z) &
      result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: index
    real(c_double), intent(out), optional :: objective
    integer, intent(out), optional :: times_found
    real(c_double), intent(out), optional, contiguous :: x(:), y(:), z(:)
    integer(c_int64_t) :: times
    times = 0
    code = begin_point(solver, x, y, z)
    if (code == KEEL_OK) &
        code = c_get_local_solution(solver%handle, int(index, c_int64_t), objective, times, x, y, z)
    if (present(times_found)) times_found = int(times)
  end function

  integer function keel_get_constraint_values(solver, values) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(out) :: values(:)
    code = begin(solver)
    if (code == KEEL_OK) call require(solver, 'values', size(values), solver%state%m, code)
    if (code == KEEL_OK) code = c_get_constraint_values(solver%handle, values)
  end function

  integer function keel_get_statistic(solver, name, value) result(code)
    type(keel_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_statistic(solver%handle, to_c(name), value)
  end function

  ! The name of statistic 1, 2, ..., and '' past the last.
  function keel_statistic_name(number) result(text)
    integer, intent(in) :: number
    character(:), allocatable :: text
    call from_c(c_statistic_name(number - 1), text)
  end function

  function keel_get_method(solver) result(text)
    type(keel_solver), intent(in) :: solver
    character(:), allocatable :: text
    call from_c(c_get_method(solver%handle), text)
  end function
end module keel_functions
