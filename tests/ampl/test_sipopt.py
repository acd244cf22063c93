"""sIPOPT's options and suffixes, and the executable's other analyses."""

import dataclasses
import math

from nl_model import FREE, Answer, Function, Model
from test_program import ProgramTest

INF = math.inf
ON_VARIABLES, ON_CONSTRAINTS = 4, 5


def suffix(kind: int, name: str, values: dict[int, float]) -> str:
    return f"S{kind} {len(values)} {name}\n" + "".join(f"{k} {v}\n" for k, v in values.items())


# Minimize (x0^2 + x1^2 + x2^2) / 2 subject to x0 + 2 x1 + x2 = p + q and x2 >= 2, where p is x3
# and q is x4. The equation -2 p = -8 sets p, and q is fixed at 3. With s = p + q - 2, the
# solution is x0 = s / 5 and x1 = 2 s / 5.
HALF_SQUARES = "o2 n0.5 o54 3 o5 v0 n2 o5 v1 n2 o5 v2 n2"
PLAN = Model([FREE, FREE, (2, INF), FREE, (3, 3)], [0, 0, 3, 0, 3],
             Function({0: 0, 1: 0, 2: 0}, HALF_SQUARES),
             [Function({0: 1, 1: 2, 2: 1, 3: -1, 4: -1}, bounds=(0, 0)),
              Function({3: -2}, bounds=(-8, -8))])
STEP = suffix(ON_VARIABLES, "sens_state_1", {3: 1, 4: 2}) + suffix(
    ON_VARIABLES, "sens_state_value_1", {3: 5, 4: 3.5})
SETTER = suffix(ON_CONSTRAINTS, "sens_init_constr", {1: 1})


class SipoptTest(ProgramTest):
    def assert_suffix(self, values: dict[int, float], expected: list[float]) -> None:
        self.assert_close([values[k] for k in sorted(values)], expected)

    def test_steps_predict_the_solution_and_its_multipliers(self) -> None:
        second = suffix(ON_VARIABLES, "sens_state_2", {4: 1})  # with no value: q becomes 0
        model = dataclasses.replace(PLAN, extra=STEP + SETTER + second)
        for options in ("method=auto", "hessian=lbfgs"):
            answer = self.solve(model, "run_sens=yes", "n_sens_steps=2", options)
            self.assert_close(answer.x, [1, 2, 2, 4, 3])
            self.assert_suffix(answer.suffixes["sens_sol_state_1"], [1.3, 2.6, 2, 5, 3.5])
            self.assert_suffix(answer.row_suffixes["sens_sol_state_1"], [-1.3, 0.65])
            self.assert_suffix(answer.suffixes["sens_sol_state_1_z_L"], [0, 0, 0.7, 0, 1.3])
            self.assert_suffix(answer.suffixes["sens_sol_state_1_z_U"], [0] * 5)
            self.assert_suffix(answer.suffixes["sens_sol_state_2"], [0.4, 0.8, 2, 4, 0])
        self.assertNotIn("sens_sol_state_1", self.solve(model).suffixes)

    def test_a_maximization_has_the_same_step(self) -> None:
        objective = Function({0: 0, 1: 0, 2: 0}, "o16 " + HALF_SQUARES)
        model = dataclasses.replace(PLAN, objective=objective, maximize=True, extra=STEP + SETTER)
        self.assert_suffix(self.solve(model, "run_sens=yes").suffixes["sens_sol_state_1"],
                           [1.3, 2.6, 2, 5, 3.5])

    def test_the_inverse_reduced_hessian_is_printed_and_returned(self) -> None:
        model = dataclasses.replace(PLAN, extra=suffix(ON_VARIABLES, "red_hessian", {0: 2, 1: 1}))
        self.nl.write_text(model.text())
        lines = self.keel(str(self.nl), "compute_red_hessian=yes").stdout.splitlines()
        printed = [float(line.split("=")[1]) for line in lines if line.startswith("RedHessian")]
        self.assert_close(printed, [0.2, -0.4, 0.8])
        answer = Answer(self.sol.read_text())
        self.assert_suffix(answer.suffixes["inv_red_hessian_1"], [-0.4, 0.2])
        self.assert_suffix(answer.suffixes["inv_red_hessian_2"], [0.8, -0.4])

    def test_a_missing_suffix_is_refused_before_the_solve(self) -> None:
        self.assertIn("sens_state_1", self.solve(PLAN, "run_sens=yes", code=500).message)
        self.assertIn("red_hessian", self.solve(PLAN, "compute_red_hessian=yes", code=500).message)
        self.assertIn("n_sens_steps", self.solve(PLAN, "n_sens_steps=-1", code=500).message)

    def test_a_failed_analysis_keeps_the_ending_and_says_why(self) -> None:
        for extra, option, code, cause in ((STEP, "tol=1e-8", 0, "sens_init_constr"),
                                           (STEP + SETTER, "max_iter=0", 400, "no solution")):
            answer = self.solve(dataclasses.replace(PLAN, extra=extra), "run_sens=yes", option,
                                code=code)
            self.assertIn(cause, answer.message)
            self.assertIn("iterations", answer.statistics)
            self.assertNotIn("sens_sol_state_1", answer.suffixes)

    def test_a_weakly_active_bound_is_in_the_message(self) -> None:
        model = dataclasses.replace(PLAN, bounds=[(1, INF), *PLAN.bounds[1:]], extra=STEP + SETTER)
        self.assertIn("weakly active", self.solve(model, "run_sens=yes").message)


class FindingsTest(ProgramTest):
    def test_dependent_rows_and_conflicts_by_name_and_in_the_report(self) -> None:
        self.nl.with_suffix(".row").write_text("plan\nprice\nagain\ncost\n")
        report = self.nl.with_name("Report.html")
        repeated = dataclasses.replace(
            PLAN, constraints=[*PLAN.constraints, Function({3: 1}, bounds=(4, 4))])
        self.nl.write_text(repeated.text())
        result = self.keel(str(self.nl), "find_dependent_constraints=yes", f"report_file={report}")
        for text in (result.stdout, report.read_text()):
            self.assertIn("constraint price + 2 * constraint again", text)

        repeated.constraints[2].bounds = (5, INF)
        self.assertIn("conflicts: constraint price >= -8, constraint again >= 5.",
                      self.solve(repeated, code=200).message)
