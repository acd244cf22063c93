"""The options of SciPy's methods, translated to Keel's."""

import numbers
import warnings
from typing import Any

from scipy.optimize import OptimizeWarning

# The limits of Keel's options.
_TIGHTEST_TOL, _LOOSEST_TOL = 1e-16, 0.1
_MOST_ITERATIONS = 2_000_000_000
_MOST_PAIRS = 200

# Keel has one tolerance, which bounds the errors in x, in f, in the gradient and in c.
_TOLERANCES = ("gtol", "ftol", "xtol", "xatol", "fatol", "xrtol", "catol", "barrier_tol",
               "feasibility_tol")

# These steer the inside of one of SciPy's methods, and have no counterpart.
_IGNORED = frozenset("""
    accuracy adaptive c1 c2 direc eps eta f_target factorization_method final_tr_radius
    finite_diff_rel_step hess_inv0 inexact initial_barrier_parameter initial_barrier_tolerance
    initial_constr_penalty initial_simplex initial_tr_radius initial_trust_radius iprint
    max_trust_radius maxCGit maxfev maxfun maxls mesg_num minfev norm offset rescale rhobeg scale
    sparse_jacobian stepmx subproblem_maxiter workers""".split())


def _at_most(value: Any, limit: float) -> Any:
    """Text is left for Keel to read, and NaN for it to refuse."""
    return limit if isinstance(value, numbers.Real) and float(value) > limit else value


def _translate_tolerances(options: dict[str, Any]) -> None:
    """The smallest one counts. In SciPy, 0 turns a test off and -1 asks for the default."""
    given = [float(options.pop(name)) for name in _TOLERANCES if name in options]
    given = [value for value in given if not value < 0]
    if "tol" in options:
        if not isinstance(options["tol"], numbers.Real) or not float(options["tol"]) >= 0:
            return
        given.append(float(options["tol"]))
    if given:
        tightest = min((value for value in given if value != 0), default=0)
        options["tol"] = min(max(tightest, _TIGHTEST_TOL), _LOOSEST_TOL)


def keel_options(given: dict[str, Any]) -> dict[str, Any]:
    """A name that neither SciPy nor Keel knows is passed on, so that Keel refuses it."""
    options = {name: value for name, value in given.items() if value is not None}
    ignored = sorted(_IGNORED.intersection(options))
    if ignored:
        warnings.warn(f"keel.minimize ignores these options of SciPy's methods: "
                      f"{', '.join(ignored)}", OptimizeWarning, stacklevel=3)
    for name in ignored:
        del options[name]

    _translate_tolerances(options)
    if "maxiter" in options:
        options["max_iter"] = options.pop("maxiter")
    if "max_iter" in options:
        options["max_iter"] = _at_most(options["max_iter"], _MOST_ITERATIONS)
    if "maxcor" in options:
        options.setdefault("lbfgs_memory", _at_most(options.pop("maxcor"), _MOST_PAIRS))
    verbose = options.pop("verbose", 0)
    if options.pop("disp", False):
        options.setdefault("print_level", 2)
    if verbose:
        options.setdefault("print_level", _at_most(verbose, 2))
    return options
