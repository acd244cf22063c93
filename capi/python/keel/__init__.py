"""Keel: sparse nonlinear constrained optimization.

    minimize f(x)   subject to   cl <= c(x) <= cu,   xl <= x <= xu

`Solver` follows the C ABI. `minimize` follows `scipy.optimize.minimize`, and is a method for it.
`least_squares` and `curve_fit` follow SciPy's too, and add constraints.
"""

from . import _numpy_functions  # noqa: F401
from ._codes import Error, Side, Status, Undefined
from ._curve_fit import curve_fit
from ._expression import Expression
from ._findings import (BoundFlags, Conflict, DependentConstraints, DependentGroup, LocalSolution,
                        ResidualVariance, ShiftGradient, SolutionChange, WeaklyActiveWarning)
from ._least_squares import least_squares
from ._minimize import minimize
from ._solver import Solution, Solver, options, version

__all__ = [
    "BoundFlags", "Conflict", "DependentConstraints", "DependentGroup", "Error", "Expression",
    "LocalSolution", "ResidualVariance", "ShiftGradient", "Side", "Solution", "SolutionChange",
    "Solver", "Status", "Undefined", "WeaklyActiveWarning", "curve_fit", "least_squares",
    "minimize", "options", "version",
]
