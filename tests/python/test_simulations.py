"""Models that are code, with no derivatives."""

import unittest

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.testing import assert_allclose

import keel


class Simulations(unittest.TestCase):
    def test_one_callback_and_a_hessian_pattern(self):
        solver = keel.Solver(2, 1)
        solver.set_objective_and_constraints(lambda x: (x @ x, [x[0] + 2 * x[1] - 5]))
        solver.set_hessian_pattern(scipy.sparse.eye(2))
        self.assertEqual(solver.solve(), keel.Status.SOLVED)
        assert_allclose(solver.solution().x, [1, 2], atol=1e-6)
        self.assertGreater(solver.statistic("hessian_evals"), 0)

        solver.set_objective_and_constraints(lambda x: x @ x)
        with self.assertRaisesRegex(TypeError, r"the pair \(f, c\)"):
            solver.solve()

    def test_single_precision(self):
        result = keel.minimize(lambda x: scipy.optimize.rosen(x.astype(np.float32)), [-1.2, 1])
        self.assertTrue(result.success, result.message)
        assert_allclose(result.x, [1, 1], atol=1e-3)
