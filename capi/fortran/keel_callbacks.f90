! The handle, the interfaces of Fortran callbacks, and the C callbacks that forward to them.
module keel_callbacks
  use, intrinsic :: iso_c_binding
  use keel_c, only: from_c
  implicit none

  type :: keel_solver
    type(c_ptr) :: handle = c_null_ptr  ! the C handle, for mixed-language programs
    type(solver_state), pointer :: state => null()
  end type

  ! Each function returns KEEL_OK, KEEL_UNDEFINED or KEEL_STOP.
  abstract interface
    integer function keel_eval_fn(x, out, user)
      import :: c_double
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: out(:)
      class(*), intent(inout) :: user
    end function

    integer function keel_hessian_fn(x, weight, y, values, user)
      import :: c_double
      real(c_double), intent(in) :: x(:), weight, y(:)
      real(c_double), intent(out) :: values(:)
      class(*), intent(inout) :: user
    end function

    integer function keel_product_fn(x, v, out, user)
      import :: c_double
      real(c_double), intent(in) :: x(:), v(:)
      real(c_double), intent(out) :: out(:)
      class(*), intent(inout) :: user
    end function

    integer function keel_hessian_product_fn(x, weight, y, v, out, user)
      import :: c_double
      real(c_double), intent(in) :: x(:), weight, y(:), v(:)
      real(c_double), intent(out) :: out(:)
      class(*), intent(inout) :: user
    end function

    integer function keel_point_fn(x, user)
      import :: c_double
      real(c_double), intent(in) :: x(:)
      class(*), intent(inout) :: user
    end function

    ! `gradient` and `hessian` have a size of zero when they are not wanted.
    integer function keel_function_fn(arguments, value, gradient, hessian, user)
      import :: c_double
      real(c_double), intent(in) :: arguments(:)
      real(c_double), intent(out) :: value
      real(c_double), intent(inout) :: gradient(:), hessian(:)
      class(*), intent(inout) :: user
    end function

    integer function keel_iteration_fn(solver, user)
      import :: keel_solver
      type(keel_solver), intent(in) :: solver
      class(*), intent(inout) :: user
    end function

    subroutine keel_log_fn(level, line, user)
      integer, intent(in) :: level
      character(*), intent(in) :: line
      class(*), intent(inout) :: user
    end subroutine

    integer function keel_reduce_fn(values, operation, user)
      import :: c_double
      real(c_double), intent(inout) :: values(:)
      integer, intent(in) :: operation
      class(*), intent(inout) :: user
    end function
  end interface

  ! What one setter was given. Its address is the `user` that C sees.
  type :: slot
    type(keel_solver) :: solver
    class(*), pointer :: user => null()
    integer :: outputs = 0
    procedure(keel_eval_fn), pointer, nopass :: eval => null(), gradient => null()
    procedure(keel_hessian_fn), pointer, nopass :: hessian => null()
    procedure(keel_product_fn), pointer, nopass :: product => null(), transposed => null()
    procedure(keel_hessian_product_fn), pointer, nopass :: hessian_product => null()
    procedure(keel_point_fn), pointer, nopass :: point => null()
    procedure(keel_iteration_fn), pointer, nopass :: iteration => null()
    procedure(keel_log_fn), pointer, nopass :: log => null()
    procedure(keel_reduce_fn), pointer, nopass :: reduce => null()
  end type

  ! The same for a function of keel_define_function. A solver has a list of these.
  type :: definition
    class(*), pointer :: user => null()
    integer :: count = 0
    procedure(keel_function_fn), pointer, nopass :: function => null()
    type(definition), pointer :: next => null()
  end type

  enum, bind(c)
    enumerator :: objective_slot = 1, constraints_slot, jacobian_slot, hessian_slot, products_slot
    enumerator :: hessian_product_slot, preconditioner_slot, point_slot, iteration_slot, log_slot
    enumerator :: residuals_slot, residual_jacobian_slot, residual_products_slot
    enumerator :: joint_slot, reduce_slot
  end enum

  type :: solver_state
    integer :: n = 0, m = 0, base = 1
    integer :: no_user = 0            ! what callbacks receive when no `user` was given
    integer :: solves_running = 0
    logical :: destroyed = .false.    ! from inside a callback: freed as the solve returns
    character(100) :: refusal = ''    ! why the module, rather than the library, refused a call
    type(slot) :: slots(reduce_slot)
    type(definition), pointer :: definitions => null()
  contains
    final :: free_definitions
  end type

