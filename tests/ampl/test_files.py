"""Model files and name files as people have them."""

import dataclasses
import gzip
import math
import os
import subprocess

from nl_model import FREE, Answer, Function, Model
from test_program import DISC, KEEL, ProgramTest

MARK = b"\xef\xbb\xbf"
INFEASIBLE = dataclasses.replace(DISC, bounds=[(2, 3), FREE])


class FileTest(ProgramTest):
    def test_names_of_the_model_and_of_its_answer(self) -> None:
        text = DISC.text().encode()
        windows = MARK + text.replace(b"\n", b"\r\n")
        for name, argument, sol, data in (
                ("UP.NL", "UP.NL", "UP.sol", text), ("STUB.NL", "STUB", "STUB.sol", text),
                ("a.nl.gz", "a.nl.gz", "a.sol", gzip.compress(text)),
                ("b.nl.gz", "b", "b.sol", gzip.compress(windows)),
                ("packed.nl", "packed.nl", "packed.sol", gzip.compress(text)),
                ("wide.nl", "wide.nl", "wide.sol", text.decode().encode("utf-16")),
                ("c.txt", "c.txt", "c.txt.sol", windows), ("bare", "bare", "bare.sol", text[:-1])):
            with self.subTest(name=name):
                self.nl.with_name(name).write_bytes(data)
                result = self.keel(str(self.nl.with_name(argument)))
                self.assertEqual((result.returncode, result.stderr), (0, ""))
                answer = Answer(self.nl.with_name(sol).read_text())
                self.assert_close(answer.x, [-math.sqrt(0.5)] * 2)

    def test_a_stub_means_the_nl_file_beside_it(self) -> None:
        self.nl.with_suffix("").write_text("not a model")
        self.nl.write_text(DISC.text())
        self.assertEqual(self.keel(str(self.nl.with_suffix(""))).returncode, 0)

    def test_a_named_pipe(self) -> None:
        os.mkfifo(self.nl)
        with subprocess.Popen([KEEL, str(self.nl), "print_level=0"]):
            self.nl.write_text(DISC.text())
        self.assertEqual(Answer(self.sol.read_text()).code, 0)

    def test_messages_name_the_file_and_the_cause(self) -> None:
        packed = gzip.compress(DISC.text().encode())
        for data, cause in ((b"# A model\nvar x;\n", "line 2: this is not an .nl file"),
                            (packed[:-12], "the compressed file is truncated"),
                            (packed[:-8] + bytes(8), "the compressed file is damaged")):
            self.nl.write_bytes(data)
            result = self.keel(str(self.nl))
            self.assertEqual(result.returncode, 1)
            self.assertIn(f"keel: cannot read {self.nl}: {cause}", result.stderr)

    def test_a_header_that_understates_the_nonlinear_variables(self) -> None:
        bowl = Model([FREE] * 2, [0, 0], Function({0: -2, 1: -6}, "o0 o5 v0 n2 o5 v1 n2"))
        for counts in " 0 1 0", " 0 0 0":
            self.nl.write_text(bowl.text().replace(" 2 2 2", counts))
            self.keel(str(self.nl))
            self.assert_close(Answer(self.sol.read_text()).x, [1, 3])


class NameTest(ProgramTest):
    def test_a_byte_order_mark_is_no_part_of_a_name(self) -> None:
        for encoding in "utf-8", "utf-16-le", "utf-16-be":
            self.nl.with_suffix(".row").write_text("\ufeffradius", encoding)
            message = self.solve(INFEASIBLE, code=200).message
            self.assertIn("radius", message)
            self.assertTrue(message.isascii())

    def test_no_line_of_the_message_ends_where_the_library_ends_a_read(self) -> None:
        def first_line(row: int, column: int) -> str:
            self.nl.with_suffix(".row").write_text("r" * row)
            self.nl.with_suffix(".col").write_text("c" * column + "\nother\n")
            return self.solve(INFEASIBLE, code=200).message.split("\n")[0]

        # The message names the row twice and the variable once.
        pairs, odd = divmod(511 - len(first_line(1, 1)), 2)
        line = first_line(1 + pairs, 1 + odd)
        self.assertEqual((len(line.rstrip()), len(line)), (511, 512))

    def test_a_short_file_is_reported_and_not_used(self) -> None:
        self.nl.write_text(DISC.text())
        self.nl.with_suffix(".col").write_text("width\n\n")
        self.nl.with_suffix(".row").write_text("")
        result = self.keel(str(self.nl))
        self.assertEqual(result.returncode, 0)
        self.assertRegex(result.stderr, r"model\.col .* ends at line 1, .* variables is 2\n")
        self.assertRegex(result.stderr, r"model\.row .* ends at line 0, .* constraints is 1\n")
