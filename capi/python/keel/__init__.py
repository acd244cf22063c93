"""Keel: sparse nonlinear constrained optimization.

    minimize f(x)   subject to   cl <= c(x) <= cu,   xl <= x <= xu

`Solver` follows the C ABI. `minimize` follows `scipy.optimize.minimize`, and is a method for it.
"""

from ._codes import Error, Status, Undefined
from ._minimize import minimize
from ._solver import Solution, Solver, options, version

__all__ = ["Error", "Solution", "Solver", "Status", "Undefined", "minimize", "options", "version"]
