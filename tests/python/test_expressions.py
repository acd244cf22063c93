"""Arrays of expressions give what NumPy's arrays of numbers give, and solve with no callback."""

import contextlib
import io
import math
import os
import pathlib
import re
import signal
import subprocess
import sys
import unittest
import unittest.mock
from typing import Any, Callable

import numpy as np
import scipy.sparse
import scipy.special
from numpy.testing import assert_allclose

import keel
from keel._guard import Guard
from keel._interrupt import stopping_on_interrupt

POINT = np.linspace(0.1, 0.9, 12)
A = np.cos(np.arange(60)).reshape(5, 12) * (np.arange(60).reshape(5, 12) % 3 > 0)


def filled(x: Any) -> Any:
    out = np.zeros_like(x)
    out[1:] += x[:-1] ** 2
    out[0] = 7
    out[2:4][1] = x[5]
    return out


FORMULAS: list[Callable[[Any], Any]] = [
    lambda x: (1 - x) / (2 + x) * -x + 3 / x - 2 ** x + (+x) ** x,
    lambda x: POINT * x - POINT / x + np.float64(2) * x[0] + abs(x - 0.5),
    lambda x: x.reshape(3, 4) * x[:4] + x[:3, None] - [1, 2, 3, 4],
    lambda x: x[[3, 1]] + x[POINT > 0.8][::-1],
    lambda x: A @ x + scipy.sparse.csr_array(A) @ x + scipy.sparse.coo_matrix(A) @ x,
    lambda x: x @ A.T + x @ scipy.sparse.csc_array(A.T),
    lambda x: POINT @ x + x @ POINT + x @ x + x.dot(x) + np.dot(POINT, x) + x @ (A.T @ A) @ x,
    lambda x: A[:, :3] @ x.reshape(3, 4) @ A[:4, :2],
    lambda x: x.reshape(3, 4) @ x.reshape(4, 3) + x.reshape(3, 4) @ x[:4] + x[:4] @ x.reshape(4, 3),
    lambda x: A[:2, :2] @ x.reshape(3, 2, 2) @ x.reshape(3, 2, 2),
    lambda x: x.sum() + sum(x) + np.prod(x) + x.mean() + x.max() + np.min(x) + x[:0].sum(),
    lambda x: x.reshape(2, 3, 2).sum((0, -1), keepdims=True) + np.mean(x.reshape(2, 6).T, 0),
    lambda x: np.add.reduce(x.reshape(3, 4)) + np.maximum.accumulate(np.sin(9 * x))[:4],
    lambda x: np.cumsum(x) + np.cumprod(x.reshape(3, 4), axis=1).ravel(),
    lambda x: np.diff(x.reshape(3, 4) ** 3, 2, axis=0),
    lambda x: np.concatenate([x, [1, 2], np.append(x[:2], 5), np.hstack([x[0], 1])]),
    lambda x: np.stack([np.roll(x, 1), np.flip(x), POINT], axis=1),
    lambda x: np.diag(x[:3]) + np.triu(np.outer(x[:3], POINT[:3])) + np.trace(x[:4].reshape(2, 2)),
    lambda x: np.cross(np.split(x, 4)[1], [1, 2, 3]),
    lambda x: np.linalg.norm(x) + sum(np.linalg.norm(x - 0.4, p) for p in (1, 2, 3, np.inf)),
    lambda x: np.where((x > 0.3) & ~(x >= 0.7) | (x == 0.1), np.sqrt(x), 2) + np.clip(x, 0.2, 0.6),
    lambda x: np.where(POINT < 0.5, x, 3) + np.polyval([1, 2, 3], x) + np.polyval(x[:3], POINT),
    lambda x: np.sin(np.array([x[0], x[1] * x[2]])) @ x[:2],
    lambda x: A.dot(x) + scipy.sparse.csr_matrix(A).dot(x) + POINT.dot(x) + np.asarray(x)[2:7],
    lambda x: np.sum([x, x ** 2], axis=1) + np.array([x, x]).sum(),
    filled,
]


