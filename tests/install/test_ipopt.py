"""Programs written for Ipopt get the same answers from it and from an installed Keel."""

import importlib.util
import pathlib
import shutil
import subprocess
import sys
import unittest

from consumer import BUILD, SOURCE, Consumer

PROGRAMS = SOURCE / "tests/install/ipopt"
HAS_IPOPT = subprocess.run(["pkg-config", "--exists", "ipopt"]).returncode == 0
Results = dict[str, list[float]]


class InstalledKeel(Consumer):
    def setUp(self) -> None:
        super().setUp()
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved")
        self.stand_in = next(self.prefix.rglob("ipopt.pc")).parent
        self.libraries = self.stand_in.parent

    def build(self, compiler: list[str], source: str, package: str, name: str) -> pathlib.Path:
        flags = self.call("pkg-config", "--cflags", "--libs", package).split()
        self.call(*compiler, PROGRAMS / source, *flags, "-o", name)
        return self.folder / name

    def results(self, program: pathlib.Path, *variables: str, keel: bool = True) -> Results:
        """Each program sets a bad option, and Keel's refusal shows which solver is running."""
        output = self.call("env", *variables, program)
        if program.name != "cpp":
            self.assertEqual("Keel: unknown option" in output, keel, output)
        lines = [line.split() for line in output.splitlines() if line.startswith("result ")]
        return {name: [float(value) for value in values] for _, name, *values in lines}


@unittest.skipUnless(HAS_IPOPT, "Ipopt is missing (Debian: coinor-libipopt-dev)")
class AgainstIpoptTest(InstalledKeel):
    def assert_same(self, ours: Results, theirs: Results) -> None:
        self.assertEqual(list(ours), list(theirs))
        self.assertEqual(theirs["plain"][0], 0)
        self.assertGreater(len(theirs["plain"]), 10)
        for name, values in theirs.items():
            self.assertEqual(len(ours[name]), len(values), name)
            for k, (value, known) in enumerate(zip(ours[name], values)):
                self.assertAlmostEqual(value, known, delta=2e-6, msg=f"{name}[{k}]")

    def check(self, compiler: list[str], source: str, name: str) -> tuple[pathlib.Path, Results]:
        """Rebuilds with one entry in PKG_CONFIG_PATH. Returns Ipopt's program and results."""
        original = self.build(compiler, source, "ipopt", "original").rename(self.folder / name)
        theirs = self.results(original, keel=False)
        self.environment["PKG_CONFIG_PATH"] = str(self.stand_in)
        (self.folder / "rebuilt").mkdir()
        rebuilt = self.build(compiler, source, "ipopt", f"rebuilt/{name}")
        needed = self.call("readelf", "-d", rebuilt)
        self.assertIn("[libkeel-ipopt.so.1]", needed)
        self.assertNotIn("libipopt", needed)
        self.assert_same(self.results(rebuilt), theirs)
        return original, theirs

    def preload(self) -> str:
        return f"LD_PRELOAD={self.libraries}/libkeel-ipopt.so.1"

    def test_c(self) -> None:
        original, theirs = self.check(["cc", "-std=c99", "-Wall", "-Werror"], "model.c", "c")
        self.assert_same(self.results(original, self.preload()), theirs)
        self.assert_same(self.results(original, f"LD_LIBRARY_PATH={self.stand_in}"), theirs)

    def test_the_small_library_redirects_c_and_brings_nothing_else(self) -> None:
        original = self.build(["cc"], "model.c", "ipopt", "c")
        small = self.stand_in / "libkeel-ipopt-preload.so"
        self.assert_same(self.results(original, f"LD_PRELOAD={small}"),
                         self.results(original, keel=False))
        self.assertNotRegex(self.call("ldd", small), r"stdc\+\+|blas|libkeel")
        recorded = (SOURCE / "tests/abi/libkeel-ipopt.txt").read_text().split()
        self.assertEqual(self.call("nm", "-Dj", "--defined-only", small).split(),
                         [name for name in recorded if name[0].isupper()])

    @unittest.skipUnless(importlib.util.find_spec("scipy"), "SciPy is missing")
    def test_python_redirects_a_module_built_for_ipopt_unless_it_is_too_late(self) -> None:
        module = self.build(["cc", "-shared", "-fPIC"], "model.c", "ipopt", "wrapper.so")
        self.environment.update(KEEL_LIBRARY=str(self.libraries / "libkeel.so.1"),
                                PYTHONPATH=str(SOURCE / "capi/python"))
        program = f"import ctypes; ctypes.CDLL('{module}').main()"
        for command, on_keel in (
                (["-c", f"import keel; {program}"], False),
                (["-c", f"import keel.ipopt; {program}"], True),
                (["-m", "keel.ipopt", sys.executable, "-c", program], True)):
            output = self.call(sys.executable, "-B", *command)
            self.assertIn("result plain 0", output)
            self.assertEqual("Keel: unknown option" in output, on_keel, command)

        for name in "ipopt_wrapper", "cyipopt.ipopt_wrapper":
            too_late = (f"import sys, types; sys.modules['{name}'] = "
                        f"types.SimpleNamespace(__file__='{module}'); import keel.ipopt")
            with self.assertRaisesRegex(AssertionError, "ImportError: import keel.ipopt before"):
                self.call(sys.executable, "-Bc", too_late)

    def test_preloaded_in_a_program_whose_true_has_a_zero_low_byte(self) -> None:
        if "bool Bool" in next(pathlib.Path("/usr/include").glob("coin*/IpStdC*.h")).read_text():
            self.skipTest("the installed Ipopt's Bool is not int")
        original = self.build(["cc", "-DTRUE=256"], "model.c", "ipopt", "c")
        self.assertEqual(self.results(original, self.preload())["plain"][0], 0)

    def test_cpp(self) -> None:
        original, theirs = self.check(["c++", "-std=c++11"], "model.cpp", "cpp")
        # The classes differ in layout, so preloading must leave a C++ program to Ipopt.
        self.assertEqual(self.results(original, self.preload()), theirs)

    @unittest.skipUnless(shutil.which("gfortran"), "gfortran is missing")
    def test_fortran(self) -> None:
        original, theirs = self.check(["gfortran"], "model.f", "fortran")
        self.assert_same(self.results(original, self.preload()), theirs)
        self.assertIn("This is Keel", (self.folder / "fortran.log").read_text())


