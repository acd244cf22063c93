"""Makes Pyomo, cyipopt and CVXPY use Keel wherever they would call Ipopt.

    import keel.ipopt                       first in a program, or
    python -m keel.ipopt COMMAND ...        around one, such as pip install cyipopt

Nothing changes outside that process and those it starts. Without a command, the second form prints
the folder that stands in for an installation of Ipopt.
"""

import ctypes
import importlib
import importlib.util
import os
import pathlib
import re
import signal
import sys

from ._loaded import file_of, keel_library

__all__: list[str] = []

_FOLDER = keel_library().parent / "keel-ipopt"
_PRELOAD = _FOLDER / "libkeel-ipopt-preload.so"
_PROGRAMS = ("ipopt", "ipopt_sens")


def _prepend(variable: str, value: object, separator: str = os.pathsep) -> None:
    os.environ[variable] = separator.join(filter(None, [str(value), os.environ.get(variable)]))


def _check_complete() -> None:
    for path in _PRELOAD, *(_FOLDER / name for name in _PROGRAMS):
        if not path.exists():
            raise ImportError(f"this Keel cannot stand in for Ipopt, since it lacks {path}")


def _is_keels(library: pathlib.Path) -> bool:
    return library.resolve().name.startswith("libkeel-ipopt")


def _redirect_cyipopt() -> None:
    """The loader binds cyipopt as it is imported: to a global library, or else to its own."""
    # Up to version 1.6, the compiled module has the first name, and the second is plain Python.
    wrapper = sys.modules.get("ipopt_wrapper") or sys.modules.get("cyipopt.ipopt_wrapper")
    if wrapper is not None:
        scopes = ctypes.CDLL(None), ctypes.CDLL(wrapper.__file__)
        bound = [file_of(scope.IpoptSolve) for scope in scopes if hasattr(scope, "IpoptSolve")]
        if not bound or not _is_keels(bound[0]):
            raise ImportError("import keel.ipopt before cyipopt, which already uses Ipopt itself")
    ctypes.CDLL(str(_PRELOAD), mode=ctypes.RTLD_GLOBAL)
    first = file_of(ctypes.CDLL(None).IpoptSolve)
    if not _is_keels(first):
        raise ImportError(f"Keel cannot stand in for {first}, which was loaded ahead of it")


def _redirect_executables() -> None:
    _prepend("PATH", _FOLDER)
    # Pyomo remembers where it found a program, and IDAES puts its own folder first on the path.
    if importlib.util.find_spec("pyomo") is not None:
        for name in _PROGRAMS:
            importlib.import_module("pyomo.common").Executable(name).set_path(str(_FOLDER / name))


def _run(command: list[str]) -> None:
    if re.search(r"[\s:]", str(_FOLDER)):
        sys.exit(f"keel.ipopt: the loader cannot take a path with a blank or a colon: {_FOLDER}")
    _prepend("PATH", _FOLDER)
    _prepend("LD_PRELOAD", _PRELOAD)
    _prepend("PKG_CONFIG_PATH", _FOLDER)
    # cyipopt's build drops the run path that ipopt.pc gives. And pip must neither take a cyipopt
    # from its cache that was built for Ipopt, nor keep this one for other environments.
    _prepend("LDFLAGS", f"-Wl,-rpath,{_FOLDER.parent}", " ")
    os.environ["PIP_NO_CACHE_DIR"] = "1"
    for number in signal.SIGPIPE, signal.SIGXFSZ:  # a command would inherit that they are ignored
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execvp(command[0], command)
    except OSError as error:
        sys.exit(f"keel.ipopt: cannot run {command[0]}: {error.strerror}")


_check_complete()
if __name__ != "__main__":
    _redirect_cyipopt()
    _redirect_executables()
elif len(sys.argv) == 1:
    print(_FOLDER)
elif sys.argv[1] in ("-h", "--help"):
    print(__doc__)
else:
    _run(sys.argv[1:])
