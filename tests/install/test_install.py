"""An installation that has been moved serves C, C++, Fortran, Python and CMake."""

import importlib.util
import re
import shutil
import sys
import unittest

from consumer import BUILD, EXAMPLES, SOURCE, Consumer
from links import dead_links

HAS_FORTRAN = (BUILD / "libkeel-fortran.a").exists()
HAS_PYTHON = all(map(importlib.util.find_spec, ("scipy", "pip", "setuptools", "wheel")))


class InstallTest(Consumer):
    def setUp(self) -> None:
        super().setUp()
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved")
        self.libraries = self.use_prefix(self.prefix)

    def test_c99_with_the_shared_library(self) -> None:
        self.check_c99()
        self.assertIn("[libkeel.so.1]", self.call("readelf", "-d", "program"))
        self.assertNotIn("amplsolver", self.call("readelf", "-d", self.libraries / "libkeel.so.1"))

    def test_c99_with_the_static_library(self) -> None:
        for shared in self.libraries.glob("libkeel.so*"):
            shared.unlink()
        self.check_c99("--static")

    def test_the_documented_static_link(self) -> None:
        page = (SOURCE / "docs/install.md").read_text()
        flags = re.findall(r"(?m)^cc model.c (.*--static keel.*)$", page)[0]
        commands = [f"cc {EXAMPLES}/hs71.c {flags}"]
        if HAS_FORTRAN:
            flags = flags.replace("--static keel", "--static keel-fortran")
            commands.append(f"gfortran {EXAMPLES}/hs71.f90 {flags}")
        for command in commands:
            self.call("sh", "-c", f"{command} -o program")
            self.assertNotIn("libkeel", self.call("readelf", "-d", "program"))
            self.assert_solves_hs71("./program")

    def test_pkg_config_names_what_a_static_suitesparse_needs(self) -> None:
        flags = self.call("pkg-config", "--cflags", "--libs", "--static", "keel").split()
        archives = {f"-l{name}": f"-l:lib{name}.a" for name in ("keel", "spqr", "cholmod")}
        if "/" not in self.call("cc", "-print-file-name=libcholmod.a"):
            self.skipTest("there is no static CHOLMOD")
        self.call("cc", EXAMPLES / "hs71.c", *(archives.get(flag, flag) for flag in flags),
                  "-l:libmetis.so.5", "-o", "program")
        self.assert_solves_hs71("./program")

    def test_the_tutorials_program_prints_what_it_shows(self) -> None:
        page = (SOURCE / "docs/tutorial.md").read_text()
        section = page.partition("## The shortest program")[2].partition("\n## ")[0]
        blocks = dict(re.findall(r"(?ms)^```(c|text)\n(.*?)^```", section))
        (self.folder / "circle.c").write_text(blocks["c"])
        flags = self.call("pkg-config", "--cflags", "--libs", "keel").split()
        self.call("cc", "circle.c", *flags, "-o", "circle")
        self.assertEqual(self.call("./circle"), blocks["text"])

    def test_no_page_has_a_dead_link(self) -> None:
        installed = list((self.prefix / "share/doc/keel").rglob("*.md"))
        self.assertIn("tutorial.md", [page.name for page in installed])
        self.assertEqual(dead_links([*installed, *SOURCE.glob("*.md")]), [])

        page = self.folder / "page.md"
        page.write_text("# A `b`\n[good](#a-b) [bad](#c) [gone](other.md)")
        self.assertEqual(dead_links([page]), ["page.md: #c", "page.md: other.md"])

    def test_cpp(self) -> None:
        self.check_with_pkg_config(["c++", "-std=c++20"], "hs71.cpp", "keel")

    @unittest.skipUnless(HAS_FORTRAN, "the Fortran module was not built")
    def test_fortran(self) -> None:
        self.check_with_pkg_config(["gfortran"], "hs71.f90", "keel-fortran")

    @unittest.skipUnless(HAS_PYTHON, "SciPy, pip, setuptools or wheel is missing")
    def test_python_package_installs_and_finds_the_library_by_pkg_config(self) -> None:
        self.call(sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation",
                  "--no-deps", "--target", "site", self.prefix / "share/keel/python")
        self.assertTrue((self.folder / "site/keel/py.typed").exists())
        self.environment["PYTHONPATH"] = str(self.folder / "site")
        del self.environment["LD_LIBRARY_PATH"]
        self.assert_solves_hs71(sys.executable, shutil.copy(EXAMPLES / "hs71.py", self.folder))

    @unittest.skipUnless((BUILD / "keel").exists(), "the executable was not built")
    def test_executable_needs_no_library_path(self) -> None:
        del self.environment["LD_LIBRARY_PATH"]
        self.assertRegex(self.call(self.prefix / "bin/keel", "-v"), r"^Keel \d+\.\d+\.\d+\n$")

    def test_find_package(self) -> None:
        build = self.check_with_cmake(f"-DCMAKE_PREFIX_PATH={self.prefix}")
        if HAS_FORTRAN:
            self.assert_solves_hs71(build / "with_fortran")
