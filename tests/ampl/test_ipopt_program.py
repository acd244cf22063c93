"""The ipopt executable, run as modelling systems run Ipopt."""

import dataclasses
import os
import subprocess

from nl_model import FREE, Function, Model
from test_modelling_systems import BOX, KNAPSACK, ROOT
from test_program import DISC, INF, ProgramTest

IPOPT = os.path.join(os.environ["KEEL_BUILD"], "keel-ipopt", "ipopt")


class IpoptProgramTest(ProgramTest):
    def keel(self, *arguments: str, options: str = "") -> "subprocess.CompletedProcess[str]":
        self.last = subprocess.run([IPOPT, *arguments], capture_output=True, text=True,
                                   cwd=self.nl.parent, env=dict(os.environ, ipopt_options=options))
        return self.last

    def test_says_that_it_is_keel(self) -> None:
        answer = self.solve(DISC)
        self.assert_close(answer.x + answer.duals, [-0.5**0.5] * 3)
        self.assertRegex(self.last.stdout, r"(?s)\AThis is Keel .*EXIT: Optimal Solution Found")
        self.assertRegex(answer.message, r"\A \nKeel .*Optimal Solution Found")
        self.assertRegex(self.keel("--version").stdout, r"\AIpopt 3\.14\.\d+ .*Keel")
        self.assertRegex(self.keel("-=").stdout, r"(?ms)^mu_init .*No effect.*^keel\.method ")

    def test_duals_have_ampls_sign_and_start_a_warm_solve(self) -> None:
        for sense in 1, -1:
            model = Model([FREE, (1, 5), (1, 5)], [0, 2, 2],
                          Function({0: -sense, 1: 3 * sense, 2: -2 * sense}),
                          [Function({0: 1}, bounds=(-INF, 2))], maximize=sense < 0)
            cold = self.solve(model)
            lower, upper = cold.suffixes["ipopt_zL_out"], cold.suffixes["ipopt_zU_out"]
            self.assert_close([*cold.duals, lower[1], lower[2], upper[1], upper[2]],
                              [-sense, 3 * sense, 0, 0, -2 * sense])
            extra = f"S4 1 ipopt_zL_in\n1 {lower[1]}\nd1\n0 {cold.duals[0]}"
            warm = self.solve(dataclasses.replace(model, start=cold.x, extra=extra),
                              "warm_start_init_point=yes", "warm_start_bound_push=1e-6")
            self.assertEqual(warm.statistics["iterations"], "0")
        self.assertEqual(list(self.solve(BOX).suffixes["ipopt_zL_out"]), [0, 1, 2])

    def test_ctrl_c_leaves_the_last_point(self) -> None:
        self.assertIn("Stopped by Ctrl-C", self.interrupt(IPOPT, 403).message)

    def test_result_codes(self) -> None:
        self.solve(ROOT, "tol=1e-16", code=1)
        self.nl.with_suffix(".row").write_text("radius\ncost\n")
        outside = dataclasses.replace(DISC, bounds=[(2, 3), FREE])
        self.assertIn("radius", self.solve(outside, code=200).message)
        self.solve(dataclasses.replace(DISC, bounds=[(2, 1), FREE]), code=200)
        self.solve(Model([FREE], [0], Function({0: -1})), code=300)
        self.assertEqual(len(self.solve(DISC, "maxit=1", code=400).x), 2)
        self.solve(DISC, "max_cpu_time=1e-300", code=401)
        self.solve(Model([(-2, -1)], [-1.5], Function({0: 0}, "o43 v0")), code=502)

    def test_the_file_overrides_the_command_line_and_that_the_environment(self) -> None:
        def iterations(*arguments: str) -> str:
            options = "outlev 0 max_iter=0 wantsol=1 halt_on_ampl_error=yes linear_solver=ma27"
            return self.solve(DISC, *arguments, code=400, options=options).statistics["iterations"]

        self.assertEqual((iterations(), self.last.stdout), ("0", ""))
        self.assertEqual(iterations("max_iter=1"), "1")
        self.nl.with_name("ipopt.opt").write_text("max_iter 2\n")
        self.assertEqual(iterations("max_iter=1"), "2")
        self.nl.with_name("my options").write_text("max_iter 1\n")
        self.assertEqual(iterations("option_file_name=my options"), "1")

    def test_quasi_newton_and_keels_own_options(self) -> None:
        answer = self.solve(DISC, "hessian_approximation=limited-memory", "method=pdsqp")
        self.assert_close(answer.x, [-0.5**0.5] * 2)
        self.assertEqual(answer.statistics["hessian_evals"], "0")

    def test_integer_variables_are_relaxed_with_a_warning(self) -> None:
        self.assert_close(self.solve(KNAPSACK).x, [0, 1.5])
        self.assertIn("warning: treating 1 integer", self.last.stdout)

    def test_scaling_factors_need_user_scaling(self) -> None:
        maximizing = "S6 1 scaling_factor\n0 -1\nS5 1 scaling_factor\n0 4"
        model = dataclasses.replace(DISC, extra=maximizing)
        self.assert_close(self.solve(model).x, [-0.5**0.5] * 2)
        self.assertIn("needs nlp_scaling_method=user-scaling", self.last.stdout)
        self.assert_close(self.solve(model, "nlp_scaling_method=user-scaling").x, [0.5**0.5] * 2)

    def assert_fails(self, causes: str, *arguments: str) -> None:
        result = self.keel(str(self.nl), "-AMPL", *arguments)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, causes)

    def test_bad_input_has_the_exit_status_1(self) -> None:
        self.assert_fails("cannot read")
        self.nl.write_text(DISC.text())
        self.assert_fails("(?s)colour.*tol cannot be", "colour=red", "tol=-1")
        self.nl.with_name("bad.opt").write_text("colour red\ntol -1\n")
        self.assert_fails("2 bad lines", "option_file_name=bad.opt")
        self.assertFalse(self.sol.exists())
        self.assert_fails("fletcher", "method=fletcher", "print_level=0")
        self.nl.write_text(dataclasses.replace(KNAPSACK, pairs={0: (1, 0)}).text())
        self.assert_fails("complementarity")
        self.assertIn("objno 0 502", self.sol.read_text())
