"""Arrays of expressions, which behave as NumPy's arrays of numbers do."""

import numbers
import sys
from typing import TYPE_CHECKING, Any, Callable, Iterator, NoReturn, Optional, Union

import numpy as np
import scipy.sparse

from . import _nodes
from ._arrays import Indices
from ._operations import Op

if TYPE_CHECKING:
    from ._solver import Solver

Axes = Union[None, int, tuple[int, ...]]

# What stands for each ufunc and each other function of NumPy. _numpy_functions.py fills them.
UFUNCS: dict[str, Callable[..., Any]] = {}
UFUNC_METHODS: dict[tuple[str, str], Callable[..., Any]] = {}
FUNCTIONS: dict[Any, Callable[..., Any]] = {}


def solver_of(value: Any) -> Optional["Solver"]:
    """That of the first expression in a value, which may be a nested list."""
    if isinstance(value, Expression):
        return value._solver
    if isinstance(value, np.ndarray) and value.dtype == object:
        return solver_of(value.tolist())
    entries = value if isinstance(value, (list, tuple)) else ()
    return next((solver for solver in map(solver_of, entries) if solver is not None), None)


def nodes_of(solver: "Solver", value: Any) -> Indices:
    """Numbers become constants. The library refuses the nodes of another solver."""
    if isinstance(value, Expression):
        return value._nodes
    if isinstance(value, np.ndarray) and value.dtype == object:
        return nodes_of(solver, value.tolist())
    if scipy.sparse.issparse(value):
        raise TypeError("a sparse matrix and an expression can only be multiplied with @")
    if solver_of(value) is None:
        return _nodes.constants(solver, value)
    return np.stack([nodes_of(solver, entry) for entry in value])


def flat_nodes(solver: "Solver", value: Any) -> Indices:
    """The entries of an array, or those of a list of arrays of any shapes, one after another."""
    if isinstance(value, (list, tuple)):
        return np.concatenate([np.empty(0, np.int64), *(flat_nodes(solver, v) for v in value)])
    return nodes_of(solver, value).ravel()


def lift(value: Any, *others: Any) -> "Expression":
    """`value` as an expression, of the solver that it or one of the others has."""
    solver = solver_of((value, others))
    if solver is None:
        raise TypeError("none of the arguments is an expression")
    return Expression(solver, nodes_of(solver, value))


def apply(operation: Op, *arguments: Any) -> "Expression":
    solver = solver_of(arguments)
    assert solver is not None
    nodes = [nodes_of(solver, argument) for argument in arguments]
    return Expression(solver, _nodes.apply(solver, operation, nodes))


def _operator(operation: Op, reflected: bool = False) -> Callable[[Any, Any], "Expression"]:
    def method(self: "Expression", other: Any) -> Any:
        known = (Expression, numbers.Number, np.ndarray, np.generic, list, tuple)
        if not isinstance(other, known) and not scipy.sparse.issparse(other):
            return NotImplemented
        return apply(operation, other, self) if reflected else apply(operation, self, other)

    return method


