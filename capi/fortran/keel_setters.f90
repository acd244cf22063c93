! The functions that take callbacks. An absent callback stands for NULL.
module keel_setters
  use keel_arguments
  use keel_c
  use keel_callbacks
  use keel_constants
  implicit none
  private
  public :: keel_set_objective, keel_set_constraints, keel_set_jacobian, keel_set_jacobian_csc
  public :: keel_set_hessian, keel_set_hessian_csc, keel_set_jacobian_products
  public :: keel_set_hessian_product, keel_set_preconditioner, keel_set_new_point_callback
  public :: keel_set_jacobian_dense, keel_set_objective_and_constraints, keel_set_hessian_pattern
  public :: keel_set_iteration_callback, keel_set_log_callback, keel_set_reduction

contains

  integer function keel_set_objective(solver, value, gradient, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_eval_fn), optional :: value, gradient
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_objective(solver%handle, callback(present(value), c_funloc(call_eval)), &
        callback(present(gradient), c_funloc(call_gradient)), address(solver, objective_slot))
    if (code /= KEEL_OK) return
    call fill(solver, objective_slot, 1, user)
    if (present(value)) solver%state%slots(objective_slot)%eval => value
    if (present(gradient)) solver%state%slots(objective_slot)%gradient => gradient
  end function

  integer function keel_set_constraints(solver, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_constraints(solver%handle, callback(present(values), c_funloc(call_eval)), &
        address(solver, constraints_slot))
    if (code /= KEEL_OK) return
    call fill(solver, constraints_slot, solver%state%m, user)
    if (present(values)) solver%state%slots(constraints_slot)%eval => values
  end function

  ! `values` writes f, and then c.
  integer function keel_set_objective_and_constraints(solver, values, gradient, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_eval_fn) :: values
    procedure(keel_eval_fn), optional :: gradient
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_objective_and_constraints(solver%handle, c_funloc(call_eval), &
        callback(present(gradient), c_funloc(call_gradient)), address(solver, joint_slot))
    if (code /= KEEL_OK) return
    call fill(solver, joint_slot, 1 + solver%state%m, user)
    solver%state%slots(joint_slot)%eval => values
    if (present(gradient)) solver%state%slots(joint_slot)%gradient => gradient
  end function

  integer function keel_set_hessian_pattern(solver, rows, columns) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: rows(:), columns(:)
    code = begin(solver)
    call require(solver, 'columns', size(columns), size(rows), code)
    if (code /= KEEL_OK) return
    code = c_set_hessian_pattern(solver%handle, size(rows, kind=c_int64_t), wide(rows), &
        wide(columns))
  end function

  integer function keel_set_jacobian(solver, rows, columns, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: rows(:), columns(:)
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    call require(solver, 'columns', size(columns), size(rows), code)
    if (code /= KEEL_OK) return
    code = c_set_jacobian(solver%handle, size(rows, kind=c_int64_t), wide(rows), wide(columns), &
        callback(present(values), c_funloc(call_eval)), address(solver, jacobian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, jacobian_slot, size(rows), user)
    if (present(values)) solver%state%slots(jacobian_slot)%eval => values
  end function

  integer function keel_set_jacobian_csc(solver, column_starts, rows, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: column_starts(:), rows(:)
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    call require_csc(solver, column_starts, rows, code)
    if (code /= KEEL_OK) return
    code = c_set_jacobian_csc(solver%handle, wide(column_starts), wide(rows), &
        callback(present(values), c_funloc(call_eval)), address(solver, jacobian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, jacobian_slot, size(rows), user)
    if (present(values)) solver%state%slots(jacobian_slot)%eval => values
  end function

  ! As in C, the values come row after row, which is the order of an array (n, m).
  integer function keel_set_jacobian_dense(solver, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_eval_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_jacobian_dense(solver%handle, callback(present(values), c_funloc(call_eval)), &
        address(solver, jacobian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, jacobian_slot, solver%state%m * solver%state%n, user)
    if (present(values)) solver%state%slots(jacobian_slot)%eval => values
  end function

  integer function keel_set_hessian(solver, rows, columns, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: rows(:), columns(:)
    procedure(keel_hessian_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    call require(solver, 'columns', size(columns), size(rows), code)
    if (code /= KEEL_OK) return
    code = c_set_hessian(solver%handle, size(rows, kind=c_int64_t), wide(rows), wide(columns), &
        callback(present(values), c_funloc(call_hessian)), address(solver, hessian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, hessian_slot, size(rows), user)
    if (present(values)) solver%state%slots(hessian_slot)%hessian => values
  end function

  integer function keel_set_hessian_csc(solver, column_starts, rows, values, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: column_starts(:), rows(:)
    procedure(keel_hessian_fn), optional :: values
    class(*), target, optional :: user
    code = begin(solver)
    call require_csc(solver, column_starts, rows, code)
    if (code /= KEEL_OK) return
    code = c_set_hessian_csc(solver%handle, wide(column_starts), wide(rows), &
        callback(present(values), c_funloc(call_hessian)), address(solver, hessian_slot))
    if (code /= KEEL_OK) return
    call fill(solver, hessian_slot, size(rows), user)
    if (present(values)) solver%state%slots(hessian_slot)%hessian => values
  end function

  integer function keel_set_jacobian_products(solver, forward, transposed, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_product_fn), optional :: forward, transposed
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_jacobian_products(solver%handle, &
        callback(present(forward), c_funloc(call_forward)), &
        callback(present(transposed), c_funloc(call_transposed)), &
        address(solver, products_slot))
    if (code /= KEEL_OK) return
    call fill(solver, products_slot, solver%state%n, user)
    if (present(forward)) solver%state%slots(products_slot)%product => forward
    if (present(transposed)) solver%state%slots(products_slot)%transposed => transposed
  end function

  integer function keel_set_hessian_product(solver, product, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_hessian_product_fn), optional :: product
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_hessian_product(solver%handle, &
        callback(present(product), c_funloc(call_hessian_product)), &
        address(solver, hessian_product_slot))
    if (code /= KEEL_OK) return
    call fill(solver, hessian_product_slot, solver%state%n, user)
    if (present(product)) solver%state%slots(hessian_product_slot)%hessian_product => product
  end function

  integer function keel_set_preconditioner(solver, apply, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_product_fn), optional :: apply
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_preconditioner(solver%handle, &
        callback(present(apply), c_funloc(call_transposed)), &
        address(solver, preconditioner_slot))
    if (code /= KEEL_OK) return
    call fill(solver, preconditioner_slot, solver%state%m, user)
    if (present(apply)) solver%state%slots(preconditioner_slot)%transposed => apply
  end function

  integer function keel_set_new_point_callback(solver, announce, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_point_fn), optional :: announce
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_new_point_callback(solver%handle, &
        callback(present(announce), c_funloc(call_point)), address(solver, point_slot))
    if (code /= KEEL_OK) return
    call fill(solver, point_slot, 0, user)
    if (present(announce)) solver%state%slots(point_slot)%point => announce
  end function

  integer function keel_set_iteration_callback(solver, watch, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_iteration_fn), optional :: watch
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_iteration_callback(solver%handle, &
        callback(present(watch), c_funloc(call_iteration)), address(solver, iteration_slot))
    if (code /= KEEL_OK) return
    call fill(solver, iteration_slot, 0, user)
    if (present(watch)) solver%state%slots(iteration_slot)%iteration => watch
  end function

  integer function keel_set_log_callback(solver, log, user) result(code)
    type(keel_solver), intent(in) :: solver
    procedure(keel_log_fn), optional :: log
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_log_callback(solver%handle, callback(present(log), c_funloc(call_log)), &
        address(solver, log_slot))
    if (code /= KEEL_OK) return
    call fill(solver, log_slot, 0, user)
    if (present(log)) solver%state%slots(log_slot)%log => log
  end function

  integer function keel_set_reduction(solver, rank, reduce, user) result(code)
    type(keel_solver), intent(in) :: solver
    integer, intent(in) :: rank
    procedure(keel_reduce_fn), optional :: reduce
    class(*), target, optional :: user
    code = begin(solver)
    if (code /= KEEL_OK) return
    code = c_set_reduction(solver%handle, rank, callback(present(reduce), c_funloc(call_reduce)), &
        address(solver, reduce_slot))
    if (code /= KEEL_OK) return
    call fill(solver, reduce_slot, 0, user)
    if (present(reduce)) solver%state%slots(reduce_slot)%reduce => reduce
  end function
end module keel_setters
