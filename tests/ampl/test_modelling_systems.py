"""What Pyomo, JuMP and AMPL need of the keel executable beyond the answer."""

import dataclasses

from nl_model import FREE, Function, Model
from test_program import DISC, INF, ProgramTest

# Minimize 3 x0 - 2 x1 + (x2 - 1)^2 + (x3 - 1)^2. x3 is free, and x2 has one bound, far away.
BOX = Model([(1, 5), (1, 5), (-50, INF), FREE], [2, 2, 1, 1],
            Function({0: 3, 1: -2, 2: 0, 3: 0}, "o0 o5 o1 v2 n1 n2 o5 o1 v3 n1 n2"))

# Minimize x0 - 3 x1 with the row x0 + x1 <= 1.5, for an integer x1.
KNAPSACK = Model([(0, 9), (0, 9)], [0, 0], Function({0: 1, 1: -3}),
                 [Function({0: 1, 1: 1}, bounds=(-INF, 1.5))], integers=1)

# The row 1e6 x^2 = 2e6 has no solution in floating point, so a tolerance of 1e-16 is out of reach.
ROOT = Model([FREE], [1], None, [Function({0: 0}, "o0 o2 n1e6 o5 v0 n2 n-2e6", (0, 0))])


class BoundDualsTest(ProgramTest):
    def test_every_finite_bound_has_an_entry_under_both_names(self) -> None:
        suffixes = self.solve(BOX).suffixes
        for ours, jumps, expected in (("keel_zL_out", "lower_bound_duals", [3, 0, 0]),
                                      ("keel_zU_out", "upper_bound_duals", [0, -2])):
            self.assertEqual(list(suffixes[ours]), list(range(len(expected))))
            self.assert_close(list(suffixes[ours].values()), expected)
            self.assertEqual(suffixes[jumps], suffixes[ours])


class ScalingTest(ProgramTest):
    def test_each_kind_of_factor_changes_the_path_and_not_the_answer(self) -> None:
        unscaled = self.solve(DISC).x
        for extra in ("S4 1 scaling_factor\n1 64", "S5 1 scaling_factor\n0 0.01",
                      "S6 1 scaling_factor\n0 0.001"):
            answer = self.solve(dataclasses.replace(DISC, extra=extra))
            self.assert_close(answer.x + answer.duals, [-0.5**0.5] * 3, 1e-5)
            self.assertNotEqual(answer.x, unscaled, extra)

    def test_a_bad_factor_is_refused_unless_scaling_is_off(self) -> None:
        self.nl.with_suffix(".col").write_text("east\nnorth\n")
        model = dataclasses.replace(DISC, extra="S4 1 scaling_factor\n1 -2")
        self.assertRegex(self.solve(model, code=500).message, "scaling_factor.*north.* is -2")
        self.solve(model, "scaling=none")


class OptionsTest(ProgramTest):
    def test_version_keyword(self) -> None:
        self.nl.write_text(DISC.text())
        for options in "version print_level=0", "print_level 0 version", "version= print_level=0":
            result = self.keel(str(self.nl), options=options)
            self.assertEqual((result.returncode, result.stdout), (0, self.keel("-v").stdout))
        self.assertTrue(self.sol.exists())
        self.assertEqual(self.keel(options="version").stdout, self.keel("-v").stdout)

    def test_relax_integrality(self) -> None:
        self.assertIn("relax_integrality=yes", self.solve(KNAPSACK, code=500).message)
        self.assert_close(self.solve(KNAPSACK, "relax_integrality=True").x, [0, 1.5])
        self.assertIn("yes or no", self.solve(KNAPSACK, "relax_integrality=2", code=500).message)

    def test_acceptable_as_solved(self) -> None:
        self.assertIn("acceptable_as_solved=yes", self.solve(ROOT, "tol=1e-16", code=100).message)
        answer = self.solve(ROOT, "tol=1e-16", "acceptable_as_solved=yes", code=1)
        self.assertIn("Acceptable", answer.message)
        self.solve(DISC, "acceptable_as_solved=yes", code=0)

    def test_fail_on_refusal(self) -> None:
        self.nl.write_text(DISC.text())
        for bad in "max_itr=5", "relax_integrality=perhaps":
            result = self.keel(str(self.nl), "-AMPL", bad, "fail_on_refusal=yes")
            self.assertEqual(result.returncode, 1)
            self.assertIn(bad.split("=")[0], result.stderr)
        self.solve(DISC, "fail_on_refusal=yes", "max_iter=1", code=400)

    def test_they_are_listed(self) -> None:
        for name in "relax_integrality", "acceptable_as_solved", "fail_on_refusal", "version":
            self.assertRegex(self.keel("-=").stdout, rf"(?m)^{name} +\w+")
