"""SciPy's losses. Each maps z = (r / f_scale)**2 to the rows rho, rho' and rho''."""

from typing import Any, Callable

import numpy as np

from ._arrays import Vector

# Below this z, rho(z) - rho(0) would lose its digits, and the trapezoidal rule gives it.
_SMALL = 1e-6


def _huber(z: Vector) -> Any:
    root = np.sqrt(np.maximum(z, 1))
    inner = z <= 1
    return np.where(inner, z, 2 * root - 1), 1 / root, np.where(inner, 0, -0.5 / root**3)


_FORMULAS: dict[str, Callable[[Vector], Any]] = {
    "linear": lambda z: (z, np.ones_like(z), np.zeros_like(z)),
    "huber": _huber,
    "soft_l1": lambda z: (2 * z / (np.sqrt(1 + z) + 1), (1 + z)**-0.5, -0.5 * (1 + z)**-1.5),
    "cauchy": lambda z: (np.log1p(z), 1 / (1 + z), -1 / (1 + z)**2),
    "arctan": lambda z: (np.arctan(z), 1 / (1 + z**2), -2 * z / (1 + z**2)**2),
}
_IN_KEEL = {"linear": "squared", "huber": "huber", "soft_l1": "soft_l1", "cauchy": "cauchy"}


class Loss:
    """A loss that Keel lacks is taken into the residuals, as sign(r) f_scale sqrt(rho(z))."""

    def __init__(self, loss: Any, scale: float) -> None:
        if not callable(loss) and loss not in _FORMULAS:
            raise ValueError(f"`loss` must be one of {', '.join(_FORMULAS)}, or a callable")
        if not 0 < scale < np.inf:
            raise ValueError(f"`f_scale` is {scale}, but must be positive and finite")
        self._formula = loss if callable(loss) else _FORMULAS[loss]
        self._scale = scale
        self.linear = loss == "linear"
        self.built_in = not callable(loss) and loss in _IN_KEEL
        self.options: dict[str, Any] = (
            {"loss": _IN_KEEL[loss], "loss_scale": scale} if self.built_in else {})

    def _rho(self, r: Vector) -> Vector:
        rho = np.asarray(self._formula((r / self._scale)**2), dtype=np.float64)
        if rho.shape != (3, r.size):
            raise ValueError(f"`loss` returned the shape {rho.shape}, not {(3, r.size)}")
        return rho

    def absorb(self, r: Vector) -> tuple[Vector, Vector]:
        """The residuals whose squares are the losses, and their derivatives by r."""
        z = (r / self._scale)**2
        rho, at_zero = self._rho(r), self._rho(np.zeros_like(r))
        mean_slope = np.where(z < _SMALL, (rho[1] + at_zero[1]) / 2,
                              (rho[0] - at_zero[0]) / np.maximum(z, _SMALL))
        root = np.sqrt(mean_slope)
        return root * r, rho[1] / root

    def summarize(self, r: Vector) -> tuple[float, Vector, Vector]:
        """The cost, its derivatives by r, and what SciPy multiplies the Jacobian's rows by."""
        rho = self._rho(r)
        curvature = rho[1] + 2 * rho[2] * (r / self._scale)**2
        return (0.5 * self._scale**2 * float(rho[0].sum()), rho[1] * r,
                np.sqrt(np.maximum(curvature, np.finfo(float).eps)))
