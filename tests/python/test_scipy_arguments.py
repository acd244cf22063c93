"""keel.minimize takes what SciPy's own methods take, and returns what they return."""

import contextlib
import io
import unittest
import warnings
from typing import Any
from unittest import mock

import numpy as np
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import (Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning,
                            minimize, rosen, rosen_der)

import keel

START = [-1.2, 1]


def to_two(x: Any) -> Any:
    return (x - 2) @ (x - 2)


def solve(**keywords: Any) -> Any:
    return keel.minimize(rosen, START, jac=rosen_der, **keywords)


class OptionsTest(unittest.TestCase):
    def assert_means(self, given: dict[str, Any], **expected: float) -> None:
        """Reads the options from the solver as it is about to solve."""
        found = {}
        original = keel.Solver.solve

        def spy(solver: keel.Solver) -> keel.Status:
            found.update({name: float(solver.option(name)) for name in expected})
            return original(solver)

        with mock.patch.object(keel.Solver, "solve", spy), warnings.catch_warnings():
            warnings.simplefilter("error")
            with contextlib.redirect_stdout(io.StringIO()):
                result = minimize(rosen, START, jac=rosen_der, method=keel.minimize, options=given)
        self.assertEqual(found, expected, given)
        self.assertTrue(result.success, result.message)

    def test_options_in_a_direct_call(self) -> None:
        self.assertEqual(solve(options={"maxiter": 2}).nit, 2)
        self.assertEqual(solve(options={"max_iter": 3}, max_iter=4, tol=1e-6).nit, 3)
        self.assertTrue(solve(options=None).success)

    def test_the_smallest_tolerance_counts(self) -> None:
        for name in "gtol", "ftol", "xtol", "xatol", "fatol", "catol", "barrier_tol":
            self.assert_means({name: 1e-5}, tol=1e-5)
        self.assert_means({"gtol": 1e-4, "ftol": 1e-6, "tol": 1e-5}, tol=1e-6)
        self.assert_means({"gtol": 1e-4, "xtol": 0, "ftol": -1}, tol=1e-4)
        self.assert_means({"ftol": -1}, tol=1e-8)
        self.assert_means({"tol": "1d-7"}, tol=1e-7)

    def test_values_beyond_keels_range_mean_its_end(self) -> None:
        self.assert_means({"tol": 0}, tol=1e-16)
        self.assert_means({"tol": 5}, tol=0.1)
        self.assert_means({"maxiter": np.inf, "maxcor": 1000}, max_iter=2e9, lbfgs_memory=200)
        self.assert_means({"maxiter": np.int64(10**12)}, max_iter=2e9)

    def test_bad_values_are_refused_by_name(self) -> None:
        for name, value in ("tol", -1), ("tol", np.nan), ("max_iter", -1), ("max_iter", np.nan):
            self.assertRaisesRegex(keel.Error, name, solve, **{name: value})

    def test_output(self) -> None:
        self.assert_means({"disp": True}, print_level=2)
        self.assert_means({"verbose": 1, "disp": False}, print_level=1)
        self.assert_means({"verbose": 3}, print_level=2)

    def test_an_option_with_no_counterpart_warns(self) -> None:
        with self.assertWarnsRegex(OptimizeWarning, "eps, maxls"):
            assert_allclose(solve(options={"maxls": 5, "eps": 1e-7}).x, 1, atol=1e-6)

    def test_return_all(self) -> None:
        result = solve(return_all=True)
        self.assertEqual(len(result.allvecs), result.nit + 1)
        assert_array_equal([result.allvecs[0], result.allvecs[-1]], [START, result.x])


class CallbackTest(unittest.TestCase):
    def test_with_a_state_it_stops_by_returning_true(self) -> None:
        def callback(x: Any, state: Any) -> bool:
            assert_array_equal(x, state.x)
            self.assertAlmostEqual(state.fun, rosen(x))
            return bool(state.nit == 3)

        result = solve(callback=callback)
        self.assertEqual((result.status, result.nit), (keel.Status.STOPPED, 3))

    def test_an_optional_second_argument_is_no_state(self) -> None:
        seen = []
        result = solve(callback=lambda x, label="mine": seen.append(label) or True)
        self.assertTrue(result.success)
        self.assertEqual(seen, ["mine"] * result.nit)


