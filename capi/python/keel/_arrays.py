"""Between NumPy arrays and C arrays."""

import ctypes
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vector = NDArray[np.float64]
Indices = NDArray[np.int64]


def vector(values: ArrayLike, size: int, what: str) -> Vector:
    if values is None or np.iscomplexobj(values):
        raise TypeError(f"{what} must be real numbers, not {values!r}")
    array = np.asarray(values, dtype=np.float64).ravel()
    if array.size != size:
        raise ValueError(f"{what} has {array.size} entries, not {size}")
    return array


def indices(values: ArrayLike, what: str) -> Indices:
    array = np.asarray(values)
    if array.size > 0 and array.dtype.kind not in "iu":
        raise TypeError(f"{what} must be integers, not {array.dtype}")
    return array.astype(np.int64).ravel()


def pointer(array: NDArray[Any]) -> Any:
    """Keeps the array alive for as long as it lives itself."""
    return array.ctypes.data_as(ctypes.c_void_p)


def argument(values: Optional[ArrayLike], size: int, what: str) -> Any:
    """NULL for None; a scalar stands for `size` equal values."""
    if values is None:
        return None
    return pointer(vector(np.full(size, values) if np.ndim(values) == 0 else values, size, what))


def read(address: int, size: int) -> Vector:
    """A copy, so that a callback may keep or change what it is given."""
    array = np.empty(size)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def write(address: int, values: ArrayLike, size: int, what: str) -> None:
    array = vector(values, size, what)
    ctypes.memmove(address, array.ctypes.data, array.nbytes)
