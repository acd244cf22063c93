"""SciPy's bounds, constraints and Hessians, brought to one form."""

import dataclasses
from typing import Any, Callable, Optional

import numpy as np
import scipy.optimize
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from ._arrays import Vector, vector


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
        return scipy.sparse.coo_matrix(matrix)
    if isinstance(matrix, LinearOperator):
        raise TypeError("a Jacobian must be an array or a sparse matrix; for products, use "
                        "keel.Solver.set_jacobian_products")
    dense = np.atleast_2d(np.asarray(matrix, dtype=np.float64))
    rows, columns = np.indices(dense.shape).reshape(2, -1)
    return scipy.sparse.coo_matrix((dense.ravel(), (rows, columns)), shape=dense.shape)


def _side(bound: Any, size: int, what: str) -> Vector:
    return vector(np.full(size, bound) if np.size(bound) == 1 else bound, size, what)


def variable_bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    lower: Any
    upper: Any
    if bounds is None:
        lower, upper = -np.inf, np.inf
    elif isinstance(bounds, scipy.optimize.Bounds):
        lower, upper = bounds.lb, bounds.ub
    else:
        lower = [-np.inf if low is None else low for low, _ in bounds]
        upper = [np.inf if high is None else high for _, high in bounds]
    return _side(lower, n, "bounds"), _side(upper, n, "bounds")


def _from_dictionary(given: dict[str, Any]) -> Any:
    kind = str(given.get("type")).lower()
    if kind not in ("eq", "ineq") or "fun" not in given:
        raise ValueError("a constraint dictionary needs 'fun', and a 'type' of 'eq' or 'ineq'")
    args = given.get("args", ())
    return scipy.optimize.NonlinearConstraint(
        only_callable(given["fun"], *args), 0, 0 if kind == "eq" else np.inf,
        jac=only_callable(given.get("jac"), *args))


def _block(given: Any, x: Vector) -> Block:
    if isinstance(given, dict):
        given = _from_dictionary(given)
    if not isinstance(given, (scipy.optimize.LinearConstraint, scipy.optimize.NonlinearConstraint)):
        raise TypeError(f"{type(given).__name__} is not a kind of constraint")
    if np.any(given.keep_feasible):
        raise ValueError("keep_feasible holds for bounds only; constraints are met at the solution")

    def sides(size: int) -> tuple[Vector, Vector]:
        return _side(given.lb, size, "lb"), _side(given.ub, size, "ub")

    if isinstance(given, scipy.optimize.LinearConstraint):
        matrix = scipy.sparse.csr_matrix(given.A)
        return Block(matrix.dot, *sides(matrix.shape[0]), jacobian=lambda x: matrix, linear=True)
    return Block(given.fun, *sides(np.size(given.fun(x.copy()))), jacobian=only_callable(given.jac),
                 hessian=only_callable(given.hess), sparsity=given.finite_diff_jac_sparsity)


class Constraints:
    """The user's constraints, stacked."""

    def __init__(self, given: Any, x: Vector) -> None:
        listed = given if isinstance(given, (list, tuple)) else [] if given is None else [given]
        self.blocks = [_block(constraint, x) for constraint in listed]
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
                parts.append(scipy.sparse.coo_matrix(block.sparsity))
            else:
                parts.append(as_matrix(np.ones((block.lower.size, x.size))))
        return parts[0] if len(parts) == 1 else scipy.sparse.vstack(parts, format="coo")

    def hessians(self, x: Vector, y: Vector) -> list[Any]:
        """The terms of the Hessian of y'c."""
        return [block.hessian(x.copy(), part) for block, part in zip(self.blocks, self.split(y))
                if block.hessian is not None]
