"""What keel.Solver answers after a solve."""

import unittest
import warnings

import numpy as np
from numpy.testing import assert_allclose

import keel
from test_solver import A, B, Q, quadratic

INVERSE = np.linalg.inv(np.block([[Q, A.T], [A, np.zeros((2, 2))]]))


def solved() -> keel.Solver:
    solver = quadratic()
    solver.set_jacobian(lambda x: A)
    solver.set_hessian(lambda x, weight, y: weight * Q)
    solver.solve()
    return solver


class AnalysisTest(unittest.TestCase):
    def test_derivatives_are_blocks_of_the_inverse_kkt_matrix(self) -> None:
        solver = solved()
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            dx, dy, dz = solver.sensitivity(constraint_shift=[0, 1])
        assert_allclose(np.r_[dx, dy, dz], np.r_[INVERSE[:, 4], 0, 0, 0], atol=1e-12)
        assert_allclose(solver.sensitivity_adjoint([1, 0, 0]).by_constraint_shift, INVERSE[0, 3:])
        assert_allclose(solver.inverse_reduced_hessian(), INVERSE[:3, :3])
        assert_allclose(solver.inverse_reduced_hessian([2]), INVERSE[2:3, 2:3])
        with self.assertRaisesRegex(ValueError, "variable_shift has 2 entries"):
            solver.sensitivity([1, 2])
        with self.assertRaisesRegex(keel.Error, "no solution yet"):
            quadratic().sensitivity()

    def test_a_weakly_active_bound_warns(self) -> None:
        solver = solved()
        solver.set_variable_bounds([-9, solver.solution().x[1], -9], None)
        solver.solve()
        with self.assertWarnsRegex(keel.WeaklyActiveWarning, "variable 1 >="):
            solver.sensitivity(constraint_shift=1)
        self.assertEqual(solver.find_weakly_active(), ({1: keel.Side.LOWER_BOUND}, {}))

    def test_an_exception_in_a_callback_is_raised(self) -> None:
        solver = solved()
        solver.set_constraints(lambda x: 1 // 0)
        with self.assertRaises(ZeroDivisionError):
            solver.sensitivity()
        solver.set_constraints(lambda x: A @ x)
        assert_allclose(solver.sensitivity(None, B).dx, solver.solution().x, atol=1e-7)

    def test_dependent_constraints_and_a_conflict(self) -> None:
        solver = solved()
        solver.set_linear_constraints([0, 1])
        solver.set_variable_bounds([0, 0, -9], [0, 0, 9])
        redundant, [(rows, weights)] = solver.find_dependent_constraints()
        self.assertEqual((redundant, list(rows)), (1, [0, 1]))
        assert_allclose(weights, [1, -2])
        self.assertEqual(solver.solve(), keel.Status.INFEASIBLE)
        lower, upper = keel.Side.LOWER_BOUND, keel.Side.UPPER_BOUND
        self.assertEqual(solver.find_conflict(), ({0: lower, 1: upper}, {0: upper, 1: lower}, True))
