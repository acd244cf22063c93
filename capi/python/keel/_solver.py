"""The C ABI as a class. keel.h documents each function."""

import contextlib
import ctypes
import itertools
import operator
import os
import sys
import warnings
import weakref
from typing import Any, Callable, Iterator, NamedTuple, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _nodes
from ._arrays import Indices, Vector, argument, indices, pointer, read, vector, write
from ._codes import ERROR_STATE, OK, STOP, Error, Status
from ._expression import Expression, flat_nodes, nodes_of
from ._findings import (BoundFlags, Conflict, DependentConstraints, DependentGroup, LocalSolution,
                        ResidualVariance, ShiftGradient, SolutionChange, WeaklyActiveWarning, sides)
from ._guard import Guard
from ._interrupt import stopping_on_interrupt
from ._library import callback_type, library
from ._pattern import Pattern, dense_values

Function = Callable[[Vector], Any]
Product = Callable[[Vector, Vector], Any]
_TEXT_CAPACITY = 256


class Solution(NamedTuple):
    """At a solution, g + J'y + z = 0."""

    x: Vector
    y: Vector
    z: Vector


def _text(value: Optional[bytes]) -> str:
    return (value or b"").decode(errors="replace")


def _names(name_of: Callable[[int], Optional[bytes]]) -> Iterator[str]:
    return map(_text, itertools.takewhile(bool, map(name_of, itertools.count())))


def _print_line(level: int, line: str) -> None:
    print(line, file=sys.stdout, flush=True)


def version() -> str:
    """The library's version."""
    return _text(library().keel_version())


def options() -> dict[str, str]:
    """Each option, with what it does and the values it takes."""
    described = {}
    for name in _names(library().keel_option_name):
        values = ctypes.create_string_buffer(_TEXT_CAPACITY)
        library().keel_option_values(name.encode(), values, _TEXT_CAPACITY)
        purpose = _text(library().keel_option_help(name.encode()))
        described[name] = f"{purpose} Takes {_text(values.value)}."
    return described


