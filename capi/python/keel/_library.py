"""Finds libkeel and declares its functions."""

import ctypes
import functools
import importlib.util
import os
import subprocess
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import Any, Iterator

SONAME = "libkeel.so.1"

# A letter for each C type; every pointer but a constant string is `p`.
TYPES: dict[str, Any] = {
    "v": None, "i": c_int, "l": c_int64, "d": c_double, "p": c_void_p, "s": c_char_p,
}

# The result, then the arguments.
CALLBACKS = {
    "eval": "i ppp",
    "hessian": "i pdppp",
    "product": "i pppp",
    "hessian_product": "i pdpppp",
    "point": "i pp",
    "function": "i ppppp",
    "iteration": "i pp",
    "log": "v isp",
    "reduce": "i plip",
}
FUNCTIONS = {
    "create": "i pll",
    "destroy": "v p",
    "message": "s p",
    "version": "s",
    "status_name": "s i",
    "get_size": "i ppp",
    "set_variable_bounds": "i ppp",
    "set_constraint_bounds": "i ppp",
    "set_start": "i pppp",
    "variable": "l pl",
    "constant": "l pd",
    "parameter": "l pd",
    "set_parameter": "i pld",
    "apply": "l pilp",
    "linear_sum": "l plpp",
    "define_function": "l pslipp",
    "call": "l pllp",
    "set_objective_expression": "i pl",
    "set_constraint_expressions": "i pp",
    "evaluate": "i pplpp",
    "variable_array": "i pllp",
    "constant_array": "i plpp",
    "parameter_array": "i plpp",
    "set_parameter_array": "i plpp",
    "apply_array": "i plilpp",
    "linear_sum_array": "i plpppp",
    "set_objective": "i pppp",
    "set_constraints": "i ppp",
    "set_index_base": "i pi",
    "set_jacobian": "i plpppp",
    "set_jacobian_csc": "i ppppp",
    "set_jacobian_dense": "i ppp",
    "set_objective_and_constraints": "i pppp",
    "set_hessian_pattern": "i plpp",
    "set_hessian": "i plpppp",
    "set_hessian_csc": "i ppppp",
    "set_jacobian_products": "i pppp",
    "set_hessian_product": "i ppp",
    "set_preconditioner": "i ppp",
    "set_new_point_callback": "i ppp",
    "set_thread_safe": "i pi",
    "set_linear_constraints": "i plp",
    "set_complementarity": "i plpp",
    "set_scaling": "i pdpp",
    "set_variable_names": "i pp",
    "set_constraint_names": "i pp",
    "set_residuals": "i plpp",
    "set_residual_expressions": "i plp",
    "set_residual_jacobian": "i plpppp",
    "set_residual_jacobian_dense": "i ppp",
    "set_residual_jacobian_products": "i pppp",
    "set_residual_weights": "i pp",
    "get_residual_count": "i pp",
    "set_iteration_callback": "i ppp",
    "set_log_callback": "i ppp",
    "set_reduction": "i pipp",
    "set_option": "i pss",
    "set_number_option": "i psd",
    "read_options": "i ps",
    "get_option": "i pspl",
    "get_number_option": "i psp",
    "option_name": "s i",
    "option_help": "s s",
    "option_values": "i spl",
    "solve": "i p",
    "request_stop": "v p",
    "get_solution": "i pppp",
    "get_constraint_values": "i pp",
    "get_statistic": "i psp",
    "statistic_name": "s i",
    "get_method": "s p",
    "get_local_solution_count": "i pp",
    "get_local_solution": "i plppppp",
    "sensitivity": "i pppppp",
    "sensitivity_adjoint": "i pppp",
    "parameter_sensitivity": "i plppppp",
    "parameter_sensitivity_adjoint": "i pplpp",
    "inverse_reduced_hessian": "i plpp",
    "find_weakly_active": "i pppp",
    "get_residuals": "i pp",
    "get_covariance": "i plpp",
    "get_standard_errors": "i plpp",
    "get_correlations": "i plpp",
    "get_residual_variance": "i ppp",
    "find_undetermined": "i ppp",
    "find_dependent_constraints": "i ppp",
    "get_dependent_group": "i plppp",
    "find_conflict": "i pppp",
    "write_report": "i ps",
}


def _types(signature: str) -> list[Any]:
    return [TYPES[letter] for letter in signature.replace(" ", "")]


def callback_type(kind: str) -> Any:
    return CFUNCTYPE(*_types(CALLBACKS[kind]))


def _candidates() -> Iterator[str]:
    if os.environ.get("KEEL_LIBRARY"):
        yield os.environ["KEEL_LIBRARY"]
        return
    bundle = importlib.util.find_spec("_keel_native")  # part of a wheel that holds the library
    if bundle is not None and bundle.origin is not None:
        yield os.path.join(os.path.dirname(bundle.origin), SONAME)
        return
    yield SONAME
    try:
        folder = subprocess.check_output(
            ["pkg-config", "--variable=libdir", "keel"], stderr=subprocess.DEVNULL, text=True)
    except (OSError, subprocess.CalledProcessError):
        return
    yield os.path.join(folder.strip(), SONAME)


@functools.cache
def library() -> ctypes.CDLL:
    failures = []
    for path in _candidates():
        try:
            loaded = ctypes.CDLL(path)
        except OSError as error:
            failures.append(str(error))
            continue
        for name, signature in FUNCTIONS.items():
            function = getattr(loaded, "keel_" + name)
            function.restype, *arguments = _types(signature)
            function.argtypes = arguments
        return loaded
    raise OSError(f"cannot load Keel's library ({'; '.join(failures)}). Install it, or set "
                  f"KEEL_LIBRARY to the path of {SONAME}.")
