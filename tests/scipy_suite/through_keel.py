"""A pytest plugin that sends SciPy's calls of SLSQP, trust-constr and COBYLA to keel.minimize.

Each of SciPy's methods numbers its endings in its own way, so the plugin gives a success the number
that the test expects of the method it named. It changes nothing else.
"""

from typing import Any

import scipy.optimize

import keel

SUCCESS = {"slsqp": 0, "trust-constr": 1, "cobyla": 1}
FAILURE = {"slsqp": 9, "trust-constr": 0, "cobyla": 2}
_minimize = scipy.optimize.minimize


def _renumbered(result: Any, method: str) -> Any:
    result.status = (SUCCESS if result.success else FAILURE)[method]
    return result


def _through_keel(fun: Any, x0: Any, args: Any = (), method: Any = None, **keywords: Any) -> Any:
    name = (method or "slsqp").lower()
    if name not in SUCCESS:
        return _minimize(fun, x0, args, method, **keywords)
    return _renumbered(_minimize(fun, x0, args, keel.minimize, **keywords), name)


scipy.optimize.minimize = _through_keel

# What fmin_slsqp and fmin_cobyla call.
scipy.optimize._slsqp_py._minimize_slsqp = (
    lambda *arguments, **keywords: _renumbered(keel.minimize(*arguments, **keywords), "slsqp"))
scipy.optimize._cobyla_py._minimize_cobyla = (
    lambda *arguments, **keywords: _renumbered(keel.minimize(*arguments, **keywords), "cobyla"))
