"""keel.Solver."""

import contextlib
import ctypes
import gc
import io
import signal
import unittest
import weakref
from typing import Any

import numpy as np
import scipy.sparse
from numpy.testing import assert_allclose

import keel

# Minimize x'Qx / 2 subject to Ax = b. The answer solves one linear system.
Q = np.array([[4.0, 1, 0], [1, 3, 2], [0, 2, 5]])
A = np.array([[1.0, 0, 2], [0, 3, 1]])
B = np.array([1.0, 2])
ANSWER = np.linalg.solve(np.block([[Q, A.T], [A, np.zeros((2, 2))]]), np.r_[0, 0, 0, B])


def quadratic() -> keel.Solver:
    solver = keel.Solver(3, 2)
    solver.set_objective(lambda x: x @ Q @ x / 2, lambda x: Q @ x)
    solver.set_constraints(lambda x: A @ x)
    solver.set_constraint_bounds(B, B)
    return solver


class SolverTest(unittest.TestCase):
    def assert_solves(self, solver: keel.Solver) -> None:
        self.assertEqual(solver.solve(), keel.Status.SOLVED, solver.message())
        x, y, z = solver.solution()
        assert_allclose(np.r_[x, y, z], np.r_[ANSWER, 0, 0, 0], atol=1e-6)
        assert_allclose(solver.constraint_values(), B, atol=1e-6)

    def test_every_form_of_jacobian(self) -> None:
        csc, coo = scipy.sparse.csc_matrix(A), scipy.sparse.coo_matrix(A)
        repeated = (np.r_[coo.row, 0], np.r_[coo.col, 0])
        for pattern, result in ((None, A), (csc, A), (csc, csc.tocsr()), (csc, csc.data),
                                ((coo.row, coo.col), coo.data), (repeated, csc)):
            solver = quadratic()
            solver.set_jacobian(lambda x: result, pattern)
            solver.set_options(check_derivatives=True)
            self.assert_solves(solver)

    def test_hessian_whole_or_by_either_triangle(self) -> None:
        forms = [Q, scipy.sparse.csr_matrix(Q), scipy.sparse.tril(Q), scipy.sparse.triu(Q)]
        for pattern in None, *forms:
            for result in forms:
                solver = quadratic()
                solver.set_jacobian(lambda x: A)
                solver.set_hessian(lambda x, weight, y: weight * result, pattern)
                solver.set_options(check_derivatives=True)
                self.assert_solves(solver)
                self.assertGreater(solver.statistic("hessian_evals"), 0)

    def test_differences_on_a_pattern(self) -> None:
        solver = quadratic()
        solver.set_jacobian(None, scipy.sparse.csr_matrix(A))
        solver.set_options(tol=1e-7)
        self.assert_solves(solver)

    def test_products_and_a_reduction(self) -> None:
        operations = set()
        solver = quadratic()
        solver.set_jacobian_products(lambda x, v: A @ v, lambda x, v: A.T @ v)
        solver.set_hessian_product(lambda x, weight, y, v: weight * Q @ v)
        solver.set_preconditioner(lambda x, v: np.linalg.solve(A @ A.T, v))
        solver.set_reduction(0, lambda values, operation: operations.add(operation) or values)
        self.assert_solves(solver)
        self.assertGreater(solver.statistics()["preconditioner_products"], 0)
        self.assertEqual(operations, {"sum", "max"})

    def test_undefined_shortens_the_step(self) -> None:
        def objective(x: Any) -> Any:
            if x[0] <= 0:
                raise keel.Undefined
            return x - np.log(x)

        solver = keel.Solver(1)
        solver.set_objective(objective, lambda x: 1 - 1 / x)
        solver.set_hessian(lambda x, weight, y: weight / x**2)
        solver.set_start(10)
        self.assertEqual(solver.solve(), keel.Status.SOLVED)
        assert_allclose(solver.solution().x, [1], atol=1e-6)

    def test_exception_stops_the_solve_and_is_raised_again(self) -> None:
        calls = []
        solver = quadratic()
        solver.set_jacobian(lambda x: A)
        solver.set_new_point_callback(lambda x: calls.append(x) or 1 / (2 - len(calls)))
        self.assertRaises(ZeroDivisionError, solver.solve)
        self.assertEqual(len(calls), 2)
        solver.set_new_point_callback(None)
        self.assert_solves(solver)

    def test_ctrl_c_in_a_callback(self) -> None:
        solver = quadratic()
        solver.set_iteration_callback(lambda solver: signal.raise_signal(signal.SIGINT))
        with self.default_interrupt_handler():
            self.assertRaises(KeyboardInterrupt, solver.solve)
            self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)
        self.assertIn("a stop was requested", solver.message())

    def test_ctrl_c_between_callbacks(self) -> None:
        # This C function does what Python's handler of the signal does. As the log callback, it
        # delivers Ctrl-C while the library runs and no Python code does.
        solver = quadratic()
        solver.set_options(print_level=2)
        solver._call("set_log_callback", ctypes.pythonapi.PyErr_SetInterrupt, None)
        with self.default_interrupt_handler():
            self.assertRaises(KeyboardInterrupt, solver.solve)
        self.assertEqual(solver.statistic("iterations"), 0)
        self.assertIn("a stop was requested", solver.message())
        solver.set_options(print_level=0)
        self.assert_solves(solver)

    @contextlib.contextmanager
    def default_interrupt_handler(self) -> Any:
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def test_stop_iteration(self) -> None:
        solver = quadratic()
        solver.set_iteration_callback(lambda solver: next(iter(())))
        self.assertEqual(solver.solve(), keel.Status.STOPPED)

    def test_request_stop(self) -> None:
        solver = quadratic()
        solver.set_iteration_callback(keel.Solver.request_stop)
        self.assertEqual(solver.solve(), keel.Status.STOPPED)
        solver.set_iteration_callback(None)
        self.assert_solves(solver)

    def test_bad_results_name_their_cause(self) -> None:
        for result, pattern, cause in ((np.ones((3, 2)), None, r"shape \(3, 2\)"),
                                       (np.ones(5), None, "5 entries, not 6"),
                                       (np.ones((2, 3)), A, r"\(0, 1\), outside its pattern")):
            solver = quadratic()
            solver.set_jacobian(lambda x: result, pattern)
            self.assertRaisesRegex(ValueError, cause, solver.solve)
        solver.set_objective(lambda x: None)
        self.assertRaisesRegex(TypeError, "the objective", solver.solve)

    def test_refusals_leave_the_solver_usable(self) -> None:
        solver = quadratic()
        solver.set_jacobian(lambda x: A)
        self.assertRaisesRegex(keel.Error, "max_itr", solver.set_options, max_itr=3)
        self.assertRaises(keel.Error, solver.set_jacobian, lambda x: [0], ([2], [0]))
        self.assertRaises(keel.Error, solver.solution)
        self.assertRaisesRegex(ValueError, "x has 2 entries", solver.set_start, [1, 2])
        self.assertRaises(TypeError, solver.set_constraints, 5)
        self.assertRaises(keel.Error, keel.Solver, 2**64 + 1)
        gc.collect()
        self.assert_solves(solver)
        solver.close()
        self.assertRaisesRegex(keel.Error, "closed", solver.solve)

    def test_log_goes_to_sys_stdout_and_uses_names(self) -> None:
        solver = quadratic()
        solver.set_variable_bounds(0, 0.1)
        solver.set_constraint_names(["first", "zwölf"])
        solver.set_options(print_level=1)
        with contextlib.redirect_stdout(io.StringIO()) as output:
            self.assertEqual(solver.solve(), keel.Status.INFEASIBLE)
        self.assertIn("zwölf", output.getvalue())

    def test_options_are_listed_and_read_back(self) -> None:
        solver = quadratic()
        solver.set_options(warm_start=True, max_iter=7, method="regsqp")
        self.assertEqual([solver.option(name) for name in ("warm_start", "max_iter", "method")],
                         ["yes", "7", "regsqp"])
        self.assertIn("regsqp", keel.options()["method"])

    def test_is_freed_with_its_last_reference(self) -> None:
        solver = quadratic()
        solver.set_iteration_callback(print)
        reference = weakref.ref(solver)
        del solver
        self.assertIsNone(reference())
