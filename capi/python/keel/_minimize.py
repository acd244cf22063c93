"""Keel as a method of scipy.optimize.minimize."""

import inspect
from typing import Any, Callable, Optional

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from ._arrays import Vector
from ._codes import Status
from ._pattern import OutsidePattern
from ._scipy_model import Constraints, as_matrix, only_callable, variable_bounds
from ._solver import Solver


def _stacked(terms: list[Any]) -> Any:
    """The sum of matrices, with every entry that any of them stores."""
    parts = [as_matrix(term) for term in terms]
    data, rows, columns = (np.concatenate([getattr(part, name) for part in parts])
                           for name in ("data", "row", "col"))
    return scipy.sparse.coo_matrix((data, (rows, columns)), shape=parts[0].shape)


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


def _split_value_and_gradient(both: Callable[[Vector], Any]) -> tuple[Any, Any]:
    last: dict[bytes, Any] = {}

    def evaluate(x: Vector) -> Any:
        key = x.tobytes()
        if key not in last:
            last.clear()
            last[key] = both(x)
        return last[key]

    return (lambda x: evaluate(x)[0]), (lambda x: evaluate(x)[1])


def _keel_options(given: dict[str, Any]) -> dict[str, Any]:
    options = {name: value for name, value in given.items() if value is not None}
    if "maxiter" in options:
        options["max_iter"] = options.pop("maxiter")
    if options.pop("disp", False):
        options.setdefault("print_level", 2)
    return options


def _watcher(callback: Callable[..., Any]) -> Callable[[Solver], None]:
    try:
        takes_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # some built-in functions have no signature
        takes_result = False

    def watch(solver: Solver) -> None:
        if solver.statistic("iterations") == 0:
            return
        x = solver.solution().x
        if takes_result:
            callback(intermediate_result=scipy.optimize.OptimizeResult(
                x=x, fun=solver.statistic("objective")))
        else:
            callback(x)

    return watch


def _solve(solver: Solver, derivatives: _Derivatives) -> tuple[Status, dict[str, float]]:
    """Goes on from the best point each time a pattern widens, within the same limits."""
    earlier: dict[str, float] = {}
    while True:
        try:
            status = solver.solve()
        except OutsidePattern as stray:
            for name, value in solver.statistics().items():
                if name not in ("objective", "violation", "stationarity"):
                    earlier[name] = earlier.get(name, 0) + value
            for limit, used in ("max_iter", "iterations"), ("max_wall_time", "solve_seconds"):
                left = float(solver.option(limit)) - solver.statistic(used)
                solver.set_options(**{limit: max(left, 0)})
            solver.set_start(solver.solution().x)
            derivatives.widen(stray)
            continue
        return status, {name: value + earlier.get(name, 0)
                        for name, value in solver.statistics().items()}


def minimize(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), jac: Any = None,
             hess: Any = None, hessp: Any = None, bounds: Any = None, constraints: Any = (),
             callback: Optional[Callable[..., Any]] = None, **options: Any) -> Any:
    """Takes the arguments of scipy.optimize.minimize, and returns its OptimizeResult.

    `options` are Keel's, and SciPy's `maxiter` and `disp`.
    """
    args = args if isinstance(args, tuple) else (args,)
    start = np.array(x0, dtype=np.float64).ravel()
    lower, upper = variable_bounds(bounds, start.size)
    inside = np.clip(start, lower, upper)
    stacked = Constraints(constraints, inside)
    value, gradient = only_callable(fun, *args), only_callable(jac, *args)
    if value is None:
        raise TypeError("fun must be callable")
    if jac is True:
        value, gradient = _split_value_and_gradient(value)

    with Solver(start.size, stacked.lower.size) as solver:
        solver.set_options(**_keel_options(options))
        solver.set_variable_bounds(lower, upper)
        solver.set_start(start)
        solver.set_objective(value, gradient)
        if solver.m > 0:
            solver.set_constraints(stacked.values)
            solver.set_constraint_bounds(stacked.lower, stacked.upper)
            solver.set_linear_constraints(stacked.linear_rows)
        if callback is not None:
            solver.set_iteration_callback(_watcher(callback))
        status, statistics = _solve(solver, _Derivatives(
            solver, stacked, only_callable(hess, *args), only_callable(hessp, *args), inside))
        x, y, z = solver.solution()
        return scipy.optimize.OptimizeResult(
            x=x, fun=statistics["objective"], status=status, message=solver.message(),
            success=status in (Status.SOLVED, Status.ACCEPTABLE), v=stacked.split(y), z=z,
            nit=int(statistics["iterations"]), nfev=int(statistics["objective_evals"]),
            njev=int(statistics["gradient_evals"]), nhev=int(statistics["hessian_evals"]),
            maxcv=statistics["violation"], method=solver.method(), statistics=statistics)
