"""NumPy's functions, for expressions. Importing this fills the tables of _expression.py."""

import functools
import math
from typing import Any, Callable, Optional

import numpy as np
import scipy.sparse

from . import _nodes
from ._expression import (FUNCTIONS, UFUNC_METHODS, UFUNCS, Axes, Expression, apply, lift,
                          nodes_of, solver_of)
from ._operations import Op


def _shape(value: Any) -> tuple[int, ...]:
    return np.shape(value) if solver_of(value) is None else lift(value).shape


def _matmul(a: Any, b: Any) -> Expression:
    left, right = _shape(a), _shape(b)
    if not left or not right or left[-1] != right[-min(len(right), 2)]:
        raise ValueError(f"the shapes {left} and {right} do not fit a matrix product")
    if len(left) <= 2 and len(right) <= 2:
        if solver_of(a) is None:
            terms = lift(b)
            matrix = a if len(left) == 2 else np.reshape(a, (1, -1))
            columns = terms._nodes if terms.ndim == 2 else terms._nodes[:, None]
            nodes = _nodes.linear_map(terms._solver, matrix, columns)
            return terms._like(nodes.reshape(left[:-1] + right[1:]))
        if solver_of(b) is None:
            return _matmul(b.T if scipy.sparse.issparse(b) else np.transpose(b), lift(a).T).T
    a, b = lift(a, b), lift(b, a)
    if b.ndim == 1:
        return apply(Op.PRODUCT, a, b).sum(-1)
    return apply(Op.PRODUCT, a[..., None], b if a.ndim == 1 else b[..., None, :, :]).sum(-2)


def _dot(a: Any, b: Any) -> Expression:
    if len(_shape(b)) > 2:
        raise TypeError("the second argument of dot may have at most two axes; use @ for more")
    return _matmul(a, b) if _shape(a) and _shape(b) else apply(Op.PRODUCT, a, b)


def _accumulate(operation: Op, a: Expression, axis: Optional[int] = None) -> Expression:
    result = a.flatten() if axis is None else a.copy()
    slices = np.moveaxis(result._nodes, axis or 0, 0)
    for k in range(1, len(slices)):
        slices[k] = _nodes.apply(a._solver, operation, [slices[k - 1, ...], slices[k, ...]])
    return result


def _diff(a: Expression, n: int = 1, axis: int = -1) -> Expression:
    result = a._like(np.moveaxis(a._nodes, axis, 0))
    for _ in range(min(n, len(result))):
        result = result[1:] - result[:-1]
    return a._like(np.moveaxis(result._nodes, 0, axis))


def _norm(x: Expression, ord: Optional[float] = None, axis: Axes = None,
          keepdims: bool = False) -> Expression:
    if ord is None:
        return apply(Op.SQRT, apply(Op.SQUARE, x).sum(axis, keepdims=keepdims))
    if not (ord > 0 and (isinstance(axis, int) or x.ndim == 1)):
        raise ValueError("for expressions, `ord` must be positive, and the norm that of a vector")
    if ord == 2:
        return _norm(x, None, axis, keepdims)
    if ord == math.inf:
        return abs(x).max(axis, keepdims=keepdims)
    if ord == 1:
        return abs(x).sum(axis, keepdims=keepdims)
    return (abs(x) ** ord).sum(axis, keepdims=keepdims) ** (1 / ord)


def _clip(a: Any, a_min: Any = None, a_max: Any = None) -> Expression:
    result = lift(a, a_min, a_max)
    result = result if a_min is None else apply(Op.MAX, result, a_min)
    return result if a_max is None else apply(Op.MIN, result, a_max)


def _where(condition: Any, x: Any, y: Any) -> Expression:
    if solver_of(condition) is not None:
        return apply(Op.IF, condition, x, y)
    chosen = lift(x, y)
    return chosen._like(np.where(condition, chosen._nodes, lift(y, x)._nodes))


def _full_like(a: Expression, fill_value: Any, shape: Any = None) -> Expression:
    return a._like(np.full(a.shape if shape is None else shape, nodes_of(a._solver, fill_value)))


def _cross(a: Any, b: Any) -> Any:
    a, b = lift(a, b), lift(b, a)
    if a.shape[-1:] != (3,) or b.shape[-1:] != (3,):
        raise ValueError("for expressions, cross needs vectors of three entries on the last axis")
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def _polyval(p: Any, x: Any) -> Expression:
    total = _full_like(lift(x, p), 0)
    for coefficient in p:
        total = total * x + coefficient
    return total


def _rearranging(function: Any, arrays: int = 1, of_list: bool = False) -> Callable[..., Any]:
    """A function that only moves the entries of its first arguments, or sets some to zero."""

    def rearrange(*arguments: Any, **keywords: Any) -> Any:
        solver = solver_of(arguments[:arrays])
        if solver is None:
            raise TypeError(f"{function.__name__} cannot take an expression in that place")
        given = [[nodes_of(solver, entry) for entry in argument] if of_list
                 else nodes_of(solver, argument) for argument in arguments[:arrays]]

        def wrap(nodes: Any) -> Expression:
            assert solver is not None
            if not np.all(nodes):  # no expression has the name 0
                nodes = np.where(nodes == 0, _nodes.constants(solver, 0), nodes)
            return Expression(solver, nodes)

        result = function(*given, *arguments[arrays:], **keywords)
        return list(map(wrap, result)) if isinstance(result, (list, tuple)) else wrap(result)

    return rearrange


