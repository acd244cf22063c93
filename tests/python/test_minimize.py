"""keel.minimize, as a method of scipy.optimize.minimize."""

import unittest
from typing import Any

import numpy as np
import scipy.sparse
from numpy.testing import assert_allclose
from scipy.optimize import (BFGS, Bounds, LinearConstraint, NonlinearConstraint, minimize, rosen,
                            rosen_der, rosen_hess, rosen_hess_prod)

import keel


def distance(x: Any, target: Any) -> Any:
    return (x - target) @ (x - target), 2 * (x - target)


class BlameTest(unittest.TestCase):
    def test_a_forgotten_jac_is_named(self) -> None:
        with self.assertRaisesRegex(ValueError, "fun returned a pair.*jac=True"):
            keel.minimize(lambda x: (x @ x, 2 * x), [1, 2])

    def test_a_nan_is_blamed_on_its_own_entry(self) -> None:
        for pattern, matrix, words in (
                (None, [[1, 0], [0, np.nan]], "NaN for constraint 1 and variable 1"),
                (np.eye(2), [[1, np.nan], [5, np.nan]], "NaN for constraint 1 and variable 1"),
                (np.eye(2), [[1, np.nan], [0, 1]], "Jacobian callback reported")):
            solver = keel.Solver(2, 2)
            solver.set_constraints(lambda x: x - 1)
            solver.set_jacobian(lambda x: np.array(matrix), pattern)
            self.assertEqual(solver.solve(), keel.Status.EVALUATION_FAILED)
            self.assertIn(words, solver.message())


class MinimizeTest(unittest.TestCase):
    def solve(self, expected: Any, *arguments: Any, **keywords: Any) -> Any:
        result = minimize(*arguments, method=keel.minimize, **keywords)
        self.assertTrue(result.success, result.message)
        assert_allclose(result.x, expected, atol=1e-4)
        return result

    def test_each_level_of_derivatives(self) -> None:
        start = [-1.2, 1, 0.5]
        self.solve(1, rosen, start, tol=1e-6)
        self.assertEqual(self.solve(1, rosen, start, jac=rosen_der, hess=BFGS()).nhev, 0)
        self.assertGreater(self.solve(1, rosen, start, jac=rosen_der, hess=rosen_hess).nhev, 0)
        result = self.solve(1, rosen, start, jac=rosen_der, hessp=rosen_hess_prod)
        self.assertGreater(result.statistics["hessian_products"], 0)

    def test_both_forms_of_bounds(self) -> None:
        for bounds in [(None, 1), (3, None)], Bounds([-np.inf, 3], [1, np.inf]):
            result = self.solve([1, 3], distance, [0, 0], args=(2,), jac=True, bounds=bounds)
            assert_allclose(result.z, [2, -2], atol=1e-6)

    def test_called_directly(self) -> None:
        result = keel.minimize(distance, [0, 0], args=2, jac=True, max_iter=50)
        assert_allclose(result.x, [2, 2], atol=1e-6)

    def test_each_kind_of_constraint(self) -> None:
        # The point nearest (2, 2, 2) with x0^2 + x1^2 <= 2 and x2 = 1.
        discs = [
            NonlinearConstraint(lambda x: x[:2] @ x[:2], -np.inf, 2),
            NonlinearConstraint(lambda x: x[:2] @ x[:2], -np.inf, 2,
                                jac=lambda x: 2 * x * [1, 1, 0],
                                hess=lambda x, v: scipy.sparse.diags(2 * v * [1, 1, 0])),
            {"type": "ineq", "fun": lambda x, r: r - x[:2] @ x[:2], "args": (2,),
             "jac": lambda x, r: -2 * x * [1, 1, 0]}]
        planes = [LinearConstraint([0, 0, 1], 1, 1), {"type": "eq", "fun": lambda x: x[2] - 1},
                  LinearConstraint(scipy.sparse.csr_matrix([[0, 0, 1]]), 1, 1)]
        for disc in discs:
            for plane in planes:
                result = self.solve(1, distance, [0.1, 0, 0], args=(2,), jac=True, tol=1e-6,
                                    hess=lambda x, target: 2 * np.eye(3), constraints=[disc, plane])
                sign = -1 if isinstance(disc, dict) else 1
                assert_allclose(result.v, [[sign], [2]], atol=1e-4)

    def test_sparse_entries_that_are_zero_at_the_start(self) -> None:
        # The point nearest (2, 2) with x0 x1 <= 1. At 0, no entry of the Jacobian is stored.
        product = NonlinearConstraint(
            np.prod, -np.inf, 1, jac=lambda x: scipy.sparse.csr_matrix(x[::-1]),
            hess=lambda x, v: scipy.sparse.csr_matrix(v * (1 - np.eye(2))))
        self.solve(1, distance, [0, 0], args=(1.5,), jac=True, constraints=product,
                   hess=lambda x, target: 2 * scipy.sparse.eye(2))
        self.solve(1, rosen, [0, 0], jac=rosen_der,
                   hess=lambda x: scipy.sparse.csr_matrix(rosen_hess(x)))

    def test_callbacks_and_limits(self) -> None:
        points: list[Any] = []
        result = minimize(rosen, [-1.2, 1], jac=rosen_der, method=keel.minimize,
                          callback=points.append, options={"maxiter": 3})
        self.assertEqual((result.success, result.status, result.nit, len(points)),
                         (False, keel.Status.ITERATION_LIMIT, 3, 3))

        def stop(intermediate_result: Any) -> None:
            self.assertAlmostEqual(intermediate_result.fun, rosen(intermediate_result.x))
            raise StopIteration

        result = keel.minimize(rosen, [-1.2, 1], jac=rosen_der, callback=stop)
        self.assertEqual((result.status, result.nit), (keel.Status.STOPPED, 1))

    def test_infeasible(self) -> None:
        result = keel.minimize(np.sum, [0], bounds=[(0, 1)],
                               constraints=LinearConstraint([1], 2, 3))
        self.assertEqual((result.success, result.status), (False, keel.Status.INFEASIBLE))

    def test_errors_reach_the_caller(self) -> None:
        self.assertRaises(IndexError, minimize, lambda x: x[5], [0], method=keel.minimize)
        self.assertRaisesRegex(keel.Error, "max_itr", keel.minimize, rosen, [0, 0], max_itr=5)
        self.assertRaisesRegex(ValueError, "bounds", keel.minimize, rosen, [0, 0],
                               bounds=[(0, 1)] * 3)
        self.assertRaisesRegex(ValueError, "type", keel.minimize, rosen, [0, 0],
                               constraints={"type": "less", "fun": rosen})
