"""Runs tests of the installed SciPy under a plugin that sends their calls to Keel."""

import pathlib
import subprocess
import sys
import tempfile
import unittest
from xml.etree import ElementTree

import scipy.optimize


class SuiteTest(unittest.TestCase):
    def check(self, plugin: str, files: list[str], chosen: str, reasons: dict[str, str]) -> None:
        tests = pathlib.Path(scipy.optimize.__file__).parent / "tests"
        with tempfile.NamedTemporaryFile(suffix=".xml") as report:
            # With --runxfail, a test that SciPy's own method is known to fail counts as any other.
            run = subprocess.run(
                [sys.executable, "-B", "-m", "pytest", "-p", plugin, "--runxfail",
                 "-p", "no:cacheprovider", "-k", chosen, "--tb=short",
                 f"--junitxml={report.name}", *(str(tests / name) for name in files)],
                cwd=pathlib.Path(__file__).parent, capture_output=True, text=True)
            self.assertIn(run.returncode, (0, 1), run.stdout + run.stderr)
            self.assertIn("collected", run.stdout, run.stderr)
            cases = list(ElementTree.parse(report.name).iter("testcase"))

        failed = {f"{case.attrib['classname'].split('.')[-1]}.{case.attrib['name']}": fault.text
                  for case in cases for fault in case if fault.tag in ("failure", "error")}
        print(f"{len(cases) - len(failed)} of SciPy's {len(cases)} tests pass through Keel.")
        for name in sorted(reasons.keys() - failed.keys()):
            print(f"{name} passes now, and needs no reason.")
        self.assertGreater(len(cases), 50)
        for name, fault in failed.items():
            with self.subTest(name):
                self.assertIn(name, list(reasons), fault)
