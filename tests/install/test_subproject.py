"""Keel's source serves as part of another project, with another BLAS, without Linux's own calls,
without GPL code, and without its optional parts."""

import pathlib
import re
import subprocess
import sys

from consumer import SOURCE, Consumer

# Debian keeps the reference implementations here, and links OpenBLAS to their usual names.
REFERENCE_FOLDERS = [str(path.parent) for name in ("blas", "lapack")
                     for path in pathlib.Path("/usr/lib").glob(f"*/{name}/lib{name}.so")]

RUNTIMES = {"c", "m", "stdc++", "gcc_s"}

# The fronts of the first problem are large enough for the BLAS, and its vectors for reserved pages.
SOLVES = """
import keel, re, numpy as np, scipy.sparse
dense, n = 300, 40000
root = np.random.default_rng(0).normal(size=(dense, dense))
H = scipy.sparse.block_diag([root @ root.T / dense + np.eye(dense), scipy.sparse.eye(n - dense)])
b = H @ np.ones(n)
result = keel.minimize(lambda x: x @ (H @ x) / 2 - b @ x, np.zeros(n), jac=lambda x: H @ x - b,
                       hess=lambda x: H)
assert abs(result.x - 1).max() < 1e-7, result

circle = {"type": "eq", "fun": lambda x: x @ x - 2, "jac": lambda x: 2 * x}
methods = re.findall(r"\\w+", keel.options()["method"].partition("Takes")[2].replace(" or ", " "))
assert len(methods) >= 8, methods
methods.remove("lm")
fit = keel.least_squares(lambda x: x - [1, 2], [0, 0], keel_options={"method": "lm"})
assert fit.success and abs(fit.x - [1, 2]).max() < 1e-6, fit
for method in methods:
    result = keel.minimize(np.sum, [-1, 0], jac=np.ones_like, constraints=circle,
                           options={"method": method, "fletcher_factorization": "qr"})
    assert result.success and abs(result.x + 1).max() < 1e-6, (method, result)
try:
    keel.Solver(1).set_options(factorization="suitesparse")
except keel.Error as error:
    print(error)
"""


class SourceTest(Consumer):
    def test_fetch_content_with_the_reference_blas_no_gpl_code_and_no_linux_call(self) -> None:
        """These share one test because each would take a whole build of Keel."""
        self.assertEqual(len(REFERENCE_FOLDERS), 2, "Debian: libblas-dev liblapack-dev")
        self.environment["LD_LIBRARY_PATH"] = ":".join(REFERENCE_FOLDERS)
        build = self.check_with_cmake(
            f"-DKEEL_URL={self.snapshot().as_uri()}", "-DKEEL_AMPL=OFF", "-DKEEL_PORTABLE=ON",
            "-DBLA_VENDOR=Generic", f"-DCMAKE_LIBRARY_PATH={';'.join(REFERENCE_FOLDERS)}",
            "-DKEEL_GPL_LIBRARIES=OFF", targets=("with_shared", "with_static"))
        cache = (build / "CMakeCache.txt").read_text()
        self.assertIn("\nCMAKE_BUILD_TYPE:STRING=\n", cache)
        self.assertNotIn("BUILD_TESTING", cache)
        self.assertFalse((build / "CPackConfig.cmake").exists())

        library = next(build.rglob("libkeel.so.1"))
        loaded = self.call("ldd", library)
        self.assertIn(f"{REFERENCE_FOLDERS[0]}/libblas.so", loaded)
        self.assertEqual(set(re.findall(r"lib([\w+]+)\.so\S* =>", loaded)) - RUNTIMES,
                         {"amd", "camd", "colamd", "suitesparseconfig", "blas"})
        self.assertNotRegex(self.call("nm", library.with_name("libkeel.a")),
                            r"(?i) U .*(cholmod|spqr|SuiteSparseQR)")
        self.assertNotRegex(self.call("nm", "-D", "--undefined-only", library),
                            r"\b(mmap|munmap|madvise|mallopt|sbrk)")

        self.environment.update(KEEL_LIBRARY=str(library), PYTHONPATH=str(SOURCE / "capi/python"))
        self.assertIn("KEEL_GPL_LIBRARIES=OFF", self.call(sys.executable, "-Bc", SOLVES))
        self.call(sys.executable, "-Bm", "unittest", "discover", "-s", SOURCE / "tests/python",
                  "-p", "test_analysis.py")

    def test_a_blas_that_is_missing_or_has_wide_integers_is_refused_by_name(self) -> None:
        for vendor in "NoSuchVendor", "Intel10_64ilp":
            result = subprocess.run(["cmake", "-S", SOURCE, "-B", self.folder / "b",
                                     f"-DBLA_VENDOR={vendor}"], capture_output=True, text=True)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(f"BLA_VENDOR={vendor}", result.stderr)

    def test_without_tests_and_the_ampl_library(self) -> None:
        output = self.call("cmake", "-S", SOURCE, "-B", "b", "-DBUILD_TESTING=OFF",
                           "-DKEEL_FORTRAN=OFF", "-DCMAKE_DISABLE_FIND_PACKAGE_ASL=ON")
        self.assertIn("Imported functions are left out", output)
        commands = (self.folder / "b/compile_commands.json").read_text()
        self.assertIn(str(SOURCE / "src/linalg"), commands)
        self.assertIn(str(SOURCE / "src/ampl/main.cpp"), commands)
        for unwanted in SOURCE / "tests", "ampl-netlib-solvers", "-march=native":
            self.assertNotIn(str(unwanted), commands)
