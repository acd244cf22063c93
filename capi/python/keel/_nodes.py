"""Builds expressions, an array at a time. An array of expressions is an array of keel_expr."""

import ctypes
from typing import TYPE_CHECKING, Any, Sequence

import numpy as np
import scipy.sparse

from ._arrays import Indices, pointer
from ._library import library
from ._operations import Op

if TYPE_CHECKING:
    from ._solver import Solver


def filled(solver: "Solver", name: str, shape: tuple[int, ...], *arguments: Any) -> Indices:
    """The results of the C function `name`, which is one of those that end in _array."""
    results = np.empty(shape, np.int64)
    solver._call(name, results.size, *arguments, pointer(results))
    return results


def real(values: Any) -> Any:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"expected real numbers, not {values!r}")
    return np.asarray(array, np.float64, order="C")


def constants(solver: "Solver", values: Any) -> Indices:
    if isinstance(values, (int, float)):
        return np.array(solver._checked(library().keel_constant(solver._open_handle(), values)))
    array = real(values)
    return filled(solver, "constant_array", array.shape, pointer(array))


def apply(solver: "Solver", operation: Op, arguments: Sequence[Indices]) -> Indices:
    """Entry by entry, with broadcasting."""
    if any(argument.ndim for argument in arguments):
        return reduce(solver, operation, np.stack(np.broadcast_arrays(*arguments), axis=-1))
    few = (ctypes.c_int64 * len(arguments))(*map(int, arguments))
    return np.array(solver._checked(
        library().keel_apply(solver._open_handle(), operation, len(few), few)))


def reduce(solver: "Solver", operation: Op, arguments: Indices) -> Indices:
    """Along the last axis."""
    rows = np.ascontiguousarray(arguments)
    return filled(solver, "apply_array", rows.shape[:-1], operation, rows.shape[-1], pointer(rows))


def call(solver: "Solver", function: int, arguments: Sequence[Indices]) -> Indices:
    """Entry by entry, with broadcasting."""
    rows = np.stack(np.broadcast_arrays(*arguments), axis=-1) if arguments else np.empty(0, int)
    results = np.empty(rows.shape[:-1], np.int64)
    for place in np.ndindex(results.shape):
        row = np.ascontiguousarray(rows[place])
        results[place] = solver._checked(
            library().keel_call(solver._open_handle(), function, row.size, pointer(row)))
    return results


def linear_map(solver: "Solver", matrix: Any, terms: Indices) -> Indices:
    """matrix @ terms, for a dense or sparse matrix of numbers, and terms with two axes."""
    rows = scipy.sparse.csr_array(matrix if scipy.sparse.issparse(matrix) else real(matrix))
    columns = terms.shape[1]
    starts = np.concatenate([[0], np.cumsum(np.tile(np.diff(rows.indptr), columns))])
    return filled(solver, "linear_sum_array", (columns, rows.shape[0]),
                  pointer(starts.astype(np.int64)), pointer(np.tile(real(rows.data), columns)),
                  pointer(np.ascontiguousarray(terms[rows.indices].T))).T