_OPERATIONS = {
    "add": Op.SUM, "subtract": Op.DIFFERENCE, "multiply": Op.PRODUCT, "divide": Op.QUOTIENT,
    "true_divide": Op.QUOTIENT, "power": Op.POWER, "float_power": Op.POWER,
    "negative": Op.NEGATIVE, "square": Op.SQUARE, "sqrt": Op.SQRT, "exp": Op.EXP,
    "expm1": Op.EXPM1, "log": Op.LOG, "log1p": Op.LOG1P, "log10": Op.LOG10, "sin": Op.SIN,
    "cos": Op.COS, "tan": Op.TAN, "arcsin": Op.ASIN, "arccos": Op.ACOS, "arctan": Op.ATAN,
    "arctan2": Op.ATAN2, "sinh": Op.SINH, "cosh": Op.COSH, "tanh": Op.TANH, "arcsinh": Op.ASINH,
    "arccosh": Op.ACOSH, "arctanh": Op.ATANH, "erf": Op.ERF, "expit": Op.LOGISTIC,
    "absolute": Op.ABS, "fabs": Op.ABS, "minimum": Op.MIN, "maximum": Op.MAX,
    "fmod": Op.REMAINDER, "floor": Op.FLOOR, "ceil": Op.CEIL, "less": Op.LESS,
    "less_equal": Op.LESS_EQUAL, "equal": Op.EQUAL, "not_equal": Op.NOT_EQUAL,
    "greater_equal": Op.GREATER_EQUAL, "greater": Op.GREATER, "logical_and": Op.AND,
    "bitwise_and": Op.AND, "logical_or": Op.OR, "bitwise_or": Op.OR, "logical_not": Op.NOT,
    "invert": Op.NOT,
}

UFUNCS.update({name: functools.partial(apply, op) for name, op in _OPERATIONS.items()})
UFUNCS.update(
    matmul=_matmul,
    positive=lambda a: +a,
    reciprocal=lambda a: 1 / a,
    exp2=lambda a: 2 ** a,
    log2=lambda a: apply(Op.LOG, a) / math.log(2),
    cbrt=lambda a: apply(Op.SIGNED_POWER, a, 1 / 3),
    hypot=lambda a, b: apply(Op.SQRT, lift(a, b) ** 2 + lift(b, a) ** 2),
    sign=lambda a: (a > 0) - (a < 0),
    rint=lambda a: apply(Op.ROUND, a, 0),
    trunc=lambda a: apply(Op.TRUNCATE, a, 0),
    deg2rad=lambda a: a * (math.pi / 180),
    radians=lambda a: a * (math.pi / 180),
    rad2deg=lambda a: a * (180 / math.pi),
    degrees=lambda a: a * (180 / math.pi),
)


def _add_methods(name: str, op: Op) -> None:
    UFUNC_METHODS[name, "reduce"] = lambda a, axis=0, keepdims=False: a._reduce(op, axis, keepdims)
    UFUNC_METHODS[name, "accumulate"] = lambda a, axis=0: _accumulate(op, a, axis)


for _name in "add", "multiply", "minimum", "maximum":
    _add_methods(_name, _OPERATIONS[_name])

FUNCTIONS.update({function: _rearranging(function) for function in (
    np.reshape, np.ravel, np.transpose, np.swapaxes, np.moveaxis, np.squeeze, np.expand_dims,
    np.atleast_1d, np.atleast_2d, np.broadcast_to, np.copy, np.roll, np.flip, np.tile, np.repeat,
    np.take, np.delete, np.split, np.diag, np.diagonal, np.tril, np.triu)})
FUNCTIONS.update({function: _rearranging(function, of_list=True) for function in (
    np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack)})
FUNCTIONS.update({
    np.append: _rearranging(np.append, arrays=2),
    np.shape: lambda a: a.shape,
    np.ndim: lambda a: a.ndim,
    np.size: lambda a, axis=None: np.size(a._nodes, axis),
    np.sum: Expression.sum,
    np.prod: Expression.prod,
    np.mean: Expression.mean,
    np.min: Expression.min,
    np.amin: Expression.min,
    np.max: Expression.max,
    np.amax: Expression.max,
    np.cumsum: functools.partial(_accumulate, Op.SUM),
    np.cumprod: functools.partial(_accumulate, Op.PRODUCT),
    np.diff: _diff,
    np.dot: _dot,
    np.outer: lambda a, b: lift(a, b).reshape(-1, 1) * lift(b, a).ravel(),
    np.cross: _cross,
    np.trace: lambda a: np.diagonal(a).sum(-1),
    np.linalg.norm: _norm,
    np.polyval: _polyval,
    np.clip: _clip,
    np.where: _where,
    np.full_like: _full_like,
    np.zeros_like: functools.partial(_full_like, fill_value=0),
    np.empty_like: functools.partial(_full_like, fill_value=0),
    np.ones_like: functools.partial(_full_like, fill_value=1),
})
