"""Compiles the plugin for the installed CasADi, and says where it is kept."""

import ctypes
import hashlib
import os
import pathlib
import shlex
import subprocess
import sys
import tarfile
import tempfile
from typing import Optional, Union

import casadi

from ._loaded import file_of, keel_library

PACKAGE = pathlib.Path(__file__).resolve().parent
SOURCES = [PACKAGE / "_casadi_plugin.cpp", PACKAGE / "_casadi_options.hpp"]
VERSION: str = casadi.CasadiMeta.version()
OLDEST = (3, 6)

# Run in a process of its own, so that a plugin which does not fit crashes no program of the user's.
TRIAL = """
import sys, casadi, keel._casadi_build
keel._casadi_build.register(sys.argv[1])
x = casadi.SX.sym("x", 2)
solver = casadi.nlpsol("s", "keel", {"x": x, "f": x[0] + x[1], "g": x[0] ** 2 + x[1] ** 2})
f = float(solver(x0=[1, 0], ubg=2)["f"])
sys.exit(0 if solver.stats()["success"] and abs(f + 2) < 1e-6 else f"the minimum is -2, not {f}")
"""


class SetUpError(Exception):
    pass


def plugin_path() -> pathlib.Path:
    """Its name depends on all that the plugin was compiled from, so no other is ever loaded."""
    meta = casadi.CasadiMeta
    digest = hashlib.sha256(f"{meta.git_revision()} {meta.compiler_id()} {meta.compiler_flags()} "
                            f"{_casadi_library().stat().st_size}".encode())
    for source in SOURCES:
        digest.update(source.read_bytes())
    cache = pathlib.Path(os.environ.get("XDG_CACHE_HOME") or pathlib.Path.home() / ".cache")
    return cache / "keel" / f"casadi-{VERSION}-{digest.hexdigest()[:16]}.so"


def register(plugin: Union[str, pathlib.Path]) -> None:
    keel_library()  # the plugin finds libkeel, like libcasadi, among the loaded libraries
    function = ctypes.CDLL(os.fspath(plugin)).keel_casadi_register
    function.restype = ctypes.c_char_p
    if cause := function():
        raise OSError(cause.decode(errors="replace"))


def _symbols() -> ctypes.CDLL:
    """Those of CasADi's extension module, and of the libraries it has loaded."""
    return ctypes.CDLL(casadi._casadi.__file__)


def _casadi_library() -> pathlib.Path:
    return file_of(_symbols()["_ZN6casadi10CasadiMeta7versionEv"])


def _run(failure: str, *command: Union[str, pathlib.Path]) -> None:
    try:
        result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                text=True, errors="replace")
    except OSError as error:
        raise SetUpError(f"{failure}\n{error}") from None
    if result.returncode != 0:
        raise SetUpError(f"{failure}\n{result.stdout[-4000:]}\nexit status {result.returncode}")


def _download(folder: pathlib.Path) -> pathlib.Path:
    _run(f"pip could not fetch the source of CasADi {VERSION}. Name its archive with --source.",
         sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", "casadi",
         "--dest", folder, f"casadi=={VERSION}")
    return next(folder.iterdir())


def _unpack_headers(archive: pathlib.Path, folder: pathlib.Path) -> None:
    """Those of TOP/casadi/core, to folder/casadi/core."""
    try:
        with tarfile.open(archive) as source:
            for member in source:
                inner = pathlib.PurePosixPath(member.name).parts[1:]
                wanted = inner[:2] == ("casadi", "core") and member.name.endswith((".hpp", ".h"))
                content = source.extractfile(member) if wanted and member.isfile() else None
                if content is not None and ".." not in inner:
                    folder.joinpath(*inner[:-1]).mkdir(parents=True, exist_ok=True)
                    folder.joinpath(*inner).write_bytes(content.read())
    except (OSError, EOFError, tarfile.TarError) as error:
        raise SetUpError(f"{archive} cannot be read as a tar archive: {error}") from None


def _installed_headers() -> pathlib.Path:
    """A wheel has them beside the library, and conda in its prefix."""
    folder = _casadi_library().parent
    for include in folder / "include", folder.parent / "include":
        if (include / "casadi/config.h").exists():
            return include
    raise SetUpError(f"The CasADi in {folder} was installed without its headers.")


def _check_same_version(installed: pathlib.Path, unpacked: pathlib.Path) -> None:
    """The public headers are in both places, and the internal ones change along with them."""
    if not (unpacked / "casadi/core/nlpsol_impl.hpp").exists():
        raise SetUpError("The archive is not CasADi's source: it lacks nlpsol_impl.hpp.")
    for header in sorted(installed.glob("casadi/core/*.hpp")):
        other = unpacked / header.relative_to(installed)
        if not other.exists() or other.read_bytes().split() != header.read_bytes().split():
            raise SetUpError(f"The source is not that of the installed CasADi {VERSION}: "
                             f"{header.name} differs. Name the right archive with --source.")


def _keel_headers() -> list[pathlib.Path]:
    """In a wheel, an installation or a checkout. The compiler may know them already."""
    folders = [*list(keel_library().parents)[:3], *list(PACKAGE.parents)[2:3]]
    return [folder / "include" for folder in folders if (folder / "include/keel/keel.h").exists()]


def _compile(headers: list[pathlib.Path], plugin: pathlib.Path) -> None:
    # These macros, and the kind of std::string, decide the layout of CasADi's classes.
    macros = [flag for flag in casadi.CasadiMeta.compiler_flags().split() if flag.startswith("-D")]
    new_strings = hasattr(_symbols(), "_ZN6casadi6Nlpsol6infix_B5cxx11E")
    _run("The plugin could not be compiled. That needs a C++17 compiler, which CXX may name.",
         *shlex.split(os.environ.get("CXX") or "c++"), "-std=c++17", "-O1", "-fPIC", "-shared",
         "-pthread", *macros, f"-D_GLIBCXX_USE_CXX11_ABI={int(new_strings)}",
         *(f"-isystem{folder}" for folder in headers),
         *(f"-I{folder}" for folder in _keel_headers()[:1]),
         *shlex.split(os.environ.get("CXXFLAGS", "")), SOURCES[0], _casadi_library(),
         keel_library(), "-o", plugin)


def build(archive: Optional[pathlib.Path]) -> pathlib.Path:
    """`archive` is CasADi's source distribution. Without it, pip fetches that."""
    if tuple(int(part) for part in VERSION.split(".")[:2]) < OLDEST:
        raise SetUpError(f"Keel needs CasADi {OLDEST[0]}.{OLDEST[1]} or later, not {VERSION}.")
    installed, plugin = _installed_headers(), plugin_path()
    plugin.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=plugin.parent) as name:
        scratch = pathlib.Path(name)
        _unpack_headers(archive or _download(scratch / "download"), scratch)
        _check_same_version(installed, scratch)
        _compile([scratch, installed], scratch / "plugin.so")
        _run(f"The plugin does not work with this build of CasADi {VERSION}.",
             sys.executable, "-c", TRIAL, scratch / "plugin.so")
        (scratch / "plugin.so").replace(plugin)
    return plugin
