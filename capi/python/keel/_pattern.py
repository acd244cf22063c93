"""Sparsity patterns, and the values of a matrix in a pattern's order."""

from typing import Any

import numpy as np
import scipy.sparse

from ._arrays import Indices, Vector, indices, vector
from ._codes import Undefined


class OutsidePattern(ValueError):
    """A callback's matrix has a nonzero where its pattern has no entry."""

    def __init__(self, pattern: "Pattern", matrix: Any, row: int, column: int) -> None:
        super().__init__(f"{pattern.what} has a nonzero at ({row}, {column}), outside its pattern")
        self.what, self.symmetric = pattern.what, pattern.symmetric
        self.matrix = matrix


def as_coo(matrix: Any) -> Any:
    """A sparse array with two dimensions. A vector becomes one row."""
    entries = scipy.sparse.coo_array(
        matrix if scipy.sparse.issparse(matrix) else np.atleast_2d(matrix))
    return entries if entries.ndim == 2 else entries.reshape((1, -1))


def lower_triangle(matrix: Any) -> Any:
    """Of a symmetric matrix that is given whole or by either triangle."""
    entries = as_coo(matrix)
    if not entries.data[entries.row > entries.col].any():
        entries = entries.T
    keep = entries.row >= entries.col
    return scipy.sparse.coo_array(
        (entries.data[keep], (entries.row[keep], entries.col[keep])), shape=entries.shape)


def dense_values(result: Any, shape: tuple[int, int], what: str) -> Any:
    """Row after row, from a matrix or from a vector that is already in that order."""
    array = result.toarray() if scipy.sparse.issparse(result) else result
    if np.ndim(array) >= 2 and np.shape(array) != shape:
        raise ValueError(f"{what} has shape {np.shape(array)}, not {shape}")
    return array


class Pattern:
    """From a pair (rows, columns), the entries of a matrix, or None for a dense matrix."""

    rows: Indices
    columns: Indices

    def __init__(self, given: Any, shape: tuple[int, int], what: str, symmetric: bool) -> None:
        self.shape, self.what, self.symmetric = shape, what, symmetric
        rows, columns = given if isinstance(given, tuple) else self._entries(given)
        self.rows, self.columns = indices(rows, "rows"), indices(columns, "columns")
        if self.rows.size != self.columns.size:
            raise ValueError(f"columns has {self.columns.size} entries, not {self.rows.size}")
        keys, places = np.unique(self._keys(self.rows, self.columns), return_index=True)
        # The sentinel gives every search a place.
        self._sorted_keys = np.append(keys, np.iinfo(np.int64).max)
        self._places = places

    def values(self, result: Any) -> Vector:
        """From a matrix, or from a vector that is already in the pattern's order."""
        if not scipy.sparse.issparse(result) and np.ndim(result) < 2:
            return vector(result, self.rows.size, self.what)
        entries = self._as_matrix(result)
        if self.symmetric:
            entries = lower_triangle(entries)
        keys = self._keys(entries.row, entries.col)
        found = np.searchsorted(self._sorted_keys, keys)
        inside = self._sorted_keys[found] == keys
        strays = np.flatnonzero(~inside & (entries.data != 0))
        if strays.size > 0 and not np.isfinite(entries.data).all():
            # Where the model is undefined, what lies outside the pattern means nothing.
            if np.isfinite(entries.data[inside]).all():
                raise Undefined
            strays = strays[:0]
        if strays.size > 0:
            raise OutsidePattern(self, entries, entries.row[strays[0]], entries.col[strays[0]])
        sums = np.bincount(self._places[found[inside]], entries.data[inside], self.rows.size)
        return sums.astype(np.float64)

    def _as_matrix(self, matrix: Any) -> Any:
        entries = as_coo(matrix)
        if entries.shape != self.shape:
            raise ValueError(f"{self.what} has shape {entries.shape}, not {self.shape}")
        return entries

    def _entries(self, matrix: Any) -> tuple[Any, Any]:
        entries = self._as_matrix(np.ones(self.shape) if matrix is None else matrix)
        if not self.symmetric:
            return entries.row, entries.col
        if (entries.row < entries.col).any() and (entries.row > entries.col).any():
            keys = np.unique(self._keys(entries.row, entries.col))
            return keys // self.shape[1], keys % self.shape[1]
        return entries.row, entries.col

    def _keys(self, rows: Any, columns: Any) -> Indices:
        if self.symmetric:
            rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
        keys: Indices = rows.astype(np.int64) * self.shape[1] + columns
        return keys