contains

  subroutine free_definitions(state)
    type(solver_state), intent(inout) :: state
    type(definition), pointer :: first
    do while (associated(state%definitions))
      first => state%definitions
      state%definitions => first%next
      deallocate (first)
    end do
  end subroutine

  function slot_at(address)
    type(c_ptr), intent(in) :: address
    type(slot), pointer :: slot_at
    call c_f_pointer(address, slot_at)
  end function

  recursive integer(c_int) function call_eval(x, out, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%eval(x(:s%solver%state%n), out(:s%outputs), s%user)
  end function

  recursive integer(c_int) function call_gradient(x, out, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%gradient(x(:s%solver%state%n), out(:s%solver%state%n), s%user)
  end function

  recursive integer(c_int) function call_hessian(x, weight, y, out, user) bind(c, name='') &
      result(code)
    real(c_double), intent(in) :: x(*), y(*)
    real(c_double), value :: weight
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%hessian(x(:s%solver%state%n), weight, y(:s%solver%state%m), out(:s%outputs), s%user)
  end function

  ! From n values to m.
  recursive integer(c_int) function call_forward(x, v, out, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*), v(*)
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%product(x(:s%solver%state%n), v(:s%solver%state%n), out(:s%solver%state%m), s%user)
  end function

  ! From m values to the slot's outputs: J' v, or the preconditioner.
  recursive integer(c_int) function call_transposed(x, v, out, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*), v(*)
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%transposed(x(:s%solver%state%n), v(:s%solver%state%m), out(:s%outputs), s%user)
  end function

  recursive integer(c_int) function call_hessian_product(x, weight, y, v, out, user) &
      bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*), y(*), v(*)
    real(c_double), value :: weight
    real(c_double), intent(out) :: out(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    associate (n => s%solver%state%n, m => s%solver%state%m)
      code = s%hessian_product(x(:n), weight, y(:m), v(:n), out(:n), s%user)
    end associate
  end function

  recursive integer(c_int) function call_point(x, user) bind(c, name='') result(code)
    real(c_double), intent(in) :: x(*)
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%point(x(:s%solver%state%n), s%user)
  end function

  recursive integer(c_int) function call_function(arguments, value, gradient, hessian, user) &
      bind(c, name='') result(code)
    real(c_double), intent(in) :: arguments(*)
    real(c_double), intent(out) :: value
    real(c_double), intent(inout), optional :: gradient(*), hessian(*)
    type(c_ptr), value :: user
    type(definition), pointer :: d
    real(c_double) :: no_gradient(0), no_hessian(0)
    call c_f_pointer(user, d)
    associate (k => d%count)
      if (present(hessian)) then
        code = d%function(arguments(:k), value, gradient(:k), hessian(:k * (k + 1) / 2), d%user)
      else if (present(gradient)) then
        code = d%function(arguments(:k), value, gradient(:k), no_hessian, d%user)
      else
        code = d%function(arguments(:k), value, no_gradient, no_hessian, d%user)
      end if
    end associate
  end function

  recursive integer(c_int) function call_iteration(handle, user) bind(c, name='') result(code)
    type(c_ptr), value :: handle, user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%iteration(keel_solver(handle, s%solver%state), s%user)
  end function

  recursive subroutine call_log(level, line, user) bind(c, name='')
    integer(c_int), value :: level
    type(c_ptr), value :: line, user
    type(slot), pointer :: s
    character(:), allocatable :: text
    s => slot_at(user)
    call from_c(line, text)
    call s%log(level, text, s%user)
  end subroutine

  recursive integer(c_int) function call_reduce(values, count, operation, user) bind(c, name='') &
      result(code)
    real(c_double), intent(inout) :: values(*)
    integer(c_int64_t), value :: count
    integer(c_int), value :: operation
    type(c_ptr), value :: user
    type(slot), pointer :: s
    s => slot_at(user)
    code = s%reduce(values(:count), operation, s%user)
  end function
end module keel_callbacks