class Solver:
    """A problem with n variables and m constraints, and its solver.

    Give f and c as expressions in `variables()`, or as callbacks. Callbacks take NumPy arrays and
    return their result. Indices start at 0.
    """

    def __init__(self, n: int, m: int = 0) -> None:
        self.n, self.m = operator.index(n), operator.index(m)
        self._handle = ctypes.c_void_p()
        self._guard = Guard()
        self._callbacks: dict[str, Any] = {}  # C holds their addresses
        self._solving = False
        self._has_expressions = False
        sizes = (min(max(size, -1), sys.maxsize) for size in (self.n, self.m))
        code = library().keel_create(ctypes.byref(self._handle), *sizes)
        if code != OK:
            cause = _text(library().keel_status_name(code))
            raise Error(code, f"cannot create a solver for n = {n}, m = {m}: {cause}")
        self._destroy = weakref.finalize(self, library().keel_destroy, self._handle)
        self.set_log_callback(None)

    def close(self) -> None:
        """Frees the solver now, rather than when it is collected."""
        self._destroy()

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def set_variable_bounds(self, lower: Optional[ArrayLike], upper: Optional[ArrayLike]) -> None:
        self._call("set_variable_bounds",
                   argument(lower, self.n, "lower"), argument(upper, self.n, "upper"))

    def set_constraint_bounds(self, lower: Optional[ArrayLike], upper: Optional[ArrayLike]) -> None:
        self._call("set_constraint_bounds",
                   argument(lower, self.m, "lower"), argument(upper, self.m, "upper"))

    def set_start(self, x: Optional[ArrayLike] = None, y: Optional[ArrayLike] = None,
                  z: Optional[ArrayLike] = None) -> None:
        self._call("set_start",
                   argument(x, self.n, "x"), argument(y, self.m, "y"), argument(z, self.n, "z"))

    def variables(self) -> Expression:
        """All n, as an array to slice and reshape."""
        return Expression(self, _nodes.filled(self, "variable_array", (self.n,), 0))

    def parameter(self, value: ArrayLike) -> Expression:
        """A constant that `set_parameter` may change between solves, or an array of them."""
        values = _nodes.real(value)
        return Expression(self, _nodes.filled(self, "parameter_array", values.shape,
                                              pointer(values)))

    def set_parameter(self, parameter: Any, value: ArrayLike) -> None:
        nodes, values = self._paired(parameter, value)
        self._call("set_parameter_array", nodes.size, pointer(nodes), pointer(values))

    def define_function(self, name: str, count: int, function: Callable[..., Any],
                        order: int = 2) -> Callable[..., Expression]:
        """Makes a function of `count` numbers usable in expressions, entry by entry.

        It returns (value, gradient, hessian), or with order=1 only the first two.
        """

        def body(arguments: int, value: int, gradient: int, hessian: int) -> None:
            results = function(*read(arguments, count))
            if not isinstance(results, (tuple, list)) or len(results) != order + 1:
                parts = ", ".join(["value", "gradient", "hessian"][:order + 1])
                raise TypeError(f"the function {name} must return ({parts}), not {results!r}")
            write(value, results[0], 1, f"the value of {name}")
            if gradient:
                write(gradient, results[1], count, f"the gradient of {name}")
            if hessian:
                whole = vector(results[2], count * count, f"the Hessian of {name}")
                lower = whole.reshape(count, count)[np.tril_indices(count)]
                write(hessian, lower, lower.size, name)

        callback = self._wrap("function", function, body)
        defined = self._checked(library().keel_define_function(
            self._open_handle(), name.encode(), count, order, callback, None))
        self._callbacks[f"function {defined}"] = callback
        return lambda *arguments: Expression(
            self, _nodes.call(self, defined, [nodes_of(self, entry) for entry in arguments]))

    def set_objective_expression(self, objective: Any) -> None:
        nodes = flat_nodes(self, objective)
        if nodes.size != 1:
            raise ValueError(f"the objective has {nodes.size} entries, not 1; take their sum")
        self._call("set_objective_expression", int(nodes[0]))
        self._has_expressions = True

    def set_constraint_expressions(self, constraints: Any) -> None:
        """An array, or a list of arrays of any shapes, with m entries in all."""
        nodes = flat_nodes(self, constraints)
        if nodes.size != self.m:
            raise ValueError(f"constraints has {nodes.size} entries, not {self.m}")
        self._call("set_constraint_expressions", pointer(nodes))
        self._has_expressions = True

    def evaluate(self, expression: Any, x: Optional[ArrayLike] = None) -> Any:
        """The number or array that it is at x, or by default at the solution."""
        nodes = nodes_of(self, expression)
        values = np.empty(nodes.shape)
        arguments = argument(x, self.n, "x"), nodes.size, pointer(nodes.ravel()), pointer(values)
        if self._solving:
            self._call("evaluate", *arguments)
        else:
            self._run("evaluate", *arguments)
        return values[()]

    def set_objective(self, value: Optional[Function], gradient: Optional[Function] = None) -> None:
        self._set("set_objective", self._eval(value, 1, "the objective"),
                  self._eval(gradient, self.n, "the gradient"))

    def set_constraints(self, values: Function) -> None:
        self._set("set_constraints", self._eval(values, self.m, "the constraint vector"))

    def set_objective_and_constraints(self, values: Function,
                                      gradient: Optional[Function] = None) -> None:
        """`values(x)` returns the pair (f, c), and runs once for each point."""
        n, m = self.n, self.m

        def body(x: int, out: int) -> None:
            pair = values(read(x, n))
            if not isinstance(pair, (tuple, list)) or len(pair) != 2:
                raise TypeError(f"the function must return the pair (f, c), not {pair!r}")
            parts = vector(pair[0], 1, "the objective"), vector(pair[1], m, "the constraint vector")
            write(out, np.concatenate(parts), 1 + m, "f and c")

        self._set("set_objective_and_constraints", self._wrap("eval", values, body),
                  self._eval(gradient, n, "the gradient"))

    def set_jacobian(self, values: Optional[Function], pattern: Any = None) -> None:
        """`pattern` is a sparse matrix, a tuple (rows, columns), or None for dense.

        `values` returns a matrix, or a vector in the pattern's order. With None, the pattern's
        entries are found by differences.
        """
        entries = Pattern(pattern, (self.m, self.n), "the Jacobian", symmetric=False)
        ordered = None if values is None else lambda x: entries.values(values(x))
        self._set("set_jacobian", self._eval(ordered, entries.rows.size, entries.what),
                  before=(entries.rows.size, pointer(entries.rows), pointer(entries.columns)))

    def set_hessian(self, values: Optional[Callable[[Vector, float, Vector], Any]],
                    pattern: Any = None) -> None:
        """`values(x, weight, y)` is the Hessian of weight * f + y'c, given as for set_jacobian.

        A matrix may be whole or one triangle; (rows, columns) must be one triangle.
        """
        n, m = self.n, self.m
        if values is None:
            pattern = ((), ())
        entries = Pattern(pattern, (n, n), "the Hessian", symmetric=True)

        def body(x: int, weight: float, y: int, out: int) -> None:
            assert values is not None
            result = entries.values(values(read(x, n), weight, read(y, m)))
            write(out, result, entries.rows.size, entries.what)

        self._set("set_hessian", self._wrap("hessian", values, body),
                  before=(entries.rows.size, pointer(entries.rows), pointer(entries.columns)))

    def set_hessian_pattern(self, pattern: Any) -> None:
        """Has the Hessian found by differences. `pattern` is as for set_hessian."""
        entries = Pattern(pattern, (self.n, self.n), "the Hessian", symmetric=True)
        self._call("set_hessian_pattern", entries.rows.size, pointer(entries.rows),
                   pointer(entries.columns))

    def set_jacobian_products(self, forward: Optional[Product],
                              transposed: Optional[Product]) -> None:
        """`forward(x, v)` is J v, and `transposed(x, v)` is J' v."""
        self._set("set_jacobian_products", self._product(forward, self.n, self.m, "J v"),
                  self._product(transposed, self.m, self.n, "J' v"))

    def set_hessian_product(
            self, product: Optional[Callable[[Vector, float, Vector, Vector], Any]]) -> None:
        """`product(x, weight, y, v)` is H v."""
        n, m = self.n, self.m

        def body(x: int, weight: float, y: int, v: int, out: int) -> None:
            assert product is not None
            write(out, product(read(x, n), weight, read(y, m), read(v, n)), n, "H v")

        self._set("set_hessian_product", self._wrap("hessian_product", product, body))

    def set_preconditioner(self, apply: Optional[Product]) -> None:
        """`apply(x, v)` approximates (J J')^-1 v."""
        self._set("set_preconditioner", self._product(apply, self.m, self.m, "the preconditioner"))

    def set_new_point_callback(self, announce: Optional[Function]) -> None:
        n = self.n

        def body(x: int) -> None:
            assert announce is not None
            announce(read(x, n))

        self._set("set_new_point_callback", self._wrap("point", announce, body))

    def set_thread_safe(self, safe: bool = True) -> None:
        """Lets the starts of `multistart` call the model from several threads at once."""
        self._call("set_thread_safe", int(bool(safe)))

    def set_linear_constraints(self, rows: ArrayLike) -> None:
        array = indices(rows, "rows")
        self._call("set_linear_constraints", array.size, pointer(array))

    def set_complementarity(self, variables: ArrayLike, constraints: ArrayLike) -> None:
        """Pairs each variable with a constraint. With x >= 0 and c >= 0, one of the two is 0."""
        columns, rows = indices(variables, "variables"), indices(constraints, "constraints")
        if columns.size != rows.size:
            raise ValueError(f"there are {columns.size} variables, but {rows.size} constraints")
        self._call("set_complementarity", columns.size, pointer(columns), pointer(rows))

    def set_scaling(self, objective: float = 0, variables: Optional[ArrayLike] = None,
                    constraints: Optional[ArrayLike] = None) -> None:
        self._call("set_scaling", objective, argument(variables, self.n, "variables"),
                   argument(constraints, self.m, "constraints"))

    def set_variable_names(self, names: Optional[Sequence[str]]) -> None:
        self._set_names("set_variable_names", names, self.n)

    def set_constraint_names(self, names: Optional[Sequence[str]]) -> None:
        self._set_names("set_constraint_names", names, self.m)

    def set_residuals(self, count: int, values: Optional[Function]) -> None:
        """Adds half the sum of the squares of `values(x)` to f, or the option `loss`."""
        self._set("set_residuals", self._eval(values, count, "the residual vector"),
                  before=(operator.index(count),))

    def set_residual_expressions(self, residuals: Any) -> None:
        """An array, or a list of arrays of any shapes."""
        nodes = flat_nodes(self, residuals)
        self._call("set_residual_expressions", nodes.size, pointer(nodes))
        self._has_expressions = True

    def set_residual_jacobian(self, values: Optional[Function], pattern: Any = None) -> None:
        """As set_jacobian."""
        shape, what = (self.residual_count(), self.n), "the residuals' Jacobian"
        if pattern is None:
            whole = None if values is None else lambda x: dense_values(values(x), shape, what)
            self._set("set_residual_jacobian_dense", self._eval(whole, shape[0] * shape[1], what))
            return
        entries = Pattern(pattern, shape, what, symmetric=False)
        ordered = None if values is None else lambda x: entries.values(values(x))
        self._set("set_residual_jacobian", self._eval(ordered, entries.rows.size, what),
                  before=(entries.rows.size, pointer(entries.rows), pointer(entries.columns)))

    def set_residual_jacobian_products(self, forward: Optional[Product],
                                       transposed: Optional[Product]) -> None:
        """`forward(x, v)` is A v, and `transposed(x, v)` is A' v."""
        count = self.residual_count()
        self._set("set_residual_jacobian_products", self._product(forward, self.n, count, "A v"),
                  self._product(transposed, count, self.n, "A' v"))

    def set_residual_weights(self, weights: Optional[ArrayLike]) -> None:
        """1 / sigma**2 for each residual."""
        self._call("set_residual_weights", argument(weights, self.residual_count(), "weights"))

    def residual_count(self) -> int:
        count = ctypes.c_int64()
        self._call("get_residual_count", ctypes.byref(count))
        return count.value

    def set_iteration_callback(self, callback: Optional[Callable[["Solver"], Any]]) -> None:
        """`callback(solver)` stops the solve by raising StopIteration."""
        solver = weakref.ref(self)

        def body(handle: int) -> int:
            this = solver()
            assert callback is not None and this is not None
            try:
                callback(this)
            except StopIteration:
                return STOP
            return OK

        self._set("set_iteration_callback", self._wrap("iteration", callback, body))

    def set_log_callback(self, callback: Optional[Callable[[int, str], Any]]) -> None:
        """`callback(level, line)`; with None, lines go to sys.stdout."""
        receive = callback or _print_line

        def body(level: int, line: bytes) -> None:
            receive(level, _text(line))

        self._set("set_log_callback", self._wrap("log", receive, body))

    def set_reduction(self, rank: int, reduce: Optional[Callable[[Vector, str], Any]]) -> None:
        """`reduce(values, operation)` returns their "sum" or "max" over all ranks."""

        def body(values: int, count: int, operation: int) -> None:
            assert reduce is not None
            result = reduce(read(values, count), ("sum", "max")[operation])
            write(values, result, count, "the reduction")

        # The other ranks wait for this one, also after one of its callbacks has failed.
        self._set("set_reduction", self._wrap("reduce", reduce, body, always=True), before=(rank,))

    def set_options(self, **values: Union[str, float, bool, "os.PathLike[str]"]) -> None:
        """Sets each in turn, as in set_options(tol=1e-6, warm_start=True)."""
        for name, value in values.items():
            if isinstance(value, (str, os.PathLike)):
                self._call("set_option", name.encode(), os.fsencode(value))
            else:
                self._call("set_number_option", name.encode(), float(value))

    def read_options(self, path: Union[str, "os.PathLike[str]"]) -> None:
        self._call("read_options", os.fsencode(path))

    def option(self, name: str) -> str:
        text = ctypes.create_string_buffer(_TEXT_CAPACITY)
        self._call("get_option", name.encode(), text, _TEXT_CAPACITY)
        return _text(text.value)

    def solve(self) -> Status:
        """An exception in a callback, or Ctrl-C, stops the solve and is raised here."""
        with (stopping_on_interrupt(self.request_stop) if self._has_expressions
              else contextlib.nullcontext()):
            return Status(self._run("solve"))

    def request_stop(self) -> None:
        """Ends a running solve, even within a factorization. May be called from another thread."""
        library().keel_request_stop(self._open_handle())

    def solution(self) -> Solution:
        solution = Solution(np.empty(self.n), np.empty(self.m), np.empty(self.n))
        self._call("get_solution", *map(pointer, solution))
        return solution

    def constraint_values(self) -> Vector:
        values = np.empty(self.m)
        self._call("get_constraint_values", pointer(values))
        return values

    def local_solutions(self) -> list[LocalSolution]:
        """The distinct solutions that the starts of the last solve found, the lowest first."""
        count, times, objective = ctypes.c_int64(), ctypes.c_int64(), ctypes.c_double()
        self._call("get_local_solution_count", ctypes.byref(count))
        found = []
        for k in range(count.value):
            point = np.empty(self.n), np.empty(self.m), np.empty(self.n)
            self._call("get_local_solution", k, ctypes.byref(objective), ctypes.byref(times),
                       *map(pointer, point))
            found.append(LocalSolution(objective.value, times.value, *point))
        return found

    def statistic(self, name: str) -> float:
        value = ctypes.c_double()
        self._call("get_statistic", name.encode(), ctypes.byref(value))
        return value.value

    def statistics(self) -> dict[str, float]:
        return {name: self.statistic(name) for name in _names(library().keel_statistic_name)}

    def method(self) -> str:
        return _text(library().keel_get_method(self._open_handle()))

    def message(self) -> str:
        return _text(library().keel_message(self._open_handle()))

    def sensitivity(self, variable_shift: Optional[ArrayLike] = None,
                    constraint_shift: Optional[ArrayLike] = None) -> SolutionChange:
        """How the solution moves when both bounds of each variable and constraint move so far."""
        change = SolutionChange(np.empty(self.n), np.empty(self.m), np.empty(self.n))
        self._differentiate("sensitivity", argument(variable_shift, self.n, "variable_shift"),
                            argument(constraint_shift, self.m, "constraint_shift"),
                            *map(pointer, change))
        return change

    def sensitivity_adjoint(self, w: ArrayLike) -> ShiftGradient:
        """The gradient of w'x with respect to all the shifts."""
        gradient = ShiftGradient(np.empty(self.n), np.empty(self.m))
        self._differentiate("sensitivity_adjoint", argument(w, self.n, "w"),
                            *map(pointer, gradient))
        return gradient

    def parameter_sensitivity(self, parameter: Any, shift: ArrayLike = 1) -> SolutionChange:
        """How the solution moves when this parameter, or this array of them, changes so far."""
        nodes, shifts = self._paired(parameter, shift)
        change = SolutionChange(np.empty(self.n), np.empty(self.m), np.empty(self.n))
        self._differentiate("parameter_sensitivity", nodes.size, pointer(nodes), pointer(shifts),
                            *map(pointer, change))
        return change

    def parameter_sensitivity_adjoint(self, w: ArrayLike, parameter: Any) -> Any:
        """The gradient of w'x with respect to the parameters, in their shape."""
        nodes = nodes_of(self, parameter)
        gradient = np.empty(nodes.shape)
        self._differentiate("parameter_sensitivity_adjoint", argument(w, self.n, "w"), nodes.size,
                            pointer(nodes.ravel()), pointer(gradient))
        return gradient[()]

    def inverse_reduced_hessian(self, variables: Optional[ArrayLike] = None) -> Vector:
        """Its square block for these variables, or for all."""
        chosen = indices(range(self.n) if variables is None else variables, "variables")
        matrix = np.empty((chosen.size, chosen.size))
        self._differentiate("inverse_reduced_hessian", chosen.size, pointer(chosen),
                            pointer(matrix))
        return matrix

    def find_weakly_active(self) -> BoundFlags:
        flags = np.empty(self.n, np.intc), np.empty(self.m, np.intc)
        self._run("find_weakly_active", None, *map(pointer, flags))
        return BoundFlags(*map(sides, flags))

    def residuals(self) -> Vector:
        values = np.empty(self.residual_count())
        self._run("get_residuals", pointer(values))
        return values

    def covariance(self, variables: Optional[ArrayLike] = None) -> Vector:
        """Of the fit: its square block for these variables, or for all."""
        return self._estimate("get_covariance", variables, 2)

    def standard_errors(self, variables: Optional[ArrayLike] = None) -> Vector:
        return self._estimate("get_standard_errors", variables, 1)

    def correlations(self, variables: Optional[ArrayLike] = None) -> Vector:
        return self._estimate("get_correlations", variables, 2)

    def residual_variance(self) -> ResidualVariance:
        variance, freedom = ctypes.c_double(), ctypes.c_int64()
        self._run("get_residual_variance", ctypes.byref(variance), ctypes.byref(freedom))
        return ResidualVariance(variance.value, freedom.value)

    def find_undetermined(self) -> Indices:
        """The variables that the data cannot determine. `message()` then names them."""
        flags = np.empty(self.n, np.intc)
        self._run("find_undetermined", None, pointer(flags))
        return np.flatnonzero(flags)

    def find_dependent_constraints(self) -> DependentConstraints:
        redundant, count, size = ctypes.c_int64(), ctypes.c_int64(), ctypes.c_int64()
        self._run("find_dependent_constraints", ctypes.byref(redundant), ctypes.byref(count))
        groups = []
        for k in range(count.value):
            self._call("get_dependent_group", k, ctypes.byref(size), None, None)
            group = DependentGroup(np.empty(size.value, np.int64), np.empty(size.value))
            self._call("get_dependent_group", k, None, pointer(group.rows), pointer(group.weights))
            groups.append(group)
        return DependentConstraints(redundant.value, groups)

    def find_conflict(self) -> Conflict:
        variables, constraints = np.empty(self.n, np.intc), np.empty(self.m, np.intc)
        irreducible = ctypes.c_int()
        self._run("find_conflict", pointer(variables), pointer(constraints),
                  ctypes.byref(irreducible))
        return Conflict(sides(variables), sides(constraints), bool(irreducible.value))

    def write_report(self, path: Union[str, "os.PathLike[str]"]) -> None:
        self._run("write_report", os.fsencode(path))

    def _estimate(self, name: str, variables: Optional[ArrayLike], dimensions: int) -> Vector:
        chosen = indices(range(self.n) if variables is None else variables, "variables")
        result = np.empty((chosen.size,) * dimensions)
        self._run(name, chosen.size, pointer(chosen), pointer(result))
        return result

    def _paired(self, parameter: Any, value: ArrayLike) -> tuple[Indices, Vector]:
        nodes = nodes_of(self, parameter)
        return nodes.ravel(), np.broadcast_to(_nodes.real(value), nodes.shape).ravel()

    def _run(self, name: str, *arguments: Any) -> int:
        """Calls a function that runs callbacks, and raises what one of them raised."""
        if self._solving:
            raise Error(ERROR_STATE, f"{name}() was called while this solver is solving")
        self._solving = True
        try:
            with self._guard.solving(self.request_stop):
                code = getattr(library(), "keel_" + name)(self._open_handle(), *arguments)
        finally:
            self._solving = False
        return self._checked(code)

    def _differentiate(self, name: str, *arguments: Any) -> None:
        self._run(name, *arguments)
        weak = ctypes.c_int64()
        self._call("find_weakly_active", ctypes.byref(weak), None, None)
        if weak.value > 0:
            warnings.warn(self.message(), WeaklyActiveWarning, stacklevel=3)

    def _open_handle(self) -> ctypes.c_void_p:
        if not self._destroy.alive:
            raise Error(ERROR_STATE, "the solver is closed")
        return self._handle

    def _checked(self, code: int) -> int:
        if code < 0:
            raise Error(code, self.message())
        return code

    def _call(self, name: str, *arguments: Any) -> None:
        self._checked(getattr(library(), "keel_" + name)(self._open_handle(), *arguments))

    def _set(self, name: str, *callbacks: Any, before: tuple[Any, ...] = ()) -> None:
        self._call(name, *before, *callbacks, None)
        self._callbacks[name] = callbacks

    def _set_names(self, setter: str, names: Optional[Sequence[str]], size: int) -> None:
        if names is not None and len(names) != size:
            raise ValueError(f"names has {len(names)} entries, not {size}")
        array = None if names is None else (ctypes.c_char_p * size)(*map(str.encode, names))
        self._call(setter, array)

    def _wrap(self, kind: str, function: object, body: Callable[..., Optional[int]],
              always: bool = False) -> Any:
        """`body` as a C callback, or NULL if the user's `function` is None."""
        if function is None:
            return None
        if isinstance(function, Expression):
            raise TypeError("an expression is not a callback: give it to set_objective_expression "
                            "or set_constraint_expressions")
        if not callable(function):
            raise TypeError(f"a callback must be callable, not {type(function).__name__}")
        return callback_type(kind)(self._guard.wrap(body, always))

    def _eval(self, function: Any, size: int, what: str) -> Any:
        n = self.n
        return self._wrap("eval", function,
                          lambda x, out: write(out, function(read(x, n)), size, what))

    def _product(self, function: Any, inputs: int, outputs: int, what: str) -> Any:
        n = self.n
        return self._wrap("product", function, lambda x, v, out: write(
            out, function(read(x, n), read(v, inputs)), outputs, what))
