"""The keel executable, run as AMPL runs it."""

import dataclasses
import math
import os
import pathlib
import random
import shutil
import signal
import subprocess
import tempfile
import unittest

from nl_model import FREE, Answer, Function, Model

KEEL = os.path.join(os.environ["KEEL_BUILD"], "keel")
INF = math.inf

# Minimize x0 + x1 on the unit disc.
DISC = Model([FREE, FREE], [0.5, 0.1], Function({0: 1, 1: 1}),
             [Function({0: 0, 1: 0}, "o0 o5 v0 n2 o5 v1 n2", (-INF, 1))])


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.mkdtemp(prefix="keel-")
        self.addCleanup(shutil.rmtree, folder)
        self.nl = pathlib.Path(folder, "model.nl")
        self.sol = self.nl.with_suffix(".sol")

    def keel(self, *arguments: str, options: str = "") -> "subprocess.CompletedProcess[str]":
        return subprocess.run([KEEL, *arguments], capture_output=True, text=True, timeout=120,
                              env=dict(os.environ, keel_options=options))

    def solve(self, model: Model, *arguments: str, code: int = 0, options: str = "") -> Answer:
        self.nl.write_text(model.text())
        self.sol.unlink(missing_ok=True)
        result = self.keel(str(self.nl), "-AMPL", *arguments, options=options)
        self.assertEqual(result.returncode, 0, result.stderr)
        answer = Answer(self.sol.read_text())
        self.assertEqual(answer.code, code, answer.message)
        return answer

    def interrupt(self, program: str, code: int) -> Answer:
        """Sends Ctrl-C in the middle of a solve, which must leave its best point."""
        # Newton's method needs more than n iterations on the chained Rosenbrock function.
        n, page = 1000, os.sysconf("SC_PAGE_SIZE")
        links = (f"o0 o2 n100 o5 o1 v{j + 1} o5 v{j} n2 n2 o5 o1 v{j} n1 n2" for j in range(n - 1))
        chain = Function(dict.fromkeys(range(n), 0), f"o54 {n - 1} " + " ".join(links))
        self.nl.write_text(Model([FREE] * n, [-1.2, 1] * (n // 2), chain).text())
        arguments = [str(self.nl), f"max_iter={page // 8}"]

        # We read one page, the pipe holds one, and the program buffers one. With a longer log
        # than that, it cannot finish the solve before we send the signal and read on.
        self.assertGreater(len(self.keel(*arguments).stdout), 4 * page)
        with subprocess.Popen([program, *arguments], stdout=subprocess.PIPE, bufsize=0,
                              pipesize=page, cwd=self.nl.parent) as process:
            assert process.stdout is not None
            for _ in range(page):
                process.stdout.read(1)
            process.send_signal(signal.SIGINT)
            log = process.communicate()[0].decode()
        answer = Answer(self.sol.read_text())
        self.assertEqual((process.returncode, answer.code, len(answer.x)), (0, code, n))
        self.assertLess(int(answer.statistics["iterations"]), page // 8)
        self.assertNotEqual(answer.x[0], -1.2)
        self.assertNotRegex(log + answer.message, "callback asked")
        return answer

    def assert_close(self, values: list[float], expected: list[float], delta: float = 1e-6) -> None:
        self.assertEqual(len(values), len(expected))
        for value, known in zip(values, expected):
            self.assertAlmostEqual(value, known, delta=delta)


class AnswerTest(ProgramTest):
    def test_solution_and_statistics(self) -> None:
        answer = self.solve(DISC, "method=regsqp")
        self.assert_close(answer.x + answer.duals, [-math.sqrt(0.5)] * 3)
        self.assertEqual(answer.options, [1, 1, 0])
        self.assertTrue(answer.message.splitlines()[-1].startswith("method=regsqp "))
        self.assertAlmostEqual(float(answer.statistics["objective"]), -math.sqrt(2), delta=1e-6)
        self.assertGreater(int(answer.statistics["hessian_evals"]), 0)
        self.assertIn("callback_seconds", answer.statistics)

    def test_duals_are_the_objectives_rate_of_change_with_each_bound(self) -> None:
        for maximize in False, True:
            for slope in -3, 3:
                at_upper = (slope > 0) == maximize
                model = Model([FREE, (-1, 2)], [0, 0], Function({0: slope, 1: slope}),
                              [Function({0: 1}, bounds=(-1, 2))], maximize)
                answer = self.solve(model)
                end = 2 if at_upper else -1
                bound_dual = answer.suffixes["keel_zU_out" if at_upper else "keel_zL_out"][1]
                objective = float(answer.statistics["objective"])
                self.assert_close([*answer.x, *answer.duals, bound_dual, objective],
                                  [end, end, slope, slope, 2 * slope * end])

    def test_nonlinear_maximization_has_right_derivatives(self) -> None:
        concave = Function({0: 4, 1: 0}, "o16 o0 o5 v0 n2 o5 v1 n2")  # 4 x0 - x0^2 - x1^2
        model = dataclasses.replace(DISC, objective=concave, maximize=True)
        answer = self.solve(model, "check_derivatives=yes")
        self.assert_close(answer.x + answer.duals, [1, 0, 1])

    def test_jacobian_of_rows_that_share_linear_arguments(self) -> None:
        # Each of sin(x[k] - x[k+1]) sin(x[k] + x[k+1]) <= 2 twice.
        rows = [Function({k: 0, k + 1: 0}, f"o2 o41 o1 v{k} v{k + 1} o41 o0 v{k} v{k + 1}",
                         (-INF, 2))
                for k in range(40) for _ in range(2)]
        self.nl.write_text(Model([FREE] * 41, [k / 7 for k in range(41)], None, rows).text())
        self.assertIn("Jacobian agrees", self.keel(str(self.nl), "check_derivatives=yes").stdout)

    def test_an_expression_nested_a_million_deep(self) -> None:
        deep = Function({0: -4}, "o16 " * 10**6 + "o5 v0 n2")
        self.assert_close(self.solve(Model([FREE], [0], deep)).x, [2])

    def test_without_a_hessian_and_with_threads(self) -> None:
        for setting in "hessian=lbfgs", "threads=3":
            self.assert_close(self.solve(DISC, setting).x, [-math.sqrt(0.5)] * 2)

    def test_no_objective(self) -> None:
        answer = self.solve(Model([FREE], [1], None, [Function({0: 0}, "o5 v0 n3", (8, 8))]))
        self.assert_close(answer.x, [2])

    def test_warm_start_from_duals_and_suffixes_takes_no_iteration(self) -> None:
        for sense in 1, -1:
            extra = f"S4 1 keel_zL_in\n1 {3 * sense}\nd1\n0 {-sense}"
            model = Model([FREE, (1, 5)], [2, 1], Function({0: -sense, 1: 3 * sense}),
                          [Function({0: 1}, bounds=(-INF, 2))], maximize=sense < 0, extra=extra)
            self.assertEqual(self.solve(model, "warm_start=yes").statistics["iterations"], "0")

    def test_endings(self) -> None:
        self.solve(dataclasses.replace(DISC, bounds=[(2, 1), FREE]), code=200)
        self.solve(Model([FREE], [0], Function({0: -1})), code=300)
        self.assertEqual(len(self.solve(DISC, "max_iter=1", code=400).x), 2)
        self.solve(DISC, "max_wall_time=0", code=400)

    def test_infeasible_constraint_is_named(self) -> None:
        self.nl.with_suffix(".row").write_bytes(b"radius[%s]\r\ncost\r\n")
        answer = self.solve(dataclasses.replace(DISC, bounds=[(2, 3), FREE]), code=200)
        self.assertIn("radius[%s]", answer.message)
        self.assertNotIn(b"\r", self.sol.read_bytes())

    def test_ctrl_c_leaves_the_best_point(self) -> None:
        self.assertIn("a stop was requested", self.interrupt(KEEL, 400).message)


class UndefinedTest(ProgramTest):
    def test_steps_back_from_an_undefined_value(self) -> None:
        answer = self.solve(Model([FREE], [10], Function({0: 1}, "o16 o43 v0")))  # x - log x
        self.assert_close(answer.x, [1])

    def test_undefined_everywhere(self) -> None:
        self.solve(Model([(-2, -1)], [-1.5], Function({0: 0}, "o43 v0")), code=500)

    def test_undefined_values_and_derivatives_are_named(self) -> None:
        self.nl.with_suffix(".col").write_text("depth\nflow\n")
        self.nl.with_suffix(".row").write_text("inlet\noutlet\n")
        for expression, cause in (("o43 o16 o44 v1", "constraint .* NaN for .*outlet"),
                                  ("o39 o2 n0 v1", "Jacobian .* NaN for .*outlet.* and .*flow")):
            rows = [Function({0: 0}, "o41 v0", (0, 0)), Function({1: 1}, expression, (0, 0))]
            self.assertRegex(self.solve(Model([FREE] * 2, [1, 1], None, rows), code=500).message,
                             cause)

    def test_the_derivative_by_a_fixed_variable_need_not_exist(self) -> None:
        # sqrt(x0) + (x1 - 1)^2 with x0 fixed at 0.
        objective = Function({0: 0, 1: 0}, "o0 o39 v0 o5 o1 v1 n1 n2")
        self.assert_close(self.solve(Model([(0, 0), FREE], [0, 5], objective)).x, [0, 1])

    def test_gradient_survives_an_undefined_hessian(self) -> None:
        # x0^1.5 + (x1 - 1)^2 with x0 fixed at 0.
        objective = Function({0: 0, 1: 0}, "o0 o5 v0 n1.5 o5 o1 v1 n1 n2")
        self.assert_close(self.solve(Model([(0, 0), FREE], [0, 5], objective)).x, [0, 1])


class RefusalTest(ProgramTest):
    def test_unsupported_models_are_refused_by_name(self) -> None:
        self.nl.with_suffix(".col").write_text("level\ntrucks\n")
        linear = Model([(0, 1), (0, 1)], [0, 0], Function({0: 1, 1: 1}), [Function({0: 1})])
        for change, cause in (({"integers": 1}, "integer variables, the first of which is trucks"),
                              ({"logical": 1}, "logical"),
                              ({"extra": "S4 2 sosno\n0 1\n1 1"}, "special ordered sets")):
            answer = self.solve(dataclasses.replace(linear, **change), code=500)
            self.assertIn(cause, answer.message)
            self.assertEqual(answer.x, [0, 0])
            self.assertEqual(self.keel(str(self.nl)).returncode, 1)

    def test_bad_option_and_unsuitable_method(self) -> None:
        self.assertIn("max_itr", self.solve(DISC, "max_itr=5", code=500).message)
        self.assertIn("fletcher", self.solve(DISC, "method=fletcher", code=500).message)

    def assert_one_line_error(self, result: "subprocess.CompletedProcess[str]") -> None:
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertRegex(result.stderr, r"\Akeel: [ -~]+\n\Z")

    def test_bad_command_lines(self) -> None:
        for arguments in (), ("-x",), (str(self.nl),), (str(self.nl.parent),):
            self.assert_one_line_error(self.keel(*arguments))

    def test_unwritable_answer(self) -> None:
        self.nl.write_text(DISC.text())
        self.sol.mkdir()
        self.assert_one_line_error(self.keel(str(self.nl)))

    def test_file_cut_anywhere(self) -> None:
        text = DISC.text()
        for size in [0, 3, len(text) - 2] + [k + 1 for k, c in enumerate(text[:-1]) if c == "\n"]:
            with self.subTest(size=size):
                self.nl.write_text(text[:size])
                self.assert_one_line_error(self.keel(str(self.nl)))
                self.assertFalse(self.sol.exists())

    def test_malformed_files(self) -> None:
        text = DISC.text()
        for bad in (text.replace("o5", "o99"), text.replace("v1", "v7"), text.replace("C0", "C4"),
                    text.replace(" 2 1 1", " 2000000000 1 1"), text.replace(" 2 1 1", " -2 1 1"),
                    text.replace("J0 2\n0 0\n1 0", "J0 2\n0 0\n0 0"),
                    text.replace("k1\n1", "k1\n2"),
                    text.replace("G0 2\n0 1", "G0 2\n9 1"),
                    "".join(random.Random(1).choices("g0123 \n\x01\xff", k=500))):
            with self.subTest(text=bad[:300]):
                self.nl.write_text(bad)
                self.assert_one_line_error(self.keel(str(self.nl)))


class CommandLineTest(ProgramTest):
    def test_options_from_environment_file_and_command_line(self) -> None:
        file = self.nl.with_name("my options.txt")
        file.write_text("max_iter 2\n")
        for options, arguments, iterations in (
                ("wantsol=1 max_iter 1", [], "1"), ("tol = 1e-9  max_iter=1", ["max_iter=0"], "0"),
                (f"options_file='{file}'", [], "2"), ("", [f"options_file={file}"], "2")):
            answer = self.solve(DISC, *arguments, code=400, options=options)
            self.assertEqual(answer.statistics["iterations"], iterations)

    def test_prints_a_line_an_iteration_unless_told_not_to(self) -> None:
        iterations = int(self.solve(DISC).statistics["iterations"])
        stub = str(self.nl.with_suffix(""))
        self.assertGreater(len(self.keel(stub).stdout.splitlines()), iterations)
        self.assertEqual(self.keel(stub, "print_level=0").stdout, "")

    def test_version_options_and_usage(self) -> None:
        self.assertRegex(self.keel("-v").stdout, r"^Keel \d+\.\d+\.\d+\n$")
        listing = self.keel("-=").stdout
        for name, default in (("max_iter", "3000"), ("tol", "1e-08"), ("method", "auto"),
                              ("print_level", "2"), ("relax_integrality", "no")):
            self.assertRegex(listing, rf"(?m)^{name} +\w.* Default: {default}\.$")
        self.assertIn("usage: keel model.nl", self.keel("--help").stdout)
