"""The `fun` and `jac` of scipy.optimize.least_squares, as the residuals of a Solver."""

from typing import Any, Callable, Optional

import numpy as np
import scipy.sparse
from scipy.optimize._numdiff import approx_derivative
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from ._arrays import Vector
from ._scipy_loss import Loss
from ._solver import Solver


def scale_rows(matrix: Any, factors: Vector) -> Any:
    if isinstance(matrix, LinearOperator):
        return aslinearoperator(scipy.sparse.diags(factors)) @ matrix
    if not scipy.sparse.issparse(matrix):
        return matrix * factors[:, np.newaxis]
    scaled = matrix.astype(np.float64)
    scaled.data *= np.repeat(factors, np.diff(scaled.indptr))
    return scaled


class Residuals:
    """Keel takes the differences, unless they need a step or a scheme of the user's choice."""

    def __init__(self, fun: Callable[[Any], Any], jac: Any, x: Vector,
                 bounds: tuple[Vector, Vector], sparsity: Any, step: Any, loss: Loss) -> None:
        self._fun, self._jac, self._bounds, self._loss = fun, jac, bounds, loss
        self._step = None if step is None else np.abs(step)
        first = np.atleast_1d(fun(x.copy()))
        if first.ndim != 1 or first.size == 0 or np.iscomplexobj(first):
            raise ValueError("`fun` must return a real number or a vector of them, not an array "
                             f"of {first.dtype} with the shape {first.shape}")
        if not np.isfinite(first).all():
            raise ValueError("Residuals are not finite in the initial point.")
        self.shape = first.size, x.size
        self._sparsity = None
        if sparsity is not None and not callable(jac):
            self._sparsity = self._checked(scipy.sparse.csr_matrix(sparsity) != 0, "jac_sparsity")
        coarse = first.dtype.kind == "f" and first.dtype.itemsize < 8
        self._by_keel = jac in ("2-point", "3-point") and step is None and not coarse
        self._last: Optional[tuple[Vector, Any]] = None
        self._pattern: Any = None

    def values(self, x: Vector) -> Vector:
        return np.atleast_1d(np.array(self._fun(x.copy()), dtype=np.float64))

    def jacobian(self, x: Vector) -> Any:
        """An array, a matrix by compressed rows, or an operator."""
        last = self._last
        if last is None or not np.array_equal(last[0], x):
            matrix = self._jac(x.copy()) if callable(self._jac) else self._differences(x)
            self._last = last = x.copy(), self._checked(matrix, "the Jacobian")
        return last[1]

    def give_to(self, solver: Solver, x: Vector) -> None:
        solver.set_residuals(self.shape[0], self.values if self._loss.built_in
                             else lambda x: self._loss.absorb(self.values(x))[0])
        if self._by_keel:
            solver.set_residual_jacobian(None, self._sparsity)
            return
        first = self.jacobian(x)
        if isinstance(first, LinearOperator):
            solver.set_residual_jacobian_products(lambda x, v: self._for_keel(x).matvec(v),
                                                  lambda x, v: self._for_keel(x).rmatvec(v))
        elif scipy.sparse.issparse(first):
            self.widen(solver, first)
        else:
            solver.set_residual_jacobian(self._for_keel)

    def widen(self, solver: Solver, matrix: Any) -> None:
        """A sparse matrix built from its values lacks entries that happened to be zero."""
        entries = scipy.sparse.csr_matrix(matrix, copy=True)
        entries.sum_duplicates()
        entries.data = np.ones(entries.data.size)
        self._pattern = entries if self._pattern is None else entries + self._pattern
        solver.set_residual_jacobian(self._in_order, self._pattern)

    def _in_order(self, x: Vector) -> Any:
        matrix = self._for_keel(x)
        same = (scipy.sparse.issparse(matrix)
                and np.array_equal(matrix.indptr, self._pattern.indptr)
                and np.array_equal(matrix.indices, self._pattern.indices))
        return matrix.data if same else matrix

    def _for_keel(self, x: Vector) -> Any:
        if self._loss.built_in:
            return self.jacobian(x)
        return scale_rows(self.jacobian(x), self._loss.absorb(self.values(x))[1])

    def _differences(self, x: Vector) -> Any:
        """A fixed variable cannot move, so its column is zero."""
        lower, upper = self._bounds
        free = lower < upper
        matrix = approx_derivative(
            lambda moved: np.atleast_1d(self._fun(np.where(free, moved, x))), x,
            method="cs" if self._jac == "cs" else "3-point", rel_step=self._step,
            bounds=(np.where(free, lower, -np.inf), np.where(free, upper, np.inf)),
            sparsity=self._sparsity)
        return matrix if scipy.sparse.issparse(matrix) else matrix.reshape(self.shape)

    def _checked(self, matrix: Any, what: str) -> Any:
        if scipy.sparse.issparse(matrix):
            matrix = matrix.tocsr()
        elif not isinstance(matrix, LinearOperator):
            matrix = np.atleast_2d(np.asarray(matrix, dtype=np.float64))
        if matrix.shape != self.shape:
            raise ValueError(f"{what} has shape {matrix.shape}, not {self.shape}")
        return matrix
