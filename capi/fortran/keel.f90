! Keel for Fortran: every constant and function of <keel/keel.h> under its own name, with 1-based
! indices, Fortran strings, assumed-shape arrays and Fortran callbacks.
module keel
  use keel_analysis
  use keel_callbacks, only: keel_solver, keel_eval_fn, keel_hessian_fn, keel_product_fn, &
      keel_hessian_product_fn, keel_point_fn, keel_iteration_fn, keel_log_fn, keel_reduce_fn, &
      keel_function_fn
  use keel_constants
  use keel_expressions
  use keel_fits
  use keel_functions
  use keel_setters
  implicit none
end module keel
