"""Finds the licence texts of the libraries that a wheel holds, in Debian's packages."""

import pathlib
import re
import shutil
import subprocess
import sys
from typing import Iterable, Optional

DOCUMENTS = pathlib.Path("/usr/share/doc")
COMMON = pathlib.Path("/usr/share/common-licenses")


def _package_of(library: pathlib.Path) -> Optional[str]:
    if shutil.which("dpkg-query") is None:
        return None
    # A package may list under /lib what is now in /usr/lib.
    real = str(library.resolve())
    for path in real, real.removeprefix("/usr"):
        owner = subprocess.run(["dpkg-query", "--search", path], capture_output=True, text=True)
        if owner.returncode == 0:
            return re.split("[:,]", owner.stdout)[0]
    return None


def texts(libraries: Iterable[pathlib.Path]) -> dict[str, bytes]:
    """By file name: each package's notice, and the common licences that those refer to."""
    found = {}
    for library in sorted(set(libraries)):
        package = _package_of(library)
        notice = DOCUMENTS / (package or "") / "copyright"
        if package is None or not notice.is_file():
            print(f"No licence text was found for {library.name}. Add it if you distribute "
                  "this wheel.", file=sys.stderr)
            continue
        found[package] = notice.read_bytes()
        for name in re.findall(r"common-licenses/([\w.-]*\w)", found[package].decode("latin-1")):
            if (COMMON / name).is_file():
                found[name] = (COMMON / name).read_bytes()
    return found
