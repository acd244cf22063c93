"""keel.least_squares and keel.curve_fit beside SciPy's, and the residuals of a Solver."""

import contextlib
import io
import pathlib
import runpy
import unittest
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.testing import assert_allclose
from scipy.sparse.linalg import aslinearoperator

import keel

T = np.linspace(0, 4, 30)
Y = 3 * np.exp(-0.7 * T) + 1 + 0.05 * np.sin(1.7 * np.arange(30)**2)
TIGHT = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14}


def model(t: Any, a: float, b: float, c: float) -> Any:
    return a * np.exp(-b * t) + c


def residuals(p: Any, y: Any = Y) -> Any:
    return model(T, *p) - y


def jacobian(p: Any) -> Any:
    decay = np.exp(-p[1] * T)
    return np.column_stack([decay, -p[0] * T * decay, np.ones(T.size)])


class LeastSquaresTest(unittest.TestCase):
    def test_every_form_of_the_jacobian_gives_scipys_result(self) -> None:
        expected = scipy.optimize.least_squares(residuals, [1, 1, 0], jacobian, **TIGHT)
        for jac in ("2-point", "cs", jacobian, lambda p: scipy.sparse.csc_matrix(jacobian(p)),
                    lambda p: aslinearoperator(jacobian(p))):
            found = keel.least_squares(residuals, [0, 1, 0], jac)  # a column is zero at this start
            self.assertTrue(found.success, found.message)
            assert_allclose(found.x, expected.x, rtol=1e-6)
            assert_allclose(found.cost, expected.cost, rtol=1e-10)
            assert_allclose(found.jac @ np.eye(3), expected.jac, atol=1e-5)

    def test_every_loss_gives_scipys_result(self) -> None:
        spoilt = Y + 4 * (np.arange(30) % 11 == 5)
        for loss in "huber", "soft_l1", "cauchy", "arctan":
            given = {"x0": [2.5, 1, 1], "loss": loss, "f_scale": 0.1, "args": (spoilt,)}
            expected = scipy.optimize.least_squares(residuals, **given, **TIGHT)
            found = keel.least_squares(residuals, **given)
            assert_allclose(found.x, expected.x, rtol=1e-6)
            assert_allclose(found.cost, expected.cost, rtol=1e-10)

    def test_constraints_hold_and_have_multipliers(self) -> None:
        product = scipy.optimize.NonlinearConstraint(lambda p: p[0] * p[1], -np.inf, 1.8)
        found = keel.least_squares(residuals, [1, 1, 1], bounds=([0, 0, 1], np.inf),
                                   constraints=product)
        self.assertTrue(found.success, found.message)
        assert_allclose(found.x[0] * found.x[1], 1.8)
        self.assertEqual(list(found.active_mask), [0, 0, -1])
        assert_allclose(found.grad + found.v[0] * np.array([found.x[1], found.x[0], 0]) + found.z,
                        0, atol=1e-7)

    def test_a_limit_on_evaluations_is_no_success(self) -> None:
        found = keel.least_squares(residuals, [1, 1, 0], max_nfev=2)
        self.assertEqual((found.status, found.success), (0, False))


class CurveFitTest(unittest.TestCase):
    def test_the_covariance_is_scipys(self) -> None:
        for absolute in False, True:
            given = {"sigma": 0.05 + T / 100, "absolute_sigma": absolute}
            for found, expected in zip(keel.curve_fit(model, T, Y, **given),
                                       scipy.optimize.curve_fit(model, T, Y, **given)):
                assert_allclose(found, expected, rtol=1e-4)

    def test_a_constraint_acts_as_the_model_with_one_parameter_fewer(self) -> None:
        total = scipy.optimize.LinearConstraint([[1, 0, 1]], 4.1, 4.1)
        popt, pcov = keel.curve_fit(model, T, Y, constraints=total)
        fewer, covariance = scipy.optimize.curve_fit(lambda t, a, b: model(t, a, b, 4.1 - a), T, Y)
        assert_allclose(popt[:2], fewer, rtol=1e-6)
        basis = np.array([[1, 0], [0, 1], [-1, 0]])
        assert_allclose(pcov, basis @ covariance @ basis.T, rtol=1e-4)

    def test_undetermined_parameters_are_named(self) -> None:
        with self.assertWarnsRegex(scipy.optimize.OptimizeWarning, "variable 0 and variable 1"):
            _, pcov = keel.curve_fit(lambda t, a, b, c: a * b * t + c, T, Y)
        self.assertTrue(np.isinf(pcov).all())

    def test_points_with_nan_may_be_left_out(self) -> None:
        holed = np.where(T == 0, np.nan, Y)
        assert_allclose(keel.curve_fit(model, T, holed, nan_policy="omit")[0],
                        keel.curve_fit(model, T[1:], Y[1:])[0])


class SolverTest(unittest.TestCase):
    def test_expressions_with_weights(self) -> None:
        solver = keel.Solver(3)
        solver.set_residual_expressions(residuals(solver.variables()))
        solver.set_residual_weights(1 + T)
        solver.set_start([1, 1, 0])
        self.assertEqual(solver.solve(), keel.Status.SOLVED)
        popt, pcov = scipy.optimize.curve_fit(model, T, Y, sigma=(1 + T)**-0.5)
        assert_allclose(solver.residuals(), residuals(popt), atol=1e-6)
        assert_allclose(solver.covariance(), pcov, rtol=1e-4)

    def test_the_kinetic_example(self) -> None:
        example = pathlib.Path(__file__).parents[2] / "docs/examples/pinene.py"
        with contextlib.redirect_stdout(io.StringIO()):
            found = runpy.run_path(str(example))
        x = found["solver"].solution().x
        assert_allclose(x[5:].sum(), 100)
        self.assertEqual(found["freedom"], 33)
        # From pure pinene the best known sum of squares is 19.87. A free start can only do better.
        self.assertLess(np.sum(found["residuals"](x)**2), 19.87)
