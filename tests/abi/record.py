"""Writes the record of the ABI, from the library that KEEL_LIBRARY names. Run by ./run record-abi.

names.txt has a line for each promise; libkeel.abi is libabigail's description of the binary.
"""

import ctypes
import itertools
import os
import pathlib
import subprocess

import c_header

HERE = pathlib.Path(__file__).resolve().parent
NAMES, BINARY = HERE / "names.txt", HERE / "libkeel.abi"
CHANGE_WITH_EACH_RELEASE = ("KEEL_VERSION_MINOR", "KEEL_VERSION_PATCH")


def library_path() -> str:
    return os.environ["KEEL_LIBRARY"]


def exported_symbols() -> list[str]:
    listing = subprocess.check_output(["nm", "-D", "--defined-only", library_path()], text=True)
    return [symbol for _, kind, symbol in map(str.split, listing.splitlines()) if kind != "A"]


def _listed(function_name: str) -> list[str]:
    function = getattr(ctypes.CDLL(library_path()), function_name)
    function.restype = ctypes.c_char_p
    return [name.decode() for name in itertools.takewhile(bool, map(function, itertools.count()))]


def promises() -> set[str]:
    declarations = {**c_header.functions(), **c_header.callbacks()}
    return {
        *(f"symbol {symbol}" for symbol in exported_symbols()),
        *(f"declaration {name}({', '.join(types[1:])}) -> {types[0]}"
          for name, types in declarations.items()),
        *(f"constant {name} {value}" for name, value in c_header.constants().items()
          if name not in CHANGE_WITH_EACH_RELEASE),
        *(f"option {name}" for name in _listed("keel_option_name")),
        *(f"statistic {name}" for name in _listed("keel_statistic_name")),
    }


def describe_binary() -> str:
    """keel_solver is opaque, so the types behind it are left out."""
    return subprocess.check_output(
        ["abidw", "--header-file", c_header.ROOT / "include/keel/keel.h", "--drop-private-types",
         "--exported-interfaces-only", "--drop-undefined-syms", "--no-architecture",
         "--no-corpus-path", "--no-comp-dir-path", "--no-elf-needed", "--no-show-locs",
         "--short-locs", "--type-id-style", "hash", library_path()], text=True)


if __name__ == "__main__":
    NAMES.write_text("".join(f"{line}\n" for line in sorted(promises())))
    BINARY.write_text(describe_binary())
