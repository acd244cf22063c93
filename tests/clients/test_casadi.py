"""The plugin for CasADi. `python -m keel.casadi` must have run."""

import contextlib
import io
import pathlib
import pickle
import subprocess
import sys
import tarfile
import tempfile
import unittest
from typing import Any, Callable

import casadi as ca
import numpy as np
from numpy.testing import assert_allclose

import keel.casadi  # noqa: F401

# Hock and Schittkowski (1981), problem 71, with the 40 of its equation as a parameter.
X, P = ca.SX.sym("x", 4), ca.SX.sym("p")
HS71 = {"x": X, "p": P, "f": X[0] * X[3] * (X[0] + X[1] + X[2]) + X[2],
        "g": ca.vertcat(X[0] * X[1] * X[2] * X[3], ca.sumsqr(X) - P)}
DATA = {"x0": [1, 5, 5, 1], "p": 40, "lbx": 1, "ubx": 5, "lbg": [25, 0], "ubg": [ca.inf, 0]}
ANSWER = {"f": [17.014017], "x": [1, 4.743000, 3.821150, 1.379408], "g": [25, 0],
          "lam_g": [-0.552294, 0.161469], "lam_x": [-1.087871, 0, 0, 0], "lam_p": [0.161469]}


def solver_for(nlp: dict[str, Any] = HS71, **options: Any) -> ca.Function:
    quiet = {"print_time": False, "show_eval_warnings": False}
    return ca.nlpsol("s", "keel", nlp, {**quiet, **options})


class Watcher(ca.Callback):
    """An iteration callback for HS71."""

    def __init__(self, see: Callable[[dict[str, ca.DM]], int]) -> None:
        super().__init__()
        self.see = see
        self.construct("watcher", {})

    def get_n_in(self) -> int:
        return ca.nlpsol_n_out()

    def get_sparsity_in(self, i: int) -> ca.Sparsity:
        return ca.Sparsity.dense(len(ANSWER[ca.nlpsol_out(i)]))

    def eval(self, arguments: list[ca.DM]) -> list[int]:
        return [self.see(dict(zip(ca.nlpsol_out(), arguments)))]


