! Residuals by callbacks, and the statistics of a fit. An absent argument stands for NULL.
module keel_fits
  use keel_arguments
  use keel_c
  use keel_callbacks
  use keel_constants
  implicit none
  private
  public :: keel_set_residuals, keel_set_residual_jacobian, keel_set_residual_jacobian_dense
  public :: keel_set_residual_jacobian_products, keel_set_residual_weights, keel_get_residual_count
  public :: keel_get_residuals, keel_get_covariance, keel_get_standard_errors
  public :: keel_get_correlations, keel_get_residual_variance, keel_find_undetermined

contains

  integer function keel_set_residuals(solver, count, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: count
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_residuals(solver%handle, int(count, c_int64_t), &
        callback(present(values), c_funloc(call_eval)), address(solver, residuals_slot))
    if (code /= KEEL_OK) return
    call fill(solver, residuals_slot, count, user)
    if (present(values)) solver%state%slots(residuals_slot)%eval => values
  end function

  integer function keel_set_residual_jacobian(solver, rows, columns, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: rows(:), columns(:)
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    call require(solver, 'columns', size(columns), size(rows), code)
    if (code /= KEEL_OK) return
    code = c_set_residual_jacobian(solver%handle, size(rows, kind=c_int64_t), wide(rows), &
        wide(columns), callback(present(values), c_funloc(call_eval)), &
        address(solver, residual_jacobian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, residual_jacobian_slot, size(rows), user)
    if (present(values)) solver%state%slots(residual_jacobian_slot)%eval => values
  end function

  ! As in C, the values come row after row, which is the order of an array (n, count).
  integer function keel_set_residual_jacobian_dense(solver, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    integer :: count
    code = keel_get_residual_count(solver, count)
    if (code /= KEEL_OK) return
    code = c_set_residual_jacobian_dense(solver%handle, &
        callback(present(values), c_funloc(call_eval)), address(solver, residual_jacobian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, residual_jacobian_slot, count * solver%state%n, user)
    if (present(values)) solver%state%slots(residual_jacobian_slot)%eval => values
  end function

  integer function keel_set_residual_jacobian_products(solver, forward, transposed, user) &
      result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_product_fn), optional :: forward, transposed
    class(*), target, optional :: user
    integer :: count
    code = keel_get_residual_count(solver, count)
    if (code /= KEEL_OK) return
    code = c_set_residual_jacobian_products(solver%handle, &
        callback(present(forward), c_funloc(to_residuals)), &
        callback(present(transposed), c_funloc(from_residuals)), &
        address(solver, residual_products_slot))
    if (code /= KEEL_OK) return
    call fill(solver, residual_products_slot, count, user)
    if (present(forward)) solver%state%slots(residual_products_slot)%product => forward
    if (present(transposed)) solver%state%slots(residual_products_slot)%transposed => transposed
  end function

  recursive integer(c_int) function to_residuals(x, v, out, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*), v(*)
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%product(x(:s%solver%state%n), v(:s%solver%state%n), out(:s%outputs), s%user)
  end function

  recursive integer(c_int) function from_residuals(x, v, out, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*), v(*)
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%transposed(x(:s%solver%state%n), v(:s%outputs), out(:s%solver%state%n), s%user)
  end function

  integer function keel_set_residual_weights(solver, weights) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(in), optional, contiguous :: weights(:)
    integer :: count
    code = keel_get_residual_count(solver, count)
    if (present(weights) .and. count > 0) &
        call require(solver, 'weights', size(weights), count, code)
    if (code == KEEL_OK) code = c_set_residual_weights(solver%handle, weights)
  end function

  integer function keel_get_residual_count(solver, count) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(out) :: count
    integer(c_int64_t) :: found
    found = 0
    code = begin(solver)
    if (code == KEEL_OK) code = c_get_residual_count(solver%handle, found)
    count = int(found)
  end function

  recursive integer function keel_get_residuals(solver, values) result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(out), contiguous :: values(:)
    type(solver_state), pointer :: state
    integer :: count
    code = keel_get_residual_count(solver, count)
    if (count > 0) call require(solver, 'values', size(values), count, code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_get_residuals(solver%handle, values)
    call release(state)
  end function

  recursive integer function keel_get_covariance(solver, variables, matrix) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: variables(:)
    real(c_double), intent(out), contiguous :: matrix(:, :)
    type(solver_state), pointer :: state
    code = begin(solver)
    call require(solver, 'a column of matrix', size(matrix, 1), size(variables), code)
    call require(solver, 'a row of matrix', size(matrix, 2), size(variables), code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_get_covariance(solver%handle, size(variables, kind=c_int64_t), &
        wide(variables), matrix)
    call release(state)
  end function

  recursive integer function keel_get_standard_errors(solver, variables, errors) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: variables(:)
    real(c_double), intent(out), contiguous :: errors(:)
    type(solver_state), pointer :: state
    code = begin(solver)
    call require(solver, 'errors', size(errors), size(variables), code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_get_standard_errors(solver%handle, size(variables, kind=c_int64_t), &
        wide(variables), errors)
    call release(state)
  end function

  recursive integer function keel_get_correlations(solver, variables, matrix) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: variables(:)
    real(c_double), intent(out), contiguous :: matrix(:, :)
    type(solver_state), pointer :: state
    code = begin(solver)
    call require(solver, 'a column of matrix', size(matrix, 1), size(variables), code)
    call require(solver, 'a row of matrix', size(matrix, 2), size(variables), code)
    if (code /= KEEL_OK) return
    state => hold(solver)
    code = c_get_correlations(solver%handle, size(variables, kind=c_int64_t), &
        wide(variables), matrix)
    call release(state)
  end function

  recursive integer function keel_get_residual_variance(solver, variance, degrees_of_freedom) &
      result(code)
    type(keel_solver), intent(in) :: solver
    real(c_double), intent(out), optional :: variance
    integer, intent(out), optional :: degrees_of_freedom
    integer(c_int64_t) :: found
    type(solver_state), pointer :: state
    found = 0
    code = begin(solver)
    if (code == KEEL_OK) then
      state => hold(solver)
      code = c_get_residual_variance(solver%handle, variance, found)
      call release(state)
    end if
    if (present(degrees_of_freedom)) degrees_of_freedom = int(found)
  end function

  recursive integer function keel_find_undetermined(solver, count, variables) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(out), optional :: count
    integer(c_int), intent(out), optional, contiguous :: variables(:)
    integer(c_int64_t) :: found
    type(solver_state), pointer :: state
    found = 0
    code = begin(solver)
    if (code == KEEL_OK .and. present(variables)) &
        call require(solver, 'variables', size(variables), solver%state%n, code)
    if (code == KEEL_OK) then
      state => hold(solver)
      code = c_find_undetermined(solver%handle, found, variables)
      call release(state)
    end if
    if (present(count)) count = int(found)
  end function
end module keel_fits
