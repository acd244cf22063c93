"""The build backend (PEP 517) behind `pip install .` and `pip wheel .` at the repository's root.

It builds Keel with CMake, and packs the Python package with the library, the executable, the
stand-in for Ipopt, their headers and the shared libraries that they need. It uses only the standard
library, so pip has nothing to fetch.

As for ./run, KEEL_CMAKE_FLAGS holds further arguments for CMake, and KEEL_BUILD names a build
folder to keep. If that folder is configured already, it is built as it is.
"""

import ast
import base64
import hashlib
import io
import os
import pathlib
import re
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from typing import Any, Union

import licences

ROOT = pathlib.Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "capi/python"
NATIVE = "_keel_native"

# What every Linux system with Python has. A second copy of these in one process would do harm.
SYSTEM_LIBRARY = re.compile(r"(ld-linux.*|lib(c|m|mvec|dl|rt|pthread|gcc_s|stdc\+\+|z))\.so")

SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "capi", "cmake", "docs",
           "include", "pkgconfig", "src"]


def _project(key: str) -> Any:
    """A one-line entry of the Python package's own pyproject.toml."""
    line = re.search(rf"^{key} = (.*)$", (PACKAGE / "pyproject.toml").read_text(), re.MULTILINE)
    if line is None:
        raise SystemExit(f"{PACKAGE}/pyproject.toml has no line for {key}")
    return ast.literal_eval(line[1])


def _metadata() -> bytes:
    lines = ["Metadata-Version: 2.1", "Name: keel", f"Version: {_project('version')}",
             f"Summary: {_project('description')}", "License: BSD-3-Clause",
             f"Requires-Python: {_project('requires-python')}",
             *(f"Requires-Dist: {need}" for need in _project("dependencies"))]
    return "".join(line + "\n" for line in lines).encode()


def _cmake(*arguments: Union[str, pathlib.Path]) -> None:
    if shutil.which("cmake") is None:
        raise SystemExit("Building Keel needs CMake, which was not found. See docs/install.md.")
    if subprocess.run(["cmake", *arguments]).returncode != 0:
        raise SystemExit("Keel could not be built; CMake gives the cause above. A wheel needs a "
                         "C++20 compiler, SuiteSparse, a BLAS and zlib (Debian: g++ "
                         "libsuitesparse-dev libopenblas-dev zlib1g-dev).")


def _build(folder: pathlib.Path) -> dict[str, pathlib.Path]:
    """Returns what was built, by its place in the package _keel_native."""
    if not (folder / "CMakeCache.txt").exists():
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        _cmake("-S", ROOT, "-B", folder, *generator, "-DBUILD_TESTING=OFF",
               *os.environ.get("KEEL_CMAKE_FLAGS", "").split())
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
    _cmake("--build", folder, "--parallel", jobs, "--target", "keel_wheel")
    names = ["libkeel.so.1", "libkeel-ipopt.so.1", "keel", "keel-ipopt/ipopt",
             "keel-ipopt/ipopt.pc"]
    preload = "keel-ipopt/libkeel-ipopt-preload.so"
    return {name: folder / "wheel" / name for name in names} | {preload: folder / preload}


def _needed_libraries(binary: pathlib.Path) -> dict[str, pathlib.Path]:
    """By the name under which each is loaded, without the system's own."""
    listing = subprocess.check_output(["ldd", binary], text=True)
    if "not found" in listing:
        raise SystemExit(f"A library that {binary} needs was not found:\n{listing}")
    return {name: pathlib.Path(path) for name, path in re.findall(r"(\S+) => (.+) \(0x", listing)
            if not SYSTEM_LIBRARY.match(os.path.basename(name))}


def _contents(built: dict[str, pathlib.Path]) -> dict[str, bytes]:
    files = {f"keel/{path.name}": path for path in sorted((PACKAGE / "keel").iterdir())
             if path.suffix in (".py", ".typed", ".cpp", ".hpp")}
    native = {"__init__.py": ROOT / "cmake/wheel/launcher.py", **built}
    for binary in "libkeel.so.1", "keel", "keel-ipopt/ipopt":
        native.update(_needed_libraries(built[binary]))
    native.update({f"include/keel/{path.name}": path
                   for path in sorted((ROOT / "include/keel").iterdir())})
    native.update({f"include/keel-ipopt/{folder}/{path.name}": path
                   for folder in ("coin-or", "coin")
                   for path in sorted((ROOT / "capi/ipopt/include/coin-or").iterdir())})
    # An installation has links in these two places, but a wheel cannot hold any.
    native["keel-ipopt/libipopt.so"] = built["libkeel-ipopt.so.1"]
    native["keel-ipopt/ipopt_sens"] = ROOT / "cmake/wheel/ipopt_sens"
    files.update({f"{NATIVE}/{name}": path for name, path in native.items()})
    return {name: path.read_bytes() for name, path in files.items()}


def _linked_libraries(folder: pathlib.Path, built: dict[str, pathlib.Path]) -> list[pathlib.Path]:
    """Those that the wheel copies, and those that the build found and may link statically."""
    cache = (folder / "CMakeCache.txt").read_text()
    found = re.findall(r"^(?:KEEL_\w+|ASL)_LIBRARY:FILEPATH=(/.*)", cache, re.MULTILINE)
    loaded = [path for binary in ("libkeel.so.1", "keel", "keel-ipopt/ipopt")
              for path in _needed_libraries(built[binary]).values()]
    return loaded + [pathlib.Path(path) for path in found]


def _record_line(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: Any = None,
                metadata_directory: Any = None) -> str:
    with tempfile.TemporaryDirectory(prefix="keel-wheel-") as scratch:
        folder = pathlib.Path(os.environ.get("KEEL_BUILD") or scratch)
        built = _build(folder)
        contents = _contents(built)
        notices = licences.texts(_linked_libraries(folder, built))

    stem = f"keel-{_project('version')}"
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"{stem}.dist-info"
    contents[f"{info}/METADATA"] = _metadata()
    contents[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    contents.update({f"{info}/licenses/{name}": text for name, text in notices.items()})
    contents[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: keel\nRoot-Is-Purelib: false\nTag: {tag}\n".encode())
    contents[f"{info}/entry_points.txt"] = f"[console_scripts]\nkeel = {NATIVE}:main\n".encode()
    record = "".join(_record_line(name, data) for name, data in contents.items())
    contents[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    file_name = f"{stem}-{tag}.whl"
    with zipfile.ZipFile(os.path.join(wheel_directory, file_name), "w") as wheel:
        for name, data in contents.items():
            entry = zipfile.ZipInfo(name)
            executable = data.startswith((b"\x7fELF", b"#!"))
            entry.external_attr = (0o100755 if executable else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return file_name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    stem = f"keel-{_project('version')}"
    generated = re.compile(r"/(__pycache__|\.mypy_cache|build|[^/]*\.egg-info)$")
    with tarfile.open(os.path.join(sdist_directory, f"{stem}.tar.gz"), "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{stem}/{name}",
                        filter=lambda entry: None if generated.search(entry.name) else entry)
        entry = tarfile.TarInfo(f"{stem}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return f"{stem}.tar.gz"
