"""scipy.optimize.curve_fit, with constraints."""

import inspect
import warnings
from typing import Any, Callable, Optional

import numpy as np
import scipy.linalg
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeWarning

from ._arrays import Vector
from ._least_squares import bound_arrays, least_squares
from ._solver import Solver


def _default_start(f: Callable[..., Any], bounds: Any) -> Vector:
    """1 for each parameter in the signature, unless its bounds suggest another value."""
    positional = inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD
    n = sum(one.kind in positional for one in inspect.signature(f).parameters.values()) - 1
    if n < 1:
        raise ValueError("Unable to determine number of fit parameters.")
    lower, upper = bound_arrays(bounds, n)
    return np.array([(low + high) / 2 if np.isfinite(low) and np.isfinite(high)
                     else low + 1 if np.isfinite(low) else high - 1 if np.isfinite(high) else 1.0
                     for low, high in zip(lower, upper)])


def _without_nan(xdata: Any, ydata: Any, sigma: Any, policy: Optional[str]) -> tuple[Any, Any, Any]:
    if policy not in (None, "raise", "omit"):
        raise ValueError(f"`nan_policy` is {policy!r}, but must be None, 'raise' or 'omit'")
    if policy is None:
        return xdata, ydata, sigma
    keep = ~(np.isnan(ydata) | np.isnan(xdata).reshape(-1, ydata.size).any(axis=0))
    if policy == "raise" and not keep.all():
        raise ValueError("The input contains nan values")
    if np.shape(sigma) in ((keep.size,), (keep.size, keep.size)):
        sigma = np.asarray(sigma)[np.ix_(*[keep] * np.ndim(sigma))]
    return xdata[..., keep], ydata[keep], sigma


def _whitening(sigma: Any, size: int) -> Callable[[Any], Any]:
    """Takes residuals, or their Jacobian, to those with independent errors of variance 1."""
    if sigma is None:
        return lambda values: values
    sigma = np.asarray(sigma, dtype=np.float64)
    if sigma.size == 1 or sigma.shape == (size,):
        if not (sigma > 0).all():
            raise ValueError("`sigma` must be positive.")
        factors = 1 / sigma.ravel()
        return lambda values: (values.multiply(factors[:, np.newaxis])
                               if scipy.sparse.issparse(values)
                               else (np.transpose(values) * factors).T)
    if sigma.shape != (size, size):
        raise ValueError("`sigma` has incorrect shape.")
    try:
        factor = scipy.linalg.cholesky(sigma, lower=True)
    except scipy.linalg.LinAlgError as error:
        raise ValueError("`sigma` must be positive definite.") from error
    return lambda values: scipy.linalg.solve_triangular(factor, values, lower=True,
                                                        check_finite=False)


def _covariance(solver: Solver, absolute_sigma: bool) -> tuple[Vector, str]:
    """With the reason if there is none."""
    unknown = np.full((solver.n, solver.n), np.inf)
    if solver.find_undetermined().size > 0:
        return unknown, solver.message()
    if absolute_sigma:
        solver.set_options(residual_variance=1)
    elif solver.residual_variance().degrees_of_freedom <= 0:
        return unknown, "There are no more data points than free parameters."
    return solver.covariance(), ""


def _details(result: Any) -> dict[str, Any]:
    """What MINPACK reports, from a pivoted QR factorization of the Jacobian."""
    details = {"nfev": result.nfev, "fvec": result.fun}
    if isinstance(result.jac, np.ndarray):
        q, r, order = scipy.linalg.qr(result.jac, mode="economic", pivoting=True)
        fjac = np.zeros(result.jac.shape[::-1])
        fjac[:, :r.shape[0]] = r.T
        details.update(fjac=fjac, ipvt=order + 1, qtf=q.T @ result.fun)
    return details


def curve_fit(f: Callable[..., Any], xdata: Any, ydata: ArrayLike, p0: Optional[ArrayLike] = None,
              sigma: Optional[ArrayLike] = None, absolute_sigma: bool = False,
              check_finite: Optional[bool] = None, bounds: Any = (-np.inf, np.inf),
              method: Optional[str] = None, jac: Any = None, *, full_output: bool = False,
              nan_policy: Optional[str] = None, constraints: Any = (), **kwargs: Any) -> Any:
    """Takes the arguments of scipy.optimize.curve_fit, and returns (popt, pcov) as that does.

    `constraints` are those of scipy.optimize.minimize, on the vector of parameters. The covariance
    respects the active bounds and constraints. Further keywords go to `least_squares`.
    """
    if "args" in kwargs:
        raise ValueError("'args' is not a supported keyword argument.")
    start = _default_start(f, bounds) if p0 is None else np.atleast_1d(p0)
    checked = nan_policy is None if check_finite is None else check_finite
    convert: Any = np.asarray_chkfinite if checked else np.asarray
    observed = convert(ydata, np.float64)
    if isinstance(xdata, (list, tuple, np.ndarray)) or nan_policy is not None:
        xdata = convert(xdata, np.float64)
    if observed.size == 0:
        raise ValueError("`ydata` must not be empty!")
    xdata, observed, sigma = _without_nan(xdata, observed, sigma, nan_policy)
    plain = (method in (None, "lm") and isinstance(constraints, tuple) and not constraints
             and np.isinf(bound_arrays(bounds, start.size)).all())
    if plain and 1 < observed.size < start.size:
        raise TypeError(f"The number of func parameters={start.size} must not exceed the number "
                        f"of data points={observed.size}")
    whiten = _whitening(sigma, observed.size)
    if "maxfev" in kwargs:
        kwargs.setdefault("max_nfev", kwargs.pop("maxfev") or None)
    if (epsfcn := kwargs.pop("epsfcn", None)) is not None:
        kwargs.setdefault("diff_step", epsfcn ** (1 / 3))
    for only_for_minpack in "factor", "diag":
        kwargs.pop(only_for_minpack, None)
    turn: Any = np.transpose if kwargs.pop("col_deriv", False) else lambda matrix: matrix

    result = least_squares(
        lambda p: whiten(f(xdata, *p) - observed), start,
        (lambda p: whiten(turn(jac(xdata, *p)))) if callable(jac) else jac or "2-point",
        bounds, method or "trf", constraints=constraints,
        after_solve=lambda solver: _covariance(solver, absolute_sigma), **kwargs)
    if not result.success:
        raise RuntimeError(f"Optimal parameters not found: {result.message}")
    covariance, reason = result.analysis
    if reason:
        warnings.warn(f"Covariance of the parameters could not be estimated. {reason}",
                      OptimizeWarning, stacklevel=2)
    if full_output:
        return result.x, covariance, _details(result), result.message, result.status
    return result.x, covariance
