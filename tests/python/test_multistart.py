"""The option multistart, through keel.Solver and keel.minimize."""

import unittest

import numpy as np
from numpy.testing import assert_allclose

import keel


def wells(x):
    """Minima at -1 and 1, with the values -0.02 and 0.02."""
    return (x[0] ** 2 - 1) ** 2 + 0.01 * x[0] * (3 - x[0] ** 2)


def searching(objective):
    solver = keel.Solver(1)
    solver.set_objective(objective)
    solver.set_variable_bounds([-2], [2])
    solver.set_start([1.2])
    solver.set_options(multistart=12, threads=2)
    solver.set_thread_safe()
    return solver


class MultistartTest(unittest.TestCase):
    def test_solver_lists_the_solutions(self):
        solver = searching(wells)
        self.assertEqual(solver.solve(), keel.Status.SOLVED)
        low, high = solver.local_solutions()
        assert_allclose([low.objective, low.x[0], high.objective, high.x[0]],
                        [-0.02, -1, 0.02, 1], atol=1e-6)
        self.assertEqual(low.times_found + high.times_found, 12)

    def test_an_exception_in_a_later_start_is_raised(self):
        def objective(x):
            if x[0] < -1:
                raise KeyError("too far left")
            return wells(x)

        with self.assertRaises(KeyError):
            searching(objective).solve()

    def test_minimize_returns_the_best(self):
        result = keel.minimize(wells, np.array([1.2]), bounds=[(-2, 2)], multistart=12)
        assert_allclose(result.x, [-1], atol=1e-6)
        self.assertEqual(len(result.local_solutions), 2)
