"""The Fortran, Python and C++ interfaces have not drifted from keel.h."""

import re
import runpy
import shutil
import subprocess
import tempfile
import unittest

import c_header

FORTRAN = c_header.ROOT / "capi/fortran"
PYTHON = c_header.ROOT / "capi/python"


def letters(signature: c_header.Signature) -> str:
    return "".join(map(c_header.letter, signature))


def fortran_prototypes() -> dict[str, c_header.Signature]:
    """The bind(c) interfaces as the compiler understands them, in C."""
    with tempfile.TemporaryDirectory() as folder:
        text = subprocess.check_output(
            ["gfortran", "-fsyntax-only", "-fc-prototypes", FORTRAN / "keel_c.f90"],
            cwd=folder, text=True)
    text = re.sub(r"int \(\*(\w+)\)\(\)", r"void *\1", text)
    return c_header.functions(re.sub(r"\blong\b", "int64_t", text))


def as_fortran_sees(c_type: str) -> str:
    """Arrays of numbers keep their type; everything else that is an address is a c_ptr."""
    c_type = c_type.replace("keel_expr", "int64_t")
    if c_type.removeprefix("const ") in ("double*", "int64_t*") or c_header.letter(c_type) != "p":
        return c_type.replace("const char*", "void*")
    return "void*"


class FortranTest(unittest.TestCase):
    def test_constants(self) -> None:
        source = (FORTRAN / "keel_c.f90").read_text()
        found = re.findall(r"parameter :: (KEEL_\w+) = (\S+?)(?:_c_double)?$", source, flags=re.M)
        self.assertEqual(dict(found), c_header.constants())

    @unittest.skipUnless(shutil.which("gfortran"), "gfortran is missing")
    def test_interfaces(self) -> None:
        ours, theirs = ({name: list(map(as_fortran_sees, types)) for name, types in found.items()}
                        for found in (fortran_prototypes(), c_header.functions()))
        self.assertEqual(ours, theirs)

    def test_every_function_and_callback_type_is_public(self) -> None:
        source = "".join(path.read_text() for path in FORTRAN.glob("*.f90"))
        public = re.findall(r"keel_\w+", " ".join(re.findall(r"public :: (.*)", source)))
        self.assertCountEqual(public, [*c_header.functions(), "keel_expr"])
        self.assertCountEqual(re.findall(r"keel_\w+_fn", (FORTRAN / "keel.f90").read_text()),
                              c_header.callbacks())


class PythonTest(unittest.TestCase):
    def test_signatures(self) -> None:
        declared = runpy.run_path(str(PYTHON / "keel/_library.py"))
        for table, name, header in (("FUNCTIONS", "keel_{}", c_header.functions()),
                                    ("CALLBACKS", "keel_{}_fn", c_header.callbacks())):
            ours = {name.format(key): text.replace(" ", "")
                    for key, text in declared[table].items()}
            self.assertEqual(ours, {key: letters(types) for key, types in header.items()})

    def test_constants(self) -> None:
        source = (PYTHON / "keel/_codes.py").read_text()
        ours = {f"KEEL_{name}": value for name, value in re.findall(r"(\w+) = (-?\d+)", source)}
        operations = runpy.run_path(str(PYTHON / "keel/_operations.py"))["Op"]
        ours |= {f"KEEL_OP_{op.name}": str(op.value) for op in operations}
        self.assertEqual(ours, {name: value for name, value in c_header.constants().items()
                                if not re.match(r"KEEL_(VERSION|INFINITY|LOG|REDUCE)", name)})


class CppTest(unittest.TestCase):
    def test_every_function_on_a_handle_is_wrapped(self) -> None:
        source = "".join(path.read_text() for path in c_header.ROOT.glob("include/keel/*.hpp"))
        unwrapped = {name for name, types in c_header.functions().items()
                     if any("keel_solver" in c_type for c_type in types)
                     and f"{name}(" not in source}
        for_other_languages = {name for name in unwrapped if name.endswith("_array")}
        self.assertEqual(unwrapped - for_other_languages, {"keel_get_size", "keel_set_reduction"})


class VersionTest(unittest.TestCase):
    def test_build_and_python_package_have_the_headers_version(self) -> None:
        version = ".".join(c_header.constants()[f"KEEL_VERSION_{part}"]
                           for part in ("MAJOR", "MINOR", "PATCH"))
        self.assertIn(f"VERSION {version}\n", (c_header.ROOT / "CMakeLists.txt").read_text())
        self.assertIn(f'version = "{version}"', (PYTHON / "pyproject.toml").read_text())
