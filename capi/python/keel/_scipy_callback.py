"""The three forms of SciPy's `callback`, as an iteration callback of a Solver."""

import inspect
from typing import Any, Callable, Optional

from scipy.optimize import OptimizeResult

from ._arrays import Vector
from ._solver import Solver


def progress(x: Vector, statistics: dict[str, float]) -> Any:
    """The fields that a callback's state and the result have in common."""
    return OptimizeResult(
        x=x, fun=statistics["objective"], nit=int(statistics["iterations"]),
        niter=int(statistics["iterations"]), nfev=int(statistics["objective_evals"]),
        njev=int(statistics["gradient_evals"]), nhev=int(statistics["hessian_evals"]),
        maxcv=statistics["violation"], constr_violation=statistics["violation"],
        optimality=statistics["stationarity"])


def _binds(signature: inspect.Signature, count: int) -> bool:
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def _taking_state(callback: Callable[..., Any]) -> Callable[[Any], Any]:
    """`callback` as a function of the state alone. Its signature tells which form it has."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {type(callback).__name__}")
    try:
        signature = inspect.signature(callback)
    except ValueError:  # some built-in functions have no signature
        return lambda state: callback(state.x)
    if list(signature.parameters) == ["intermediate_result"]:
        return lambda state: callback(intermediate_result=state)
    if _binds(signature, 1) or not _binds(signature, 2):
        return lambda state: callback(state.x)

    def as_in_trust_constr(state: Any) -> None:
        if callback(state.x.copy(), state):
            raise StopIteration

    return as_in_trust_constr


def watcher(callback: Optional[Callable[..., Any]], points: Optional[list[Vector]],
            statistics: Callable[[], dict[str, float]]) -> Callable[[Solver], None]:
    """Appends the start and each iterate to `points`, and calls `callback` after each iteration."""
    tell = None if callback is None else _taking_state(callback)

    def watch(solver: Solver) -> None:
        iterated = solver.statistic("iterations") > 0
        if points is not None and (iterated or not points):
            points.append(solver.solution().x)
        if tell is not None and iterated:
            tell(progress(solver.solution().x, statistics()))

    return watch
