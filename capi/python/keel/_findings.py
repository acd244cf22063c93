"""What the analyses of a Solver return."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Indices, Vector
from ._codes import Side


class LocalSolution(NamedTuple):
    """A solution, and the number of starts that ended at it."""

    objective: float
    times_found: int
    x: Vector
    y: Vector
    z: Vector


class SolutionChange(NamedTuple):
    """How x, y and z move, to first order."""

    dx: Vector
    dy: Vector
    dz: Vector


class ShiftGradient(NamedTuple):
    """The gradient of w'x with respect to the shifts of the bounds."""

    by_variable_shift: Vector
    by_constraint_shift: Vector


class BoundFlags(NamedTuple):
    """Some bounds, by the index of their variable or constraint."""

    variables: dict[int, Side]
    constraints: dict[int, Side]


class Conflict(NamedTuple):
    """Bounds that cannot hold together, by the index of their variable or constraint."""

    variables: dict[int, Side]
    constraints: dict[int, Side]
    irreducible: bool


class DependentGroup(NamedTuple):
    """The gradients of these constraints, times the weights, sum to zero."""

    rows: Indices
    weights: Vector


class DependentConstraints(NamedTuple):
    """There are `redundant` groups, unless listing them all would take too long."""

    redundant: int
    groups: list[DependentGroup]


class WeaklyActiveWarning(RuntimeWarning):
    """The solution has only one-sided derivatives, because of some bound."""


def sides(flags: NDArray[np.intc]) -> dict[int, Side]:
    return {int(index): Side(int(flags[index])) for index in np.flatnonzero(flags)}


class ResidualVariance(NamedTuple):
    """The estimated variance of a residual of weight 1; NaN with no degrees of freedom."""

    variance: float
    degrees_of_freedom: int
