"""Reads the declarations of a C header as plain as keel.h."""

import pathlib
import re

ROOT = pathlib.Path(__file__).resolve().parents[2]
KEEL_H = re.sub(r"/\*.*?\*/", "", (ROOT / "include/keel/keel.h").read_text(), flags=re.S)

# A result's or an argument's type, without the argument's name.
Signature = list[str]


def _signature(result: str, arguments: str) -> Signature:
    named = [] if arguments.strip() in ("", "void") else arguments.split(",")
    types = [result] + [re.sub(r"\w+\s*$", "", argument) for argument in named]
    return [" ".join(name.split()).replace(" *", "*") for name in types]


def constants() -> dict[str, str]:
    return dict(re.findall(r"^#define (KEEL_\w+) \(?([-\w.]+)\)?", KEEL_H, flags=re.M))


def functions(text: str = KEEL_H) -> dict[str, Signature]:
    found = re.findall(r"^([\w *]+?) ?\b(keel_\w+) ?\(([^()]*)\);", text, flags=re.M)
    return {name: _signature(result, arguments) for result, name, arguments in found}


def callbacks() -> dict[str, Signature]:
    found = re.findall(r"^typedef (\w+) \(\*(keel_\w+)\)\(([^()]*)\);", KEEL_H, flags=re.M)
    return {name: _signature(result, arguments) for result, name, arguments in found}


def letter(c_type: str) -> str:
    """How a value is passed: as in capi/python/keel/_library.py."""
    if c_type == "const char*":
        return "s"
    if c_type.endswith(("*", "_fn")):
        return "p"
    return {"void": "v", "int": "i", "int64_t": "l", "keel_expr": "l", "double": "d"}[c_type]
