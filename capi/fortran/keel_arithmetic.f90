! Arithmetic and comparisons of expressions. The last two letters of a procedure's name are the
! types of its operands: expression, real or integer.
module keel_arithmetic
  use, intrinsic :: iso_c_binding, only: c_double
  use keel_constants
  use keel_expressions
  implicit none
  private
  public :: operator(+), operator(-), operator(*), operator(/), operator(**), operator(<)
  public :: operator(<=), operator(>=), operator(>)

  interface operator(+)
    module procedure add_ee, add_er, add_re, add_ei, add_ie
  end interface
  interface operator(-)
    module procedure subtract_ee, subtract_er, subtract_re, subtract_ei, subtract_ie, negate
  end interface
  interface operator(*)
    module procedure multiply_ee, multiply_er, multiply_re, multiply_ei, multiply_ie
  end interface
  interface operator(/)
    module procedure divide_ee, divide_er, divide_re, divide_ei, divide_ie
  end interface
  interface operator(**)
    module procedure power_ee, power_er, power_re, power_ei, power_ie
  end interface
  interface operator(<)
    module procedure less_ee, less_er
  end interface
  interface operator(<=)
    module procedure at_most_ee, at_most_er
  end interface
  interface operator(>=)
    module procedure at_least_ee, at_least_er
  end interface
  interface operator(>)
    module procedure greater_ee, greater_er
  end interface

contains

  impure elemental type(keel_expr) function add_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_SUM, [a, b])
  end function

  impure elemental type(keel_expr) function add_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = add_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function add_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = add_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function add_ei(a, b) result(e)
    type(keel_expr), intent(in) :: a
    integer, intent(in) :: b
    e = add_er(a, real(b, c_double))
  end function

  impure elemental type(keel_expr) function add_ie(a, b) result(e)
    integer, intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = add_re(real(a, c_double), b)
  end function

  impure elemental type(keel_expr) function subtract_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_DIFFERENCE, [a, b])
  end function

  impure elemental type(keel_expr) function subtract_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = subtract_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function subtract_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = subtract_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function subtract_ei(a, b) result(e)
    type(keel_expr), intent(in) :: a
    integer, intent(in) :: b
    e = subtract_er(a, real(b, c_double))
  end function

  impure elemental type(keel_expr) function subtract_ie(a, b) result(e)
    integer, intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = subtract_re(real(a, c_double), b)
  end function

  impure elemental type(keel_expr) function multiply_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_PRODUCT, [a, b])
  end function

  impure elemental type(keel_expr) function multiply_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = multiply_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function multiply_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = multiply_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function multiply_ei(a, b) result(e)
    type(keel_expr), intent(in) :: a
    integer, intent(in) :: b
    e = multiply_er(a, real(b, c_double))
  end function

  impure elemental type(keel_expr) function multiply_ie(a, b) result(e)
    integer, intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = multiply_re(real(a, c_double), b)
  end function

  impure elemental type(keel_expr) function divide_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_QUOTIENT, [a, b])
  end function

  impure elemental type(keel_expr) function divide_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = divide_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function divide_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = divide_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function divide_ei(a, b) result(e)
    type(keel_expr), intent(in) :: a
    integer, intent(in) :: b
    e = divide_er(a, real(b, c_double))
  end function

  impure elemental type(keel_expr) function divide_ie(a, b) result(e)
    integer, intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = divide_re(real(a, c_double), b)
  end function

  impure elemental type(keel_expr) function power_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_POWER, [a, b])
  end function

  impure elemental type(keel_expr) function power_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = power_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function power_re(a, b) result(e)
    real(c_double), intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = power_ee(keel_constant(b%solver, a), b)
  end function

  impure elemental type(keel_expr) function power_ei(a, b) result(e)
    type(keel_expr), intent(in) :: a
    integer, intent(in) :: b
    e = power_er(a, real(b, c_double))
  end function

  impure elemental type(keel_expr) function power_ie(a, b) result(e)
    integer, intent(in) :: a
    type(keel_expr), intent(in) :: b
    e = power_re(real(a, c_double), b)
  end function

  impure elemental type(keel_expr) function less_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_LESS, [a, b])
  end function

  impure elemental type(keel_expr) function less_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = less_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function at_most_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_LESS_EQUAL, [a, b])
  end function

  impure elemental type(keel_expr) function at_most_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = at_most_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function at_least_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_GREATER_EQUAL, [a, b])
  end function

  impure elemental type(keel_expr) function at_least_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = at_least_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function greater_ee(a, b) result(e)
    type(keel_expr), intent(in) :: a, b
    e = keel_apply(a%solver, KEEL_OP_GREATER, [a, b])
  end function

  impure elemental type(keel_expr) function greater_er(a, b) result(e)
    type(keel_expr), intent(in) :: a
    real(c_double), intent(in) :: b
    e = greater_ee(a, keel_constant(a%solver, b))
  end function

  impure elemental type(keel_expr) function negate(a) result(e)
    type(keel_expr), intent(in) :: a
    e = keel_apply(a%solver, KEEL_OP_NEGATIVE, [a])
  end function
end module keel_arithmetic