class KeelsOwnNamesTest(InstalledKeel):
    def test_pkg_config(self) -> None:
        self.use_prefix(self.prefix)
        strict = ["cc", "-std=c99", "-pedantic-errors", "-Wall", "-Werror"]
        for flags in [], ["-DKEEL_IPOPT_INT_BOOL"]:
            program = self.build(strict + flags, "model.c", "keel-ipopt", "c")
            self.assertEqual(self.results(program)["plain"][0], 0)

    def test_cmake(self) -> None:
        (self.folder / "CMakeLists.txt").write_text(f"""
            cmake_minimum_required(VERSION 3.21)
            project(user LANGUAGES CXX)
            find_package(keel 1.0 REQUIRED)
            add_executable(cpp {PROGRAMS}/model.cpp)
            target_compile_options(cpp PRIVATE -Wall -Wextra -Wshadow -Wconversion -Werror)
            target_link_libraries(cpp PRIVATE keel::ipopt)""")
        self.call("cmake", "-S", ".", "-B", "b", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call("cmake", "--build", "b")
        self.assertEqual(self.results(self.folder / "b/cpp")["plain"][0], 0)

    @unittest.skipUnless((BUILD / "keel").exists(), "the executables were not built")
    def test_one_entry_in_path_redirects_the_executable(self) -> None:
        self.environment["PATH"] = f"{self.stand_in}:{self.environment['PATH']}"
        self.assertIn("Keel", self.call("ipopt", "-v"))

    def test_nothing_of_ipopts_name_is_on_a_default_path(self) -> None:
        names = ["ipopt.pc", "libipopt*", "ipopt", "coin*"]
        found = [path for name in names for path in self.prefix.rglob(name)]
        self.assertEqual({path.parent.name for path in found}, {"keel-ipopt"})

    def test_exports_exactly_the_recorded_symbols(self) -> None:
        table = self.call("nm", "-D", "--defined-only", self.libraries / "libkeel-ipopt.so.1")
        symbols = {line.split()[2].split("@")[0] for line in table.splitlines()}
        self.assertEqual(symbols - {"KEEL_IPOPT_1"},
                         set((SOURCE / "tests/abi/libkeel-ipopt.txt").read_text().split()))
