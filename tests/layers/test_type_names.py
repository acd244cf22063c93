"""No two types of the library have one name.

The linker would silently take the inline functions of one for both, which shows only in a build
without optimization.
"""

import collections
import pathlib
import re
import unittest

SOURCE = pathlib.Path(__file__).resolve().parents[2] / "src"
PRIVATE = re.compile(r"(?ms)^namespace \{.*?^\}  // namespace$")
NAMESPACE = re.compile(r"(?ms)^namespace ([\w:]+) \{(.*?)^\}  // namespace \1$")
TYPE = re.compile(r"(?m)^(?:struct|class|enum class) (\w+)(?: final)?(?: : [^;{]*)? \{")


class TypeNames(unittest.TestCase):
    def test_each_is_defined_in_one_file(self) -> None:
        files = collections.defaultdict(set)
        for file in SOURCE.rglob("*.?pp"):
            for namespace, body in NAMESPACE.findall(PRIVATE.sub("", file.read_text())):
                for name in TYPE.findall(body):
                    files[f"{namespace}::{name}"].add(str(file.relative_to(SOURCE)))
        self.assertGreater(len(files), 200)
        self.assertEqual({name: found for name, found in files.items() if len(found) > 1}, {})
