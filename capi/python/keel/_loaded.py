"""Where the shared libraries of this process came from."""

import ctypes
import os
import pathlib
from typing import Any

from ._library import library


class _Place(ctypes.Structure):
    """Dl_info of <dlfcn.h>."""

    _fields_ = [("file", ctypes.c_char_p), ("base", ctypes.c_void_p),
                ("symbol", ctypes.c_char_p), ("address", ctypes.c_void_p)]


def file_of(function: Any) -> pathlib.Path:
    """The library that defines a function found by ctypes."""
    place = _Place()
    if not ctypes.CDLL(None).dladdr(function, ctypes.byref(place)):
        raise OSError(f"the loader does not know where {function.__name__} came from")
    return pathlib.Path(os.path.abspath(os.fsdecode(place.file)))


def keel_library() -> pathlib.Path:
    return file_of(library().keel_version)
