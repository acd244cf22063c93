"""Keel as a method of scipy.optimize.minimize."""

from typing import Any, Callable, Mapping, Optional

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from ._arrays import Vector
from ._codes import Status
from ._pattern import OutsidePattern
from ._scipy_callback import progress, watcher
from ._scipy_model import Constraints, as_matrix, only_callable, variable_bounds
from ._scipy_objective import Objective
from ._scipy_options import keel_options
from ._solver import Solver


def _stacked(terms: list[Any]) -> Any:
    """The sum of matrices, with every entry that any of them stores."""
    parts = [as_matrix(term) for term in terms]
    data, rows, columns = (np.concatenate([getattr(part, name) for part in parts])
                           for name in ("data", "row", "col"))
    return scipy.sparse.coo_array((data, (rows, columns)), shape=parts[0].shape)


class _Derivatives:
    """SciPy asks for no patterns, so they are learnt from the matrices that callbacks return."""

    def __init__(self, solver: Solver, constraints: Constraints, hess: Any, hessp: Any,
                 x: Vector) -> None:
        self._solver, self._constraints = solver, constraints
        self._hess, self._hessp = hess, hessp
        if solver.m > 0:
            self._set_jacobian(constraints.jacobian(x))
        if constraints.has_hessian and (hess or hessp):
            terms = constraints.hessians(x, np.ones(solver.m)) + ([hess(x.copy())] if hess else [])
            if hess and not any(isinstance(term, LinearOperator) for term in terms):
                self._set_hessian(_stacked(terms))
            else:
                solver.set_hessian_product(self._hessian_product)

    def widen(self, stray: OutsidePattern) -> None:
        """A sparse matrix built from its values lacks entries that happened to be zero."""
        if stray.symmetric:
            self._set_hessian(_stacked([self._hessian_entries, stray.matrix]))
        else:
            self._set_jacobian(_stacked([self._jacobian_entries, stray.matrix]))

    def _set_jacobian(self, pattern: Any) -> None:
        pattern.sum_duplicates()
        self._jacobian_entries = pattern
        given = self._constraints.jacobian if self._constraints.has_jacobian else None
        self._solver.set_jacobian(given, pattern)

    def _set_hessian(self, pattern: Any) -> None:
        pattern.sum_duplicates()
        self._hessian_entries = pattern
        self._solver.set_hessian(self._hessian, pattern)

    def _hessian(self, x: Vector, weight: float, y: Vector) -> Any:
        return _stacked([weight * as_matrix(self._hess(x.copy())),
                         *self._constraints.hessians(x, y)])

    def _hessian_product(self, x: Vector, weight: float, y: Vector, v: Vector) -> Any:
        own = self._hess(x.copy()) @ v if self._hess else self._hessp(x.copy(), v.copy())
        return weight * np.ravel(own) + sum(
            np.ravel(term @ v) for term in self._constraints.hessians(x, y))


class _Run:
    """A solve that goes on from its best point whenever a pattern widens, under the same limits."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._earlier: dict[str, float] = {}

    def statistics(self) -> dict[str, float]:
        return {name: value + self._earlier.get(name, 0)
                for name, value in self._solver.statistics().items()}

    def solve(self, derivatives: _Derivatives) -> Status:
        solver = self._solver
        while True:
            try:
                return solver.solve()
            except OutsidePattern as stray:
                self._earlier = {name: value for name, value in self.statistics().items()
                                 if name not in ("objective", "violation", "stationarity")}
                for limit, used in ("max_iter", "iterations"), ("max_wall_time", "solve_seconds"):
                    left = float(solver.option(limit)) - solver.statistic(used)
                    solver.set_options(**{limit: max(left, 0)})
                solver.set_start(solver.solution().x)
                derivatives.widen(stray)


def minimize(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), jac: Any = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             callback: Optional[Callable[..., Any]] = None, *,
             options: Optional[Mapping[str, Any]] = None, **more_options: Any) -> Any:
    """Takes the arguments of scipy.optimize.minimize, and returns its OptimizeResult.

    Options may be given in `options` or as keywords. They are Keel's, or those of any of SciPy's
    methods, which are translated or else ignored with a warning.
    """
    given = {**more_options, **(options or {})}
    points: Optional[list[Vector]] = [] if given.pop("return_all", False) else None
    args = args if isinstance(args, tuple) else (args,)
    start = np.array(x0, dtype=np.float64).ravel()
    lower, upper = variable_bounds(bounds, start.size)
    inside = np.clip(start, lower, upper)
    stacked = Constraints(constraints, inside)
    objective = Objective(fun, jac, args)

    with Solver(start.size, stacked.lower.size) as solver:
        run = _Run(solver)
        solver.set_options(**keel_options(given))
        solver.set_variable_bounds(lower, upper)
        solver.set_start(start)
        solver.set_objective(objective.value, objective.gradient)
        if solver.m > 0:
            solver.set_constraints(stacked.values)
            solver.set_constraint_bounds(stacked.lower, stacked.upper)
            solver.set_linear_constraints(stacked.linear_rows)
        if callback is not None or points is not None:
            solver.set_iteration_callback(watcher(callback, points, run.statistics))
        status = run.solve(_Derivatives(
            solver, stacked, only_callable(hess, *args), only_callable(hessp, *args), inside))
        x, y, z = solver.solution()
        statistics = run.statistics()
        result = progress(x, statistics)
        result.update(status=status, success=status in (Status.SOLVED, Status.ACCEPTABLE),
                      message=solver.message(), v=stacked.split(y), z=z, method=solver.method(),
                      statistics=statistics, jac=np.full(x.size, np.nan),
                      local_solutions=solver.local_solutions())

    # Past the time limit, or where f has no value, the model is not called again.
    if status != Status.TIME_LIMIT and np.isfinite(result.fun):
        result.jac = objective.gradient_at(x, result.fun, lower, upper)
        result.nfev += objective.values_after_solve
        result.njev += objective.gradients_after_solve
    if points is not None:
        result.allvecs = points
    return result
