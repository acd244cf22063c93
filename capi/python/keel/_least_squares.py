"""scipy.optimize.least_squares, with constraints."""

from typing import Any, Callable, Mapping, Optional

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.typing import ArrayLike

from ._arrays import Vector
from ._codes import Status
from ._minimize import _Derivatives, _Run
from ._pattern import OutsidePattern
from ._scipy_callback import watcher
from ._scipy_loss import Loss
from ._scipy_model import Constraints
from ._scipy_options import keel_options as translated
from ._scipy_residuals import Residuals, scale_rows
from ._solver import Solver

# SciPy's numbers: gtol is met, ftol is met, a limit, the callback. Any other failure is -1.
_STATUS = {Status.SOLVED: 1, Status.ACCEPTABLE: 2, Status.ITERATION_LIMIT: 0, Status.TIME_LIMIT: 0,
           Status.STOPPED: -2}


def _require_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    if not isinstance(value, (str, int, type(None))) or value not in choices:
        raise ValueError(f"`{name}` is {value!r}, but must be one of {choices}")


def _start(x0: ArrayLike) -> Vector:
    if np.iscomplexobj(x0) or np.ndim(x0) > 1:
        raise ValueError("`x0` must be a real number or a vector of them")
    return np.atleast_1d(np.array(x0, dtype=np.float64))


def bound_arrays(bounds: Any, n: int) -> tuple[Vector, Vector]:
    if isinstance(bounds, scipy.optimize.Bounds):
        bounds = [side.item() if np.size(side) == 1 else side
                  for side in map(np.asarray, (bounds.lb, bounds.ub))]
    if len(bounds) != 2 or any(np.shape(side) not in ((), (n,)) for side in bounds):
        raise ValueError(f"`bounds` must be (lower, upper), each a number or a vector of {n}")
    lower, upper = (np.full(n, side, dtype=np.float64) for side in bounds)
    if not (lower <= upper).all():
        raise ValueError("no lower bound may be NaN, or above its upper bound")
    return lower, upper


def _scale_factors(x_scale: Any, n: int) -> Optional[Vector]:
    """Keel finds the sizes itself, unless each variable is given one."""
    if isinstance(x_scale, str) and x_scale == "jac":
        return None
    sizes = np.asarray(x_scale)
    if (sizes.dtype.kind not in "iuf" or sizes.shape not in ((), (n,))
            or not (np.isfinite(sizes) & (sizes > 0)).all()):
        raise ValueError(f"`x_scale` must be 'jac', a positive number, or a vector of {n} such")
    return None if sizes.ndim == 0 else 1 / sizes.astype(np.float64)


class _Patterns(_Derivatives):
    def __init__(self, solver: Solver, constraints: Constraints, residuals: Residuals,
                 x: Vector) -> None:
        curved = not all(block.linear for block in constraints.blocks)
        no_objective = scipy.sparse.coo_array((x.size, x.size))
        super().__init__(solver, constraints, (lambda x: no_objective) if curved else None, None, x)
        self._residuals = residuals
        residuals.give_to(solver, x)

    def widen(self, stray: OutsidePattern) -> None:
        if "residuals" in stray.what:
            self._residuals.widen(self._solver, stray.matrix)
        else:
            super().widen(stray)


def _watch(solver: Solver, run: _Run, callback: Any, max_nfev: Optional[int]) -> None:
    tell = None if callback is None else watcher(callback, None, run.statistics)

    def watch(solving: Solver) -> None:
        if tell is not None:
            tell(solving)
        if max_nfev is not None and run.statistics()["objective_evals"] >= max_nfev:
            raise StopIteration

    if tell is not None or max_nfev is not None:
        solver.set_iteration_callback(watch)


def _describe_point(result: Any, residuals: Residuals, loss: Loss,
                    bounds: tuple[Vector, Vector], constrained: bool) -> None:
    x, z = result.x, result.z
    result.fun = residuals.values(x)
    jacobian = residuals.jacobian(x)
    result.cost, slopes, factors = loss.summarize(result.fun)
    result.grad = jacobian.T @ slopes
    result.jac = jacobian if loss.linear else scale_rows(jacobian, factors)
    near = [np.isfinite(side) & (np.abs(x - side) <= 1e-8 * np.maximum(1, np.abs(x)))
            for side in bounds]
    result.active_mask = np.where(near[0] & ~(near[1] & (z > 0)), -1, near[1].astype(int))
    if not constrained:  # as in SciPy's method trf
        gap = np.where(result.grad > 0, x - bounds[0], bounds[1] - x)
        result.optimality = np.abs(result.grad * np.where(np.isfinite(gap), gap, 1)).max()


