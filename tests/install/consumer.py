"""Builds and runs programs outside the checkout, as a user of Keel would."""

import os
import pathlib
import shutil
import subprocess
import tempfile
import unittest
from typing import Union

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ["KEEL_BUILD"])
EXAMPLES = SOURCE / "docs/examples"

# Hock and Schittkowski (1981), problem 71. y and z solve g + J'y + z = 0 at that x.
HS71 = {"f": [17.014017], "x": [1, 4.743000, 3.821150, 1.379408], "y": [-0.552294, 0.161469],
        "z": [-1.087871, 0, 0, 0]}


class Consumer(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = pathlib.Path(tempfile.mkdtemp(prefix="keel-"))
        self.addCleanup(shutil.rmtree, self.folder)
        self.environment = {name: value for name, value in os.environ.items()
                            if name not in ("KEEL_LIBRARY", "PYTHONPATH")}

    def call(self, *command: Union[str, pathlib.Path]) -> str:
        """Returns standard output and standard error together."""
        result = subprocess.run(command, cwd=self.folder, env=self.environment, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(result.returncode, 0, f"{command}:\n{result.stdout}")
        return result.stdout

    def assert_solves_hs71(self, *command: Union[str, pathlib.Path]) -> None:
        """The example's four lines must be all that is printed."""
        lines = [line.split() for line in self.call(*command).splitlines()]
        self.assertEqual([line[:2] for line in lines], [[name, "="] for name in HS71])
        for (name, _, *values), expected in zip(lines, HS71.values()):
            self.assertEqual(len(values), len(expected))
            for value, known in zip(values, expected):
                self.assertAlmostEqual(float(value), known, delta=3e-6, msg=name)

    def snapshot(self) -> pathlib.Path:
        """A git repository with the source as it is now, whatever the checkout's history."""
        repository = self.folder / "repository"
        for folder in "capi", "cmake", "docs", "include", "pkgconfig", "src":
            shutil.copytree(SOURCE / folder, repository / folder)
        for file in "CMakeLists.txt", "LICENSE", "pyproject.toml":
            shutil.copy(SOURCE / file, repository)
        git = ["git", "-C", str(repository), "-c", "user.name=Test",
               "-c", "user.email=test@invalid", "-c", "commit.gpgsign=false"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", "--all")
        self.call(*git, "commit", "--message=Snapshot")
        return repository

    def use_prefix(self, prefix: pathlib.Path) -> pathlib.Path:
        """Points pkg-config and the loader at an installation; returns its library folder."""
        libraries = next(prefix.rglob("keel.pc")).parents[1]
        self.environment.update(PKG_CONFIG_PATH=str(libraries / "pkgconfig"),
                                LD_LIBRARY_PATH=str(libraries))
        return libraries

    def check_with_pkg_config(self, compiler: list[str], example: str, *query: str) -> None:
        flags = self.call("pkg-config", "--cflags", "--libs", *query).split()
        self.call(*compiler, shutil.copy(EXAMPLES / example, self.folder), *flags, "-o", "program")
        self.assert_solves_hs71(self.folder / "program")

    def check_c99(self, *query: str) -> None:
        strict = ["cc", "-std=c99", "-pedantic-errors", "-Wall", "-Werror"]
        self.check_with_pkg_config(strict, "hs71.c", *query, "keel")

    def check_with_cmake(self, *definitions: str,
                         targets: tuple[str, ...] = ("all",)) -> pathlib.Path:
        """Builds tests/install/project and runs its programs; returns its build folder."""
        project = shutil.copytree(SOURCE / "tests/install/project", self.folder / "project")
        for example in EXAMPLES.glob("hs71.*"):
            shutil.copy(example, project)
        build = project / "b"
        self.call("cmake", "-S", project, "-B", build, *definitions)
        self.call("cmake", "--build", build, "--parallel", "2", "--target", *targets)
        self.assert_solves_hs71(build / "with_shared")
        self.assert_solves_hs71(build / "with_static")
        return build
