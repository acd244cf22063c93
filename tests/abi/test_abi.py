"""The library keeps every promise of the recorded ABI. Additions are compatible."""

import pathlib
import shutil
import subprocess
import tempfile
import unittest

import c_header
import record


def abidiff(recorded: str, current: str) -> "subprocess.CompletedProcess[str]":
    with tempfile.TemporaryDirectory() as folder:
        paths = [pathlib.Path(folder, name) for name in ("recorded.abi", "current.abi")]
        paths[0].write_text(recorded)
        paths[1].write_text(current)
        return subprocess.run(["abidiff", "--no-added-syms", "--no-default-suppression", *paths],
                              capture_output=True, text=True)


class AbiTest(unittest.TestCase):
    def test_recorded_names_and_values_remain(self) -> None:
        recorded, current = set(record.NAMES.read_text().splitlines()), record.promises()
        self.assertIn("constant KEEL_SOLVED 0", recorded)
        self.assertEqual(sorted(recorded - current), [], "these were removed or changed")
        for addition in sorted(current - recorded):
            print(f"not yet recorded (./run record-abi): {addition}")

    def test_exports_exactly_the_headers_functions_with_versions(self) -> None:
        symbols = [symbol.split("@@") for symbol in record.exported_symbols()]
        self.assertCountEqual([symbol[0] for symbol in symbols], c_header.functions())
        self.assertEqual([symbol for symbol in symbols if len(symbol) != 2], [])

    @unittest.skipUnless(shutil.which("abidiff"), "abidiff is missing (Debian: abigail-tools)")
    def test_binary_interface_is_compatible(self) -> None:
        recorded, current = record.BINARY.read_text(), record.describe_binary()
        report = abidiff(recorded, current)
        self.assertEqual(report.returncode, 0, report.stdout + report.stderr)

        # Without debug information, abidiff would compare no types and pass.
        narrowed = recorded.replace("name='double' size-in-bits='64'",
                                    "name='float' size-in-bits='32'")
        self.assertIn("keel_set_number_option", abidiff(narrowed, current).stdout)
