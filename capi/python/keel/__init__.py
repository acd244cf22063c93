"""Keel: sparse nonlinear constrained optimization.

    minimize f(x)   subject to   cl <= c(x) <= cu,   xl <= x <= xu

`Solver` follows the C ABI. `minimize` follows `scipy.optimize.minimize`, and is a method for it.
"""

from . import _numpy_functions  # noqa: F401
from ._codes import Error, Side, Status, Undefined
from ._expression import Expression
from ._findings import (BoundFlags, Conflict, DependentConstraints, DependentGroup, LocalSolution,
                        ShiftGradient, SolutionChange, WeaklyActiveWarning)
from ._minimize import minimize
from ._solver import Solution, Solver, options, version

__all__ = [
    "BoundFlags", "Conflict", "DependentConstraints", "DependentGroup", "Error", "Expression",
    "LocalSolution", "ShiftGradient", "Side", "Solution", "SolutionChange", "Solver", "Status",
    "Undefined", "WeaklyActiveWarning", "minimize", "options", "version",
]
