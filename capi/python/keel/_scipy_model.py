"""SciPy's bounds, constraints and Hessians, brought to one form."""

import dataclasses
import warnings
from typing import Any, Callable, Iterable, Mapping, Optional

import numpy as np
import scipy.optimize
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from ._arrays import Vector, vector
from ._pattern import as_coo


@dataclasses.dataclass
class Block:
    """Some rows of c. A derivative that SciPy would approximate is None."""

    values: Callable[[Vector], Any]
    lower: Vector
    upper: Vector
    jacobian: Optional[Callable[[Vector], Any]] = None
    hessian: Optional[Callable[[Vector, Vector], Any]] = None
    sparsity: Any = None
    linear: bool = False


def only_callable(function: Any, *args: Any) -> Any:
    """`function` with `args` appended to each call; None for strings and update strategies."""
    return (lambda *first: function(*first, *args)) if callable(function) else None


def as_matrix(matrix: Any) -> Any:
    """A sparse matrix; every entry of a dense one is stored, zeros too."""
    if scipy.sparse.issparse(matrix):
        return as_coo(matrix)
    if isinstance(matrix, LinearOperator):
        raise TypeError("a Jacobian must be an array or a sparse matrix; for products, use "
                        "keel.Solver.set_jacobian_products")
    dense = np.atleast_2d(np.asarray(matrix, dtype=np.float64))
    rows, columns = np.indices(dense.shape).reshape(2, -1)
    return scipy.sparse.coo_array((dense.ravel(), (rows, columns)), shape=dense.shape)


def _side(bound: Any, size: int, what: str) -> Vector:
    return vector(np.full(size, bound) if np.size(bound) == 1 else bound, size, what)


def _variable_side(bounds: Any, n: int, open_side: float) -> Vector:
    """None and NaN mean that there is no bound."""
    side = _side(np.array(bounds, dtype=np.float64), n, "bounds")
    return np.where(np.isnan(side), open_side, side)


def _pair(given: Any) -> list[Any]:
    """Each side may be an array with one element."""
    sides = [np.ravel(side) for side in given] if isinstance(given, Iterable) else []
    if [side.size for side in sides] != [1, 1]:
        raise ValueError(f"each entry of bounds must be a pair (min, max), not {given!r}")
    return [side[0] for side in sides]


def variable_bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    if isinstance(bounds, scipy.optimize.Bounds):
        lower, upper = bounds.lb, bounds.ub
    else:
        pairs = [_pair(pair) for pair in (() if bounds is None else bounds)]
        lower, upper = zip(*pairs) if pairs else (None, None)
    return _variable_side(lower, n, -np.inf), _variable_side(upper, n, np.inf)


def _from_dictionary(given: Mapping[str, Any]) -> Any:
    kind = str(given.get("type")).lower()
    if kind not in ("eq", "ineq") or "fun" not in given:
        raise ValueError("a constraint dictionary needs 'fun', and a 'type' of 'eq' or 'ineq'")
    args = given.get("args", ())
    return scipy.optimize.NonlinearConstraint(
        only_callable(given["fun"], *args), 0, 0 if kind == "eq" else np.inf,
        jac=only_callable(given.get("jac"), *args))


def _sparsity(given: Any, shape: tuple[int, int]) -> Any:
    """It only saves evaluations, so the solve can do without one that does not fit."""
    pattern = None if given is None else as_coo(given)
    if pattern is None or pattern.shape == shape:
        return pattern
    warnings.warn(f"keel.minimize ignores finite_diff_jac_sparsity, whose shape is "
                  f"{pattern.shape} and not {shape}", scipy.optimize.OptimizeWarning)
    return None


def _block(given: Any, x: Vector) -> Block:
    if isinstance(given, Mapping):
        given = _from_dictionary(given)
    if not isinstance(given, (scipy.optimize.LinearConstraint, scipy.optimize.NonlinearConstraint)):
        raise TypeError(f"{type(given).__name__} is not a kind of constraint")
    if np.any(given.keep_feasible):
        warnings.warn("keel.minimize ignores keep_feasible of a constraint: bounds always hold, "
                      "but constraints only at the solution", scipy.optimize.OptimizeWarning)

    def sides(size: int) -> tuple[Vector, Vector]:
        return _side(given.lb, size, "lb"), _side(given.ub, size, "ub")

    if isinstance(given, scipy.optimize.LinearConstraint):
        matrix = as_coo(given.A).tocsr()
        return Block(matrix.dot, *sides(matrix.shape[0]), jacobian=lambda x: matrix, linear=True)
    size = np.size(given.fun(x.copy()))
    return Block(given.fun, *sides(size), jacobian=only_callable(given.jac),
                 hessian=only_callable(given.hess),
                 sparsity=_sparsity(given.finite_diff_jac_sparsity, (size, x.size)))


def _listed(given: Any) -> Iterable[Any]:
    """One constraint, or any collection of them."""
    if isinstance(given, np.ndarray):
        return given.ravel()
    if isinstance(given, Iterable) and not isinstance(given, (Mapping, str)):
        return given
    return [] if given is None else [given]


class Constraints:
    """The user's constraints, stacked."""

    def __init__(self, given: Any, x: Vector) -> None:
        self.blocks = [_block(constraint, x) for constraint in _listed(given)]
        self.lower = np.concatenate([[]] + [block.lower for block in self.blocks])
        self.upper = np.concatenate([[]] + [block.upper for block in self.blocks])
        self.linear_rows = np.flatnonzero(
            [block.linear for block in self.blocks for _ in block.lower])
        self.has_jacobian = all(block.jacobian is not None for block in self.blocks)
        self.has_hessian = all(block.hessian is not None or block.linear for block in self.blocks)

    def split(self, y: Vector) -> list[Vector]:
        ends = np.cumsum([block.lower.size for block in self.blocks], dtype=np.int64)
        return np.split(y, ends)[:-1]

    def values(self, x: Vector) -> Vector:
        return np.concatenate([np.ravel(block.values(x.copy())) for block in self.blocks])

    def jacobian(self, x: Vector) -> Any:
        """Rows that are left to differences hold their pattern."""
        parts = []
        for block in self.blocks:
            if block.jacobian is not None:
                parts.append(as_matrix(block.jacobian(x.copy())))
            elif block.sparsity is not None:
                parts.append(block.sparsity)
            else:
                parts.append(as_matrix(np.ones((block.lower.size, x.size))))
        return parts[0] if len(parts) == 1 else as_coo(scipy.sparse.vstack(parts, format="coo"))

    def hessians(self, x: Vector, y: Vector) -> list[Any]:
        """The terms of the Hessian of y'c."""
        return [block.hessian(x.copy(), part) for block, part in zip(self.blocks, self.split(y))
                if block.hessian is not None]
