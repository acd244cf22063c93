"""How an ending is told from a failure."""

import unittest

import keel


class StatusTest(unittest.TestCase):
    def test_success_means_solved_or_acceptable(self) -> None:
        self.assertEqual([int(status) for status in keel.Status if status.success], [0, 1])

    def test_a_solve_returns_a_status_that_has_it(self) -> None:
        solver = keel.Solver(1)
        solver.set_objective(lambda x: (x[0] - 3) ** 4)
        solver.set_options(max_iter=0)
        self.assertIs(solver.solve().success, False)
        solver.set_options(max_iter=1000)
        self.assertIs(solver.solve().success, True)