class ArraysTest(unittest.TestCase):
    def setUp(self) -> None:
        self.solver = keel.Solver(12)
        self.x = self.solver.variables()

    def assert_as_numpy(self, formula: Callable[[Any], Any]) -> None:
        found, expected = self.solver.evaluate(formula(self.x), POINT), formula(POINT)
        self.assertEqual(np.shape(found), np.shape(expected))
        assert_allclose(found, expected, rtol=1e-13, atol=1e-14)

    def test_formulas(self) -> None:
        for number, formula in enumerate(FORMULAS):
            with self.subTest(number):
                self.assert_as_numpy(formula)

    def test_ufuncs(self) -> None:
        unary = ("negative square sqrt exp expm1 exp2 log log1p log2 log10 sin cos tan arcsin "
                 "arccos arctan sinh cosh tanh arcsinh arctanh reciprocal deg2rad rad2deg").split()
        for name in unary:
            with self.subTest(name):
                self.assert_as_numpy(getattr(np, name))
        for ufunc in (np.cbrt, np.sign, np.floor, np.ceil, np.rint, np.trunc, np.fabs,
                      scipy.special.erf, scipy.special.expit):
            self.assert_as_numpy(lambda x: ufunc(7 * x - 3))
        for ufunc in np.hypot, np.arctan2, np.minimum, np.maximum, np.fmod, np.power:
            self.assert_as_numpy(lambda x: ufunc(x, 0.45) + ufunc(POINT[::-1], x))

    def test_what_needs_a_value_is_a_clear_error(self) -> None:
        x = self.x
        for action, words in ((lambda: 1 if x[0] > 0 else 2, "cannot branch.*numpy.where"),
                              (lambda: max(x[0], 0), "cannot branch"),
                              (lambda: x[x > 0], "cannot branch"),
                              (lambda: math.sin(x[0]), "no value until the solve"),
                              (lambda: np.asarray(x, float), "no value until the solve"),
                              (lambda: np.zeros(12).__iadd__(x), "zeros_like"),
                              (lambda: np.sort(x), "numpy.sort cannot take expressions"),
                              (lambda: np.isnan(x), "isnan cannot take expressions"),
                              (lambda: x * 1j, "real numbers"),
                              (lambda: self.solver.set_objective(x[0]), "not a callback")):
            self.assertRaisesRegex(TypeError, words, action)

    def test_bad_models_are_refused(self) -> None:
        solver, x = keel.Solver(2, 1), self.x
        own = solver.variables()
        self.assertRaisesRegex(keel.Error, "another solver", lambda: own + x[:2])
        self.assertRaisesRegex(keel.Error, "NaN", lambda: x * math.nan)
        self.assertRaisesRegex(keel.Error, "is a condition", solver.set_constraint_expressions,
                               [own @ own == 1])
        self.assertRaisesRegex(keel.Error, "must be a parameter", solver.set_parameter, own, 1)
        self.assertRaisesRegex(ValueError, "2 entries, not 1", solver.set_objective_expression, own)
        self.assertRaisesRegex(ValueError, "2 entries", solver.set_constraint_expressions, own)
        self.assertRaisesRegex(ValueError, "do not fit", lambda: A @ own)
        solver.close()
        self.assertRaisesRegex(keel.Error, "closed", lambda: own * 2)


class SolveTest(unittest.TestCase):
    def test_the_example(self) -> None:
        example = pathlib.Path(__file__).parents[2] / "docs/examples/hs71_expressions.py"
        self.assertEqual(subprocess.check_output([sys.executable, "-B", example], text=True),
                         "x = 1.000000 4.743000 3.821150 1.379408\n")

    def test_the_docs_print_what_they_show(self) -> None:
        for page in "README.md", "docs/python.md":
            text = (pathlib.Path(__file__).parents[2] / page).read_text()
            program = next(block for block in re.findall(r"(?ms)^```python\n(.*?)^```", text)
                           if "_expression" in block)
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(program, {})
            self.assertEqual(printed.getvalue(), program.rpartition("# ")[2])

    def test_a_large_model_takes_few_calls_and_no_callback(self) -> None:
        n = 5000
        solver = keel.Solver(n, n - 1)
        with unittest.mock.patch.object(solver, "_checked", wraps=solver._checked) as calls:
            x = solver.variables()
            steps = scipy.sparse.diags([-1, 1], [0, 1], (n - 1, n))
            solver.set_objective_expression(np.sum((np.exp(x) - 2) ** 2))
            solver.set_constraint_expressions(steps @ x)
        self.assertLess(calls.call_count, 15)
        entered = []
        sys.setprofile(lambda frame, event, _: entered.append(frame.f_code.co_name))
        status = solver.solve()
        sys.setprofile(None)
        self.assertEqual(status, keel.Status.SOLVED)
        self.assertIn("_run", entered)
        self.assertNotIn(Guard().wrap(print, False).__name__, entered)
        assert_allclose(solver.solution().x, math.log(2), rtol=1e-7)

    def test_parameters_and_their_sensitivities(self) -> None:
        solver = keel.Solver(3, 1)
        x, target, total = solver.variables(), solver.parameter([1, 2, 3]), solver.parameter(0)
        solver.set_objective_expression((x - target) @ (x - target))
        solver.set_constraint_expressions([x.sum() - total])
        solver.set_parameter(total, 9)
        solver.set_parameter(target[1:], 1)
        solver.solve()
        assert_allclose(solver.evaluate(x), 3)
        assert_allclose(solver.parameter_sensitivity(total).dx, 1 / 3)
        assert_allclose(solver.parameter_sensitivity(target, [3, 0, 0]).dx, [2, -1, -1])
        assert_allclose(solver.parameter_sensitivity_adjoint([3, 0, 0], target), [2, -1, -1])

    def test_a_function_of_the_users(self) -> None:
        solver = keel.Solver(2)
        bowl = solver.define_function("bowl", 2, lambda a, b: (
            (a - b) ** 2, [2 * (a - b), 2 * (b - a)], [[2, -2], [-2, 2]]))
        x, centre = solver.variables(), solver.parameter([3, 4])
        solver.set_objective_expression(bowl(x, centre).sum())
        self.assertEqual(solver.solve(), keel.Status.SOLVED)
        assert_allclose(solver.solution().x, [3, 4])
        assert_allclose(solver.parameter_sensitivity(centre, [1, 2]).dx, [1, 2])
        solver.set_objective_expression(solver.define_function("bare", 1, math.exp, 1)(x[0]))
        self.assertRaisesRegex(TypeError, r"bare must return \(value, gradient\)", solver.solve)

    def test_ctrl_c_asks_for_a_stop_and_reaches_an_event_loop_too(self) -> None:
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        reading, writing = os.pipe2(os.O_NONBLOCK)
        signal.set_wakeup_fd(writing)
        stop = unittest.mock.Mock()
        with self.assertRaises(KeyboardInterrupt), stopping_on_interrupt(stop):
            signal.raise_signal(signal.SIGINT)
        self.assertEqual(signal.set_wakeup_fd(-1), writing)
        stop.assert_called_once()
        self.assertEqual(os.read(reading, 9), bytes([signal.SIGINT]))
        os.close(reading)
        os.close(writing)