class Expression:
    """A formula in the variables of one Solver, or an array of formulas.

    Get the first from `Solver.variables` and `Solver.parameter`, and combine them with operators
    and NumPy's functions.
    """

    __slots__ = ("_solver", "_nodes")

    def __init__(self, solver: "Solver", nodes: Any) -> None:
        self._solver = solver
        self._nodes: Indices = np.asarray(nodes)

    def _like(self, nodes: Any) -> "Expression":
        return Expression(self._solver, nodes)

    def __repr__(self) -> str:
        return f"<keel.Expression of shape {self.shape}>"

    @property
    def shape(self) -> tuple[int, ...]:
        return self._nodes.shape

    @property
    def ndim(self) -> int:
        return self._nodes.ndim

    @property
    def size(self) -> int:
        return self._nodes.size

    @property
    def T(self) -> "Expression":
        return self._like(self._nodes.T)

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator["Expression"]:
        return map(self._like, self._nodes)

    def __getitem__(self, index: Any) -> "Expression":
        return self._like(self._nodes[self._checked_index(index)])

    def __setitem__(self, index: Any, value: Any) -> None:
        self._nodes[self._checked_index(index)] = nodes_of(self._solver, value)

    def _checked_index(self, index: Any) -> Any:
        parts = index if isinstance(index, tuple) else (index,)
        if any(isinstance(part, Expression) for part in parts):
            self.__bool__()
        return index

    def reshape(self, *shape: Any, order: Any = "C") -> "Expression":
        return self._like(self._nodes.reshape(*shape, order=order))

    def ravel(self, order: Any = "C") -> "Expression":
        return self._like(self._nodes.ravel(order))

    def flatten(self, order: Any = "C") -> "Expression":
        return self._like(self._nodes.flatten(order))

    def transpose(self, *axes: Any) -> "Expression":
        return self._like(self._nodes.transpose(*axes))

    def copy(self) -> "Expression":
        return self._like(self._nodes.copy())

    def _reduce(self, operation: Op, axis: Axes, keepdims: bool) -> "Expression":
        given = range(self.ndim) if axis is None else axis if isinstance(axis, tuple) else [axis]
        axes = tuple(given)
        kept = self.ndim - len(axes)
        moved = np.moveaxis(self._nodes, axes, range(kept, self.ndim))
        rows = moved.reshape(*moved.shape[:kept], int(np.prod(moved.shape[kept:])))
        nodes = _nodes.reduce(self._solver, operation, rows)
        return self._like(np.expand_dims(nodes, axes) if keepdims else nodes)

    def sum(self, axis: Axes = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(Op.SUM, axis, keepdims)

    def prod(self, axis: Axes = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(Op.PRODUCT, axis, keepdims)

    def min(self, axis: Axes = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(Op.MIN, axis, keepdims)

    def max(self, axis: Axes = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(Op.MAX, axis, keepdims)

    def mean(self, axis: Axes = None, *, keepdims: bool = False) -> "Expression":
        total = self.sum(axis, keepdims=keepdims)
        return total / (self.size // max(total.size, 1))

    def dot(self, other: Any) -> "Expression":
        result: Expression = FUNCTIONS[np.dot](self, other)
        return result

    __add__, __radd__ = _operator(Op.SUM), _operator(Op.SUM, True)
    __sub__, __rsub__ = _operator(Op.DIFFERENCE), _operator(Op.DIFFERENCE, True)
    __mul__, __rmul__ = _operator(Op.PRODUCT), _operator(Op.PRODUCT, True)
    __truediv__, __rtruediv__ = _operator(Op.QUOTIENT), _operator(Op.QUOTIENT, True)
    __pow__, __rpow__ = _operator(Op.POWER), _operator(Op.POWER, True)
    __and__, __rand__ = _operator(Op.AND), _operator(Op.AND, True)
    __or__, __ror__ = _operator(Op.OR), _operator(Op.OR, True)
    __lt__, __le__ = _operator(Op.LESS), _operator(Op.LESS_EQUAL)
    __gt__, __ge__ = _operator(Op.GREATER), _operator(Op.GREATER_EQUAL)
    __eq__ = _operator(Op.EQUAL)  # type: ignore[assignment]
    __ne__ = _operator(Op.NOT_EQUAL)  # type: ignore[assignment]

    def __pos__(self) -> "Expression":
        return self.copy()

    def __neg__(self) -> "Expression":
        return apply(Op.NEGATIVE, self)

    def __abs__(self) -> "Expression":
        return apply(Op.ABS, self)

    def __invert__(self) -> "Expression":
        return apply(Op.NOT, self)

    def __matmul__(self, other: Any) -> "Expression":
        result: Expression = UFUNCS["matmul"](self, other)
        return result

    def __rmatmul__(self, other: Any) -> "Expression":
        result: Expression = UFUNCS["matmul"](other, self)
        return result

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a model cannot branch on an expression, which has no value until the solve: use "
            "numpy.where, numpy.minimum or numpy.maximum, and &, | and ~ for conditions")

    def __float__(self) -> NoReturn:
        raise TypeError(
            "an expression has no value until the solve: use NumPy's functions rather than those "
            "of math, numpy.zeros_like(x) for an array to fill, and Solver.evaluate for a value")

    __int__ = __float__

    def __array__(self, dtype: Any = None, copy: Optional[bool] = None) -> Any:
        """An array of objects, each a single expression.

        A sparse matrix of SciPy cannot multiply those. It leaves `A @ x` to __rmatmul__ only if x
        converts to one opaque object, so that is what it is given.
        """
        if dtype is not None and np.dtype(dtype) != object:
            self.__float__()
        opaque = sys._getframe(1).f_globals.get("__name__", "").startswith("scipy.sparse")
        entries = [self] if opaque else list(self.ravel())
        objects = np.empty(len(entries), object)
        for k, entry in enumerate(entries):
            objects[k] = entry
        return objects.reshape(() if opaque else self.shape)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        if "out" in keywords:
            raise TypeError("an array of numbers cannot hold expressions: write a = a + x, not "
                            "a += x, or begin with numpy.zeros_like(x)")
        name = ufunc.__name__
        function = UFUNCS.get(name) if method == "__call__" else UFUNC_METHODS.get((name, method))
        if function is None:
            suffix = "" if method == "__call__" else "." + method
            raise TypeError(f"the ufunc {name}{suffix} cannot take expressions")
        return function(*inputs, **keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if function not in FUNCTIONS:
            raise TypeError(f"{function.__module__}.{function.__name__} cannot take expressions")
        return FUNCTIONS[function](*arguments, **keywords)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """On an array of objects, a ufunc calls each object's method of its own name."""
        if name not in UFUNCS:
            raise AttributeError(f"'Expression' object has no attribute {name!r}")
        return lambda *others: UFUNCS[name](self, *others)
