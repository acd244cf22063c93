"""The examples of the last release, built against its headers and bindings, run on today's library.

DEVELOPERS.md names the released commit, and git supplies its files.
"""

import re
import subprocess
import sys

from consumer import BUILD, SOURCE, Consumer

NAMED = re.search(r"last released commit is `(\w+)`", (SOURCE / "DEVELOPERS.md").read_text())

# Each module comes after those that it uses. A release need not have them all.
FORTRAN_MODULES = ["keel_c", "keel_callbacks", "keel_arguments", "keel_functions", "keel_setters",
                   "keel_analysis", "keel_expressions", "keel_fits", "keel", "keel_arithmetic",
                   "keel_operators"]


class ReleasedExamplesTest(Consumer):
    def setUp(self) -> None:
        super().setUp()
        assert NAMED, "DEVELOPERS.md does not name the last released commit"
        git = ["git", "-C", str(SOURCE)]

        def ask(*arguments: str) -> str:
            return subprocess.run([*git, *arguments], capture_output=True, text=True).stdout.strip()

        # In a whole history, a commit that cannot be found is a mistake, and fails below.
        whole = ask("rev-parse", "--is-shallow-repository") == "false"
        if not whole and ask("cat-file", "-t", NAMED[1]) != "commit":
            self.skipTest(f"NOT CHECKED: this checkout lacks the git history with {NAMED[1]}")
        self.call(*git, "archive", "--output", self.folder / "released.tar", NAMED[1],
                  "include", "capi/fortran", "capi/python", "docs/examples")
        self.call("tar", "-xf", "released.tar")
        self.examples = self.folder / "docs/examples"
        self.link = ["-o", "program", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-lkeel", "-lm"]

    def check_examples(self, pattern: str, *compiler: str) -> None:
        """Each returns 0 only if it has solved its problem."""
        sources = sorted(self.examples.glob(pattern))
        self.assertIn("hs71", [source.stem for source in sources])
        for source in sources:
            with self.subTest(source.name):
                self.call(*compiler, source, *self.link)
                if source.stem == "hs71":
                    self.assert_solves_hs71("./program")
                else:
                    self.call("./program")

    def test_c(self) -> None:
        self.check_examples("*.c", "cc", "-std=c99", "-Iinclude")

    def test_cpp(self) -> None:
        self.check_examples("*.cpp", "c++", "-std=c++20", "-Iinclude")

    def test_fortran(self) -> None:
        names = [name for name in FORTRAN_MODULES
                 if (self.folder / f"capi/fortran/{name}.f90").exists()]
        self.call("gfortran", "-c", *(f"capi/fortran/{name}.f90" for name in names))
        self.check_examples("*.f90", "gfortran", *(f"{name}.o" for name in names))

    def test_python(self) -> None:
        self.environment.update(PYTHONPATH=str(self.folder / "capi/python"),
                                KEEL_LIBRARY=str(BUILD / "libkeel.so.1"))
        self.assert_solves_hs71(sys.executable, self.examples / "hs71.py")
