"""What pip builds at the repository's root works in a virtual environment with no other Keel.

The binaries come from the build folder under test, since KEEL_BUILD names it.
"""

import pathlib
import re
import shutil
import sys

from consumer import BUILD, EXAMPLES, SOURCE, Consumer

# minimize (x - 3)^2
MODEL = """g3 1 1 0
 1 0 1 0 0
 0 1
 0 0
 0 1 0
 0 0 0 1
 0 0 0 0 0
 0 1
 0 0
 0 0 0 0 0
O0 0
o5
o0
v0
n-3
n2
b
3
k0
G0 1
0 0
"""

SPY = r"""#include <stdio.h>
int openblas_get_num_threads(void);
__attribute__((destructor)) static void tell(void) {
  printf("BLAS threads: %d\n", openblas_get_num_threads());
}
"""


class WheelTest(Consumer):
    def setUp(self) -> None:
        super().setUp()
        # NumPy, SciPy and pip are the system's, so that nothing is fetched.
        self.venv = self.folder / "venv"
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        self.python = self.venv / "bin/python"
        self.environment.pop("LD_LIBRARY_PATH", None)

    def pip(self, command: str, *arguments: str) -> None:
        self.call(self.python, "-m", "pip", command, "--no-index", "--no-cache-dir", *arguments)

    def assert_licences_are_listed(self, native: pathlib.Path) -> None:
        page = (SOURCE / "docs/licences.md").read_text().lower().replace("_", "")
        packed = {path.name.partition(".")[0].removeprefix("lib") for path in native.glob("lib*")}
        self.assertEqual({name for name in packed if name not in page} - {"keel-ipopt"}, set())
        if "KEEL_GPL_LIBRARIES:BOOL=OFF" in (BUILD / "CMakeCache.txt").read_text():
            self.assertEqual(packed & {"cholmod", "spqr", "metis", "quadmath"}, set())

    def assert_works_alone(self) -> None:
        self.assert_solves_hs71(self.python, shutil.copy(EXAMPLES / "hs71.py", self.folder))
        maps = self.call(self.python, "-c",
                         "import keel; keel.version(); print(open('/proc/self/maps').read())")
        native = next(self.venv.rglob("_keel_native"))
        for library in "libkeel", "libamd", "libcolamd":
            found = re.findall(rf"/\S*/{library}\.so\S*", maps)
            self.assertEqual({pathlib.Path(path).parent for path in found}, {native}, library)

        for binary in "keel", "keel-ipopt/ipopt", "libkeel-ipopt.so.1":
            loaded = self.call("ldd", native / binary)
            outside = re.findall(rf"(lib[\w+]+)\S* => (?!{native})", loaded)
            self.assertLessEqual(set(outside), {"libc", "libm", "libgcc_s", "libstdc++", "libz"})
        self.assert_licences_are_listed(native)
        if pathlib.Path("/usr/share/doc/libsuitesparse-dev/copyright").exists():
            notice = next(self.venv.rglob("keel-*.dist-info/licenses/libamd*"))
            self.assertIn("Timothy A. Davis", notice.read_text())
        self.assertEqual(list((self.venv / "bin").glob("ipopt*")), [])
        self.assertIn("Keel", self.call(self.python, "-m", "keel.ipopt", "ipopt_sens", "-v"))
        (self.folder / "model.nl").write_text(MODEL)
        self.assertIn("Solved", self.call(self.venv / "bin/keel", "model.nl"))
        *_, x, _ = (self.folder / "model.sol").read_text().partition("suffix")[0].splitlines()
        self.assertAlmostEqual(float(x), 3, delta=1e-7)

        versions = self.call(self.python, "-c", "import importlib.metadata as m, keel; "
                             "print(m.version('keel'), keel.version())").split()
        self.assertEqual(versions[0], versions[1])

    def assert_shared_blas_has_one_thread(self) -> None:
        native = next(self.venv.rglob("_keel_native"))
        if not list(native.glob("libopenblas*")):
            return
        (self.folder / "spy.c").write_text(SPY)
        self.call("cc", "-shared", "-fPIC", "spy.c", "-o", "spy.so")
        self.assertIn("BLAS threads: 1\n", self.call(
            "env", "-u", "OPENBLAS_NUM_THREADS", "LD_PRELOAD=./spy.so", native / "keel-ipopt/ipopt",
            "model.nl"))

    def test_pip_install_from_git(self) -> None:
        self.pip("install", f"git+{self.snapshot().as_uri()}")
        self.assert_works_alone()
        self.assert_shared_blas_has_one_thread()

    def test_a_wheel_built_from_the_source_archive(self) -> None:
        self.environment["PYTHONPATH"] = str(SOURCE / "cmake/wheel")
        archive = self.call(sys.executable, "-Bc",
                            "import backend; print(backend.build_sdist('.'))")
        del self.environment["PYTHONPATH"]
        self.pip("wheel", "--no-deps", archive.strip())
        self.pip("install", str(next(self.folder.glob("keel-*-py3-none-linux_*.whl"))))
        self.assert_works_alone()
