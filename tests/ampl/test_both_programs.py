"""What programs that read Keel's files and logs rely on, in both executables."""

import dataclasses
import os
import pathlib
import resource
import subprocess
import unittest

from nl_model import FREE, Answer, Function, Model
from test_imported_functions import LIBRARY, model_of
from test_ipopt_program import IPOPT
from test_program import DISC, KEEL, ProgramTest
from test_sipopt import ON_VARIABLES, PLAN, SETTER, STEP, suffix

OUTSIDE = dataclasses.replace(DISC, bounds=[(2, 3), FREE])


class BothPrograms(ProgramTest):
    def call(self, program: str, model: Model, *arguments: str) -> str:
        """Returns the log."""
        self.nl.write_text(model.text())
        self.sol.unlink(missing_ok=True)
        result = subprocess.run([program, *arguments], capture_output=True, cwd=self.nl.parent)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout.decode()

    def answer(self) -> Answer:
        return Answer(self.sol.read_bytes().decode())


class ArgumentsTest(BothPrograms):
    def test_an_argument_is_read_as_ampls_library_reads_it(self) -> None:
        for program in KEEL, IPOPT:
            for argument in ("max_iter 2", "max_iter = 2", " tol=1e-9  max_iter=2 ",
                             "max_iter=7 max_iter 2"):
                with self.subTest(program=program, argument=argument):
                    self.call(program, DISC, "model", "-AMPL", argument)
                    self.assertEqual(self.answer().statistics["iterations"], "2")

    def test_a_path_runs_on_until_another_setting(self) -> None:
        for argument, name in (("report_file=a b=c.html", "a b=c.html"),
                               ("report_file=d e.html  max_iter = 2", "d e.html"),
                               ("report_file='f tol=1' max_iter 2", "f tol=1"),
                               ("tol=1e-9 report_file=g.html max_iter 2", "g.html")):
            self.call(KEEL, DISC, "model", argument)
            self.assertTrue(self.nl.with_name(name).exists(), argument)
            self.assertEqual(self.answer().code, 400 if "max_iter" in argument else 0)

    def test_two_dashes_end_the_flags(self) -> None:
        self.nl = self.nl.with_name("-v.nl")
        self.sol = self.nl.with_suffix(".sol")
        for program in KEEL, IPOPT:
            self.call(program, DISC, "-s", "--", "-v", "-AMPL", "max_iter=1")
            self.assertEqual(self.answer().code, 400)

    @unittest.skipUnless(os.path.exists(LIBRARY), "built without the AMPL Solver Library")
    def test_a_library_of_functions(self) -> None:
        model = model_of("f0,3 v0 n-6 n1", [0])  # x^2 - 6 x
        for program in KEEL, IPOPT:
            for flag in ["-i", LIBRARY], ["-i" + LIBRARY]:
                self.call(program, model, *flag, "model")
                self.assert_close(self.answer().x, [3])
        self.assertIn("-i needs the path", self.keel(str(self.nl), "-i").stderr)