class PluginTest(unittest.TestCase):
    def assert_answer(self, result: dict[str, ca.DM], *names: str) -> None:
        for name in names or ANSWER:
            assert_allclose(result[name].full().ravel(), ANSWER[name], atol=3e-6, err_msg=name)

    def test_answer_multipliers_and_statistics(self) -> None:
        solver = solver_for()
        self.assert_answer(solver(**DATA))
        stats = solver.stats()
        self.assertEqual((stats["success"], stats["return_status"]), (True, "solved"))
        self.assertEqual(stats["iter_count"], stats["keel"]["iterations"])
        self.assertEqual(stats["n_call_nlp_hess_l"], stats["keel"]["hessian_evals"])
        self.assertAlmostEqual(stats["iterations"]["obj"][-1], ANSWER["f"][0], delta=1e-6)
        self.assertIn("Solved", stats["keel"]["message"])

    def test_problems_without_constraints_objective_or_curvature(self) -> None:
        x = ca.MX.sym("x")
        for nlp, data in (({"f": (x - 3) ** 2}, {}), ({"g": x ** 3}, {"lbg": 27, "ubg": 27}),
                          ({"f": -x, "g": 1}, {"ubx": 3})):
            self.assertAlmostEqual(float(solver_for({"x": x, **nlp})(x0=1, **data)["x"]), 3, 6)

    def test_options_of_keel_and_of_ipopt(self) -> None:
        for options, status, hessians in (
                ({"keel": {"max_iter": 2, "check_derivatives": True}}, "iteration_limit", True),
                ({"keel.hessian": "LBFGS", "keel.tol": 1e-9}, "solved", False),
                ({"ipopt.hessian_approximation": "limited-memory"}, "solved", False),
                ({"ipopt": {"max_iter": 2, "sb": "yes"}}, "iteration_limit", True),
                ({"ipopt": {"max_cpu_time": 1e-300, "max_wall_time": 9}}, "time_limit", False),
                ({"ipopt.max_iter": 2, "keel.Max_Iter": 99}, "solved", True)):
            with self.subTest(options):
                solver = solver_for(**options)
                solver(**DATA)
                self.assertEqual(solver.stats()["return_status"], status)
                self.assertEqual(solver.stats()["keel"]["hessian_evals"] > 0, hessians)

    def test_a_bad_option_is_refused_at_once_by_name(self) -> None:
        for options, cause in (({"keel.max_itr": 2}, "max_itr.*max_iter"),
                               ({"keel.tol": [1, 2]}, "tol must be a number"),
                               ({"ipopt.tol": -1.0}, "tol"),
                               ({"ipopt.obj_scaling_factor": -1}, "minimize -f")):
            with self.assertRaisesRegex(RuntimeError, cause):
                solver_for(**options)

    def test_the_log_and_notices_go_to_pythons_streams(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as log, \
                contextlib.redirect_stderr(io.StringIO()) as notice:
            solver_for(ipopt={"print_level": 5, "linear_solver": "ma27"})(**DATA)
        self.assertIn("Solved", log.getvalue())
        self.assertIn("no effect: linear_solver", notice.getvalue())

    def test_failures_have_casadis_unified_statuses(self) -> None:
        logarithm = {"x": P, "f": ca.log(P)}
        for solver, data, status, unified in (
                (solver_for(), {**DATA, "p": 1}, "infeasible", "INFEASIBLE|UNKNOWN"),
                (solver_for(keel={"max_iter": 1}), DATA, "iteration_limit", "LIMITED"),
                (solver_for(logarithm), {"lbx": -2, "ubx": -1}, "evaluation_failed", "NAN")):
            solver(**data)
            stats = solver.stats()
            self.assertEqual((stats["success"], stats["return_status"]), (False, status))
            self.assertRegex(stats["unified_return_status"], unified)
        with self.assertRaisesRegex(RuntimeError, "nlpsol process failed"):
            solver_for(error_on_fail=True)(**{**DATA, "p": 1})
        with self.assertRaisesRegex(RuntimeError, "method=fletcher takes only"):
            solver_for(keel={"method": "fletcher"})(**DATA)

    def test_steps_back_from_a_nan_or_an_exception_unless_that_is_fatal(self) -> None:
        x = ca.MX.sym("x")
        for positive in x, x.attachAssert(x > 0, "negative"):
            nlp = {"x": x, "f": x - ca.log(positive)}
            self.assertAlmostEqual(float(solver_for(nlp)(x0=10)["x"]), 1, 6)
            fatal = solver_for(nlp, eval_errors_fatal=True)
            with self.assertRaisesRegex(RuntimeError, "negative|could not be evaluated"):
                fatal(x0=-1)
            self.assertAlmostEqual(float(fatal(x0=0.9)["x"]), 1, 6)

    def test_a_callback_sees_each_iterate_and_may_stop(self) -> None:
        seen: list[dict[str, ca.DM]] = []
        stop_after = [99]

        def see(iterate: dict[str, ca.DM]) -> int:
            seen.append(iterate)
            return int(len(seen) > stop_after[0])

        watcher = Watcher(see)
        solver = solver_for(iteration_callback=watcher)
        for stop_after[0], status in (2, "stopped"), (99, "solved"):
            seen.clear()
            solver(**DATA)
            self.assertEqual(solver.stats()["return_status"], status)
            self.assertEqual(len(seen), solver.stats()["iter_count"] + 1)
        self.assert_answer(seen[-1], "x", "f", "g", "lam_g", "lam_x")
        every = len(seen)
        seen.clear()
        solver_for(iteration_callback=watcher, iteration_callback_step=2)(**DATA)
        self.assertEqual(len(seen), (every + 1) // 2)

    def test_multipliers_make_a_warm_start_that_keeps_the_analysis(self) -> None:
        def is_warm(solver: ca.Function, **start: ca.DM) -> bool:
            self.assert_answer(solver(**{**DATA, **start}))
            return bool(solver.stats()["keel"]["method"] == "pdsqp")

        solver = solver_for()
        near = solver(**{**DATA, "p": 40.1})
        self.assertTrue(is_warm(solver, x0=near["x"], lam_g0=near["lam_g"]))
        self.assertLessEqual(solver.stats()["iter_count"], 3)
        self.assertEqual(solver.stats()["keel"]["analyses"], 0)
        self.assertFalse(is_warm(solver, x0=near["x"]))

        never, always = (solver_for(keel={"warm_start": warm}) for warm in (False, True))
        self.assertFalse(is_warm(never, x0=near["x"], lam_g0=near["lam_g"]))
        self.assertEqual([is_warm(always), is_warm(always, x0=near["x"])], [False, True])

    def test_the_users_own_derivatives_are_used_and_checked(self) -> None:
        weight, y = ca.SX.sym("weight"), ca.SX.sym("y", 2)
        hessian = ca.hessian(weight * HS71["f"] + ca.dot(y, HS71["g"]), X)[0]
        own = {"grad_f": ca.Function("own_f", [X, P], [HS71["f"], ca.gradient(HS71["f"], X)]),
               "jac_g": ca.Function("own_g", [X, P], [HS71["g"], ca.jacobian(HS71["g"], X)]),
               "hess_lag": ca.Function("own_h", [X, P, weight, y], [ca.triu(hessian)])}
        solver = solver_for(**own)
        self.assert_answer(solver(**DATA))
        self.assertEqual([solver.get_function(f"nlp_{name}").name()
                          for name in ("grad_f", "jac_g", "hess_l")], ["own_f", "own_g", "own_h"])
        for option, wrong in ("grad_f", "jac_g"), ("jac_g", "grad_f"), ("hess_lag", "jac_g"):
            with self.assertRaisesRegex(RuntimeError, f"{option} must map"):
                solver_for(**{option: own[wrong]})

    def test_casadi_differentiates_saves_and_threads_the_solver(self) -> None:
        solver, p = solver_for(keel={"method": "pdsqp"}), ca.MX.sym("p")
        optimum = ca.Function("optimum", [p], [solver(**{**DATA, "p": p})["f"]])
        self.assertAlmostEqual(float(optimum.jacobian()(40, 0)), -ANSWER["lam_p"][0], 5)
        values = np.linspace(38, 42, 8)
        assert_allclose(optimum.map(8, "thread", 4)(values), optimum.map(8)(values), atol=1e-7)

        copy = pickle.loads(pickle.dumps(solver))
        self.assert_answer(copy(**DATA))
        self.assertEqual(copy.stats()["keel"]["method"], "pdsqp")

    def test_opti(self) -> None:
        opti = ca.Opti()
        x = opti.variable(2)
        disc = ca.sumsqr(x) <= 2
        opti.minimize(x[0] + x[1])
        opti.subject_to(disc)
        opti.solver("keel", {"print_time": False}, {"method": "s2qp"})
        seen: list[Any] = []
        opti.callback(lambda iteration: seen.append(opti.debug.value(x)))
        solution = opti.solve()
        assert_allclose([*solution.value(x), solution.value(opti.dual(disc))], [-1, -1, 0.5], 1e-6)
        assert_allclose(seen[-1], [-1, -1], 1e-6)
        self.assertEqual(solution.stats()["keel"]["method"], "s2qp")

    def test_ipopt_stays_ipopt(self) -> None:
        solver = ca.nlpsol("s", "ipopt", HS71,
                           {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}})
        self.assert_answer(solver(**DATA))
        self.assertEqual(solver.stats()["return_status"], "Solve_Succeeded")


class SetUpTest(unittest.TestCase):
    def failure(self, *arguments: str) -> str:
        result = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
        self.assertEqual(result.returncode, 1, result.stderr)
        return result.stderr

    def test_another_build_of_casadi_does_not_load_the_plugin(self) -> None:
        program = "import casadi; casadi.CasadiMeta.git_revision = lambda: '0'; import keel.casadi"
        self.assertRegex(self.failure("-c", program), "ImportError: .*not been compiled for this")

    def test_a_wrong_source_is_refused(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            archive = pathlib.Path(folder, "casadi.tar")
            command = ["-m", "keel.casadi", "--source", str(archive)]
            self.assertIn("cannot be read as a tar archive", self.failure(*command))
            for header, cause in ("other", "not CasADi's source"), ("nlpsol_impl", "hpp differs"):
                with tarfile.open(archive, "w") as source:
                    source.addfile(tarfile.TarInfo(f"casadi-1.0/casadi/core/{header}.hpp"))
                self.assertIn(cause, self.failure(*command))
