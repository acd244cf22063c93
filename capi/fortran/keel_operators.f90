! Fortran's operators and intrinsic functions, for expressions. They are not in the module keel,
! where names such as `sum` would clash with a program's own variables.
module keel_operators
  use, intrinsic :: iso_c_binding, only: c_double
  use keel_arguments, only: require
  use keel_arithmetic
  use keel_callbacks, only: keel_solver
  use keel_constants
  use keel_expressions
  implicit none
  private
  public :: operator(+), operator(-), operator(*), operator(/), operator(**), operator(<)
  public :: operator(<=), operator(>=), operator(>), min, max, atan2, sqrt, exp, log, log10, sin
  public :: cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, erf, abs, merge
  public :: sum, product, dot_product, matmul

  interface min
    module procedure min_ee, min_er, min_re
  end interface
  interface max
    module procedure max_ee, max_er, max_re
  end interface
  interface atan2
    module procedure atan2_ee
  end interface
  interface sqrt
    module procedure sqrt_e
  end interface
  interface exp
    module procedure exp_e
  end interface
  interface log
    module procedure log_e
  end interface
  interface log10
    module procedure log10_e
  end interface
  interface sin
    module procedure sin_e
  end interface
  interface cos
    module procedure cos_e
  end interface
  interface tan
    module procedure tan_e
  end interface
  interface asin
    module procedure asin_e
  end interface
  interface acos
    module procedure acos_e
  end interface
  interface atan
    module procedure atan_e
  end interface
  interface sinh
    module procedure sinh_e
  end interface
  interface cosh
    module procedure cosh_e
  end interface
  interface tanh
    module procedure tanh_e
  end interface
  interface asinh
    module procedure asinh_e
  end interface
  interface acosh
    module procedure acosh_e
  end interface
  interface atanh
    module procedure atanh_e
  end interface
  interface erf
    module procedure erf_e
  end interface
  interface abs
    module procedure abs_e
  end interface
  interface merge
    module procedure merge_eee
  end interface
  interface sum
    module procedure sum_e
  end interface
  interface product
    module procedure product_e
  end interface
  interface dot_product
    module procedure dot_ee, dot_re
  end interface
  interface matmul
    module procedure matmul_re
  end interface

contains

  impure elemental type(keel_expr) function min_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_MIN, [a, b])
  end function

  impure elemental type(keel_expr) function min_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = min_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function min_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = min_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function max_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_MAX, [a, b])
  end function

  impure elemental type(keel_expr) function max_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = max_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function max_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = max_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function atan2_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_ATAN2, [a, b])
  end function

  impure elemental type(keel_expr) function sqrt_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_SQRT, [a])
  end function

  impure elemental type(keel_expr) function exp_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_EXP, [a])
  end function

  impure elemental type(keel_expr) function log_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_LOG, [a])
  end function

  impure elemental type(keel_expr) function log10_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_LOG10, [a])
  end function

  impure elemental type(keel_expr) function sin_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_SIN, [a])
  end function

  impure elemental type(keel_expr) function cos_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_COS, [a])
  end function

  impure elemental type(keel_expr) function tan_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_TAN, [a])
  end function

  impure elemental type(keel_expr) function asin_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ASIN, [a])
  end function

  impure elemental type(keel_expr) function acos_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ACOS, [a])
  end function

  impure elemental type(keel_expr) function atan_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ATAN, [a])
  end function

  impure elemental type(keel_expr) function sinh_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_SINH, [a])
  end function

  impure elemental type(keel_expr) function cosh_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_COSH, [a])
  end function

  impure elemental type(keel_expr) function tanh_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_TANH, [a])
  end function

  impure elemental type(keel_expr) function asinh_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ASINH, [a])
  end function

  impure elemental type(keel_expr) function acosh_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ACOSH, [a])
  end function

  impure elemental type(keel_expr) function atanh_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ATANH, [a])
  end function

  impure elemental type(keel_expr) function erf_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ERF, [a])
  end function

  impure elemental type(keel_expr) function abs_e(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_ABS, [a])
  end function

  impure elemental type(keel_expr) function merge_eee(tsource, fsource, mask) result(e)
    type(keel_expr), intent(in) :: tsource, fsource, mask
    e = keel_apply(mask%solver, KEEL_OP_IF, [mask, tsource, fsource])
  end function

  ! An empty array belongs to no solver, so what is made of it is an error.
  type(keel_solver) function solver_of(a)
    type(keel_expr), intent(in) :: a(:)
    solver_of = keel_solver()
    if (size(a) > 0) solver_of = a(1)%solver
  end function

  type(keel_expr) function sum_e(a) result(e)
    type(keel_expr), intent(in) :: a(:)
    e = keel_apply(solver_of(a), KEEL_OP_SUM, a)
  end function

  type(keel_expr) function product_e(a) result(e)
    type(keel_expr), intent(in) :: a(:)
    e = keel_apply(solver_of(a), KEEL_OP_PRODUCT, a)
  end function

  type(keel_expr) function dot_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a(:), b(:)
    integer :: code
    e = keel_expr(solver_of(a), KEEL_ERROR_ARGUMENT)
    if (.not. associated(e%solver%state)) return
    code = KEEL_OK
    call require(e%solver, 'the second array of dot_product', size(b), size(a), code)
    if (code == KEEL_OK) e = sum_e(a * b)
  end function

  type(keel_expr) function dot_re(a, b) result(e)
    real(c_double), intent(in) :: a(:)
    type(keel_expr), intent(in) :: b(:)
    e = keel_linear_sum(solver_of(b), a, b)
  end function

  function matmul_re(a, b) result(e)
    real(c_double), intent(in) :: a(:, :)
    type(keel_expr), intent(in) :: b(:)
    type(keel_expr) :: e(size(a, 1))
    integer :: i
    do i = 1, size(e)
      e(i) = dot_re(a(i, :), b)
    end do
  end function
end module keel_operators