class NamesTest(BothPrograms):
    def test_a_long_name_is_cut_between_characters(self) -> None:
        for program in KEEL, IPOPT:
            for letter in "é", "流", "𝛼":
                self.nl.with_suffix(".row").write_bytes(f"ab{letter * 200}\ncost\n".encode())
                self.call(program, OUTSIDE, "model")
                kept = "ab" + letter * (253 // len(letter.encode()))
                self.assertRegex(self.answer().message, f"{kept}[^?{letter}]")

    def test_invalid_bytes_and_control_characters_are_replaced(self) -> None:
        self.nl.with_suffix(".row").write_bytes(b"a\xff\xc2\x9b\x1b\xc3\xa9\xe2\x82z\ncost\n")
        for program in KEEL, IPOPT:
            log = self.call(program, OUTSIDE, "model", "report_file=report.html")
            for text in log, self.answer().message, self.nl.with_name("report.html").read_text():
                self.assertIn("a????é??z", text)

    def test_a_path_in_a_refusal_leaves_the_file_readable(self) -> None:
        self.nl.write_text(DISC.text())
        subprocess.run([KEEL, self.nl, "-AMPL", b"options_file=\xff"], capture_output=True)
        self.assertEqual(self.answer().code, 500)


class ProcessTest(BothPrograms):
    def test_a_limit_on_file_size_is_an_error_and_leaves_no_answer(self) -> None:
        self.nl.write_text(DISC.text())
        for program in KEEL, IPOPT:
            result = subprocess.run(
                [program, self.nl, "-AMPL"], capture_output=True, text=True, cwd=self.nl.parent,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
            self.assertEqual(result.returncode, 1)
            self.assertRegex(result.stderr, "cannot write .*model.sol: File too large")
            self.assertFalse(self.sol.exists())

    def test_a_static_blas_starts_no_threads(self) -> None:
        if "blas" in subprocess.check_output(["ldd", KEEL], text=True):
            self.skipTest("the BLAS is a shared library, which starts its threads itself")
        # The answer does not fit in the pipe, so the program is alive until it has been read.
        n = 50000
        self.nl.write_text(Model([(0, 1)] * n, [0.5] * n, None).text())
        os.mkfifo(self.sol)
        environment = {name: value for name, value in os.environ.items() if "THREADS" not in name}
        for program in KEEL, IPOPT:
            with subprocess.Popen([program, self.nl, "print_level=0"], env=environment,
                                  cwd=self.nl.parent) as process, self.sol.open() as answer:
                threads = list(pathlib.Path(f"/proc/{process.pid}/task").iterdir())
                answer.read()
            self.assertEqual(len(threads), 1, program)


class PyomoTest(BothPrograms):
    def test_the_answer_has_ipopts_layout_line_by_line(self) -> None:
        crossed = dataclasses.replace(DISC, bounds=[(2, 1), FREE])
        ray = Model([FREE, FREE], [0, 0], Function({0: -1}), [Function({1: 1}, bounds=(0, 1))])
        for model, option, status, entries in (
                (DISC, "tol=1e-8", "Optimal Solution Found", 0),
                (DISC, "max_iter=1", "Maximum Number of Iterations Exceeded", 0),
                (DISC, "max_cpu_time=1e-300", "Maximum CPU Time Exceeded", 0),
                (ray, "tol=1e-8", "problem might be unbounded", 0),
                (OUTSIDE, "tol=1e-8", "Problem may be infeasible", 1),
                (crossed, "tol=1e-8", "Problem may be infeasible", 1)):
            with self.subTest(status):
                self.call(IPOPT, model, "model", "-AMPL", option)
                lines = self.sol.read_text().splitlines()
                self.assertEqual(lines[0], " ")
                self.assertIn(status, lines[1])
                self.assertEqual(lines[2:12], ["", "Options", *"31101122"])
                header = f"suffix 4 {entries} 13 0 0"
                self.assertEqual(lines[16:18], [header, "ipopt_zU_out"])
                self.assertEqual(lines[18 + entries:20 + entries], [header, "ipopt_zL_out"])

    def test_only_iterations_stand_between_the_tables_heading_and_the_figures(self) -> None:
        for model, summary in (DISC, "Keel: Solved"), (OUTSIDE, "Keel: Infeasible"):
            before, _, after = self.call(IPOPT, model, "model").partition("\nNumber of Iterations")
            rows = [line.split() for line in before[before.index("iter "):].splitlines()]
            self.assertEqual({row[6] for row in rows}, {"lg(rg)", "-"})
            self.assertIn(summary, after)


class SipoptTest(BothPrograms):
    def test_ipopt_sens_estimates_with_options_from_any_source(self) -> None:
        marks = suffix(ON_VARIABLES, "red_hessian", {0: 2, 1: 1})
        model = dataclasses.replace(PLAN, extra=STEP + SETTER + marks)
        self.nl.with_name("ipopt.opt").write_text("compute_red_hessian yes\nsens_boundcheck yes\n")
        log = self.call(IPOPT + "_sens", model, "model", "run_sens=yes", "linear_solver=ma27")
        suffixes = self.answer().suffixes
        self.assert_close(list(suffixes["sens_sol_state_1"].values()), [1.3, 2.6, 2, 5, 3.5])
        self.assert_close(list(suffixes["inv_red_hessian_1"].values()), [0.2, -0.4])
        self.assertIn("sens_boundcheck has no effect", log)
        self.assertIn("no effect: linear_solver.", log)

    def test_a_failed_analysis_keeps_the_ending_and_a_bad_request_is_refused(self) -> None:
        self.call(IPOPT, dataclasses.replace(PLAN, extra=STEP), "model", "run_sens=yes")
        self.assertRegex(self.answer().message, "Optimal Solution Found.*sens_init_constr")
        for option, cause in ("run_sens=yes", "sens_state_1"), ("run_sens=maybe", "run_sens"):
            with self.assertRaisesRegex(AssertionError, cause):
                self.call(IPOPT, PLAN, "model", option)
