"""SciPy's `fun` and `jac`, and the gradient that its result reports."""

from typing import Any, Callable

import numpy as np

from ._arrays import Vector, vector
from ._codes import Undefined
from ._scipy_model import only_callable


class _Remembered:
    """A function that is not called again at the point of its last call."""

    def __init__(self, function: Callable[[Vector], Any]) -> None:
        self._function = function
        self._last: dict[bytes, Any] = {}

    def __call__(self, x: Vector) -> Any:
        key = x.tobytes()
        if key not in self._last:
            self._last = {key: self._function(x)}
        return self._last[key]


def _without_gradient(fun: Callable[[Vector], Any]) -> Callable[[Vector], Any]:
    def value(x: Vector) -> Any:
        result = fun(x)
        if isinstance(result, (tuple, list)) and len(result) == 2:
            raise ValueError("fun returned a pair, but the objective must be one number; if the "
                             "second part is its gradient, pass jac=True")
        return result

    return value


class Objective:
    """`value` and `gradient` are for the solver. `gradient` is None if there is none."""

    def __init__(self, fun: Any, jac: Any, args: tuple[Any, ...]) -> None:
        if not callable(fun):
            raise TypeError("fun must be callable")
        self.value, self.gradient = only_callable(fun, *args), only_callable(jac, *args)
        if jac is True:
            both = _Remembered(self.value)
            self.value, self.gradient = (lambda x: both(x)[0]), (lambda x: both(x)[1])
        else:
            self.value = _without_gradient(self.value)
        self.values_after_solve = self.gradients_after_solve = 0

    def gradient_at(self, x: Vector, f: float, lower: Vector, upper: Vector) -> Vector:
        """NaN stands for an entry that is undefined, or that differences cannot reach."""
        if self.gradient is None:
            return np.array([self._difference(x, f, j, lower[j], upper[j]) for j in range(x.size)])
        self.gradients_after_solve += 1
        try:
            return vector(self.gradient(x.copy()), x.size, "the gradient").copy()
        except Undefined:
            return np.full(x.size, np.nan)

    def _difference(self, x: Vector, f: float, j: int, lower: float, upper: float) -> float:
        """A one-sided difference towards the farther bound, with the step of SciPy's "2-point"."""
        step = np.sqrt(np.finfo(float).eps) * max(1, abs(x[j]))
        moved = x.copy()
        moved[j] = np.clip(x[j] + (step if upper - x[j] >= x[j] - lower else -step), lower, upper)
        step = moved[j] - x[j]
        if step == 0:
            return np.nan
        self.values_after_solve += 1
        try:
            return float((vector(self.value(moved), 1, "the objective")[0] - f) / step)
        except Undefined:
            return np.nan