def least_squares(fun: Callable[..., Any], x0: ArrayLike, jac: Any = "2-point",
                  bounds: Any = (-np.inf, np.inf), method: str = "trf",
                  ftol: Optional[float] = 1e-8, xtol: Optional[float] = 1e-8,
                  gtol: Optional[float] = 1e-8, x_scale: Any = 1.0, loss: Any = "linear",
                  f_scale: float = 1.0, diff_step: Any = None, tr_solver: Optional[str] = None,
                  tr_options: Optional[Mapping[str, Any]] = None, jac_sparsity: Any = None,
                  max_nfev: Optional[int] = None, verbose: int = 0, args: Any = (),
                  kwargs: Optional[Mapping[str, Any]] = None,
                  callback: Optional[Callable[..., Any]] = None, *, constraints: Any = (),
                  keel_options: Optional[Mapping[str, Any]] = None,
                  after_solve: Optional[Callable[[Solver], Any]] = None) -> Any:
    """Takes the arguments of scipy.optimize.least_squares, and returns its OptimizeResult.

    `constraints` are those of scipy.optimize.minimize. `method`, `tr_solver` and `tr_options`
    have no effect. `after_solve(solver)` is called after a success, and may ask for the covariance;
    what it returns is the result's `analysis`.
    """
    _require_choice("method", method, ("trf", "dogbox", "lm"))
    _require_choice("tr_solver", tr_solver, (None, "exact", "lsmr"))
    _require_choice("verbose", verbose, (0, 1, 2))
    if not callable(jac):
        _require_choice("jac", jac, ("2-point", "3-point", "cs"))
    if max_nfev is not None and max_nfev <= 0:
        raise ValueError("`max_nfev` must be None or positive")
    if all(tol is None or tol < np.finfo(float).eps for tol in (ftol, xtol, gtol)):
        raise ValueError("at least one of `ftol`, `xtol` and `gtol` must be above machine epsilon")
    start = _start(x0)
    box = bound_arrays(bounds, start.size)
    if not ((box[0] <= start) & (start <= box[1])).all():
        raise ValueError("`x0` is infeasible.")
    factors = _scale_factors(x_scale, start.size)
    robust = Loss(loss, f_scale)
    if loss == "arctan" and max_nfev is None:  # it is flat far out, so a convex loss leads the way
        start = least_squares(fun, start, jac, bounds, loss="soft_l1", f_scale=f_scale,
                              diff_step=diff_step, jac_sparsity=jac_sparsity, args=args,
                              kwargs=kwargs, constraints=constraints, keel_options=keel_options).x

    def bound(function: Any) -> Any:
        return (lambda x: function(x, *args, **(kwargs or {}))) if callable(function) else function

    residuals = Residuals(bound(fun), bound(jac), start, box, jac_sparsity, diff_step, robust)
    stacked = Constraints(constraints, start)
    with Solver(start.size, stacked.lower.size) as solver:
        run = _Run(solver)
        solver.set_options(**{
            **translated({"ftol": ftol, "xtol": xtol, "gtol": gtol, "verbose": verbose}),
            **robust.options, **(keel_options or {})})
        solver.set_variable_bounds(*box)
        solver.set_start(start)
        solver.set_scaling(variables=factors)
        if solver.m > 0:
            solver.set_constraints(stacked.values)
            solver.set_constraint_bounds(stacked.lower, stacked.upper)
            solver.set_linear_constraints(stacked.linear_rows)
        _watch(solver, run, callback, max_nfev)
        ending = run.solve(_Patterns(solver, stacked, residuals, start))
        x, y, z = solver.solution()
        statistics = run.statistics()
        result = scipy.optimize.OptimizeResult(
            x=x, status=_STATUS.get(ending, -1), message=solver.message(),
            nfev=int(statistics["objective_evals"]), njev=int(statistics["gradient_evals"]),
            nit=int(statistics["iterations"]), optimality=statistics["stationarity"],
            constr_violation=statistics["violation"], v=stacked.split(y), z=z, ending=ending,
            method=solver.method(), statistics=statistics)
        result.success = result.status > 0
        if ending == Status.STOPPED and max_nfev is not None and result.nfev >= max_nfev:
            result.update(status=0, message="The maximum number of function evaluations is "
                                            "exceeded.")
        if after_solve is not None and result.success:
            result.analysis = after_solve(solver)
    if method == "lm" and not callable(jac):
        result.njev = None
    _describe_point(result, residuals, robust, box, stacked.lower.size > 0)
    return result