class ModelTest(unittest.TestCase):
    def test_any_collection_of_constraints(self) -> None:
        named = {"cap": {"type": "ineq", "fun": lambda x: 1 - x[0]},
                 "level": LinearConstraint([0, 1], 3, 3)}
        listed = list(named.values())
        for constraints in np.array(listed), named.values(), iter(listed):
            result = minimize(to_two, [0, 0], method=keel.minimize, constraints=constraints)
            assert_allclose(result.x, [1, 3], atol=1e-6)
        assert_allclose(keel.minimize(to_two, [0], constraints=np.array(named["cap"])).x, [1])
        self.assertRaisesRegex(TypeError, "str", keel.minimize, to_two, [0], constraints="x < 1")

    def test_keep_feasible_warns(self) -> None:
        cap = NonlinearConstraint(np.sum, -np.inf, 1, keep_feasible=True)
        with self.assertWarnsRegex(OptimizeWarning, "keep_feasible"):
            assert_allclose(keel.minimize(to_two, [0], constraints=cap).x, [1])

    def test_a_sparsity_of_the_wrong_shape_warns(self) -> None:
        cap = NonlinearConstraint(np.sum, -np.inf, 2, finite_diff_jac_sparsity=[[1, 1, 1]])
        with self.assertWarnsRegex(OptimizeWarning, r"\(1, 3\) and not \(1, 2\)"):
            assert_allclose(keel.minimize(to_two, [0, 0], constraints=cap).x, [1, 1], atol=1e-6)

    def test_every_form_of_bounds(self) -> None:
        for bounds in ([(np.nan, 1), (3, np.nan)], Bounds([np.nan, 3], [1, np.nan]),
                       Bounds([None, 3], [1, None]), np.array([[-np.inf, 1], [3, np.inf]]),
                       [(None, np.array([1])), (np.array([3]), 9)], zip([0, 3], [1, 9])):
            assert_allclose(keel.minimize(to_two, [0, 0], bounds=bounds).x, [1, 3], atol=1e-7)
        assert_allclose(keel.minimize(to_two, [0, 0], bounds=[]).x, [2, 2], atol=1e-7)
        for bad in [0, 1], [(0, 1, 2)] * 2, [([0, 1], 2)] * 2:
            self.assertRaisesRegex(ValueError, "pair", keel.minimize, to_two, [0, 0], bounds=bad)

    def test_sparse_arrays_serve_and_no_sparse_matrix_is_made(self) -> None:
        row = scipy.sparse.csr_array([[1.0, 1.0]])
        hessian = scipy.sparse.csr_array(2 * np.eye(2))
        with mock.patch.multiple(scipy.sparse, coo_matrix=None, csr_matrix=None):
            result = keel.minimize(to_two, [0, 0], jac=lambda x: 2 * (x - 2),
                                   hess=lambda x: hessian,
                                   constraints=[LinearConstraint(row, 2, 2)] * 2)
        assert_allclose(result.x, [1, 1], atol=1e-7)


class GradientInResultTest(unittest.TestCase):
    def test_from_the_users_function(self) -> None:
        jac = mock.Mock(wraps=rosen_der)
        result = keel.minimize(rosen, START, jac=jac, maxiter=3)
        assert_array_equal(result.jac, rosen_der(result.x))
        self.assertEqual(result.njev, jac.call_count)
        both = keel.minimize(lambda x: (rosen(x), rosen_der(x)), START, jac=True, maxiter=3)
        assert_array_equal(both.jac, result.jac)

    def test_by_differences_within_the_bounds(self) -> None:
        fun = mock.Mock(wraps=to_two)
        result = keel.minimize(fun, [0, 4, 5], bounds=[(0, 1), (3, 9), (5, 5)])
        assert_allclose(result.jac, [-2, 2, np.nan], atol=1e-6)
        self.assertEqual(result.nfev, fun.call_count)
        points = np.array([call.args[0] for call in fun.call_args_list])
        self.assertTrue(((points >= [0, 3, 5]) & (points <= [1, 9, 5])).all())

    def test_is_nan_where_the_model_is_undefined_or_time_has_run_out(self) -> None:
        assert_array_equal(keel.minimize(lambda x: np.nan, [0]).jac, [np.nan])
        assert_array_equal(solve(max_wall_time=0).jac, [np.nan] * 2)
