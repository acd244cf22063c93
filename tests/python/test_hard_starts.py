"""Starts that only the expressions' own domains can repair, and their starts in parallel."""

import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import keel


class UndefinedStartTest(unittest.TestCase):
    def test_nested_arguments_are_moved_into_their_domains(self):
        solver = keel.Solver(3)
        x = solver.variables()
        solver.set_objective_expression(
            np.log(np.sqrt(x[0] - 500) - 20) ** 2 + np.log(x[1] - x[2] - 300) ** 2 + x[2] ** 2)
        self.assertEqual(solver.solve(), keel.Status.SOLVED)
        assert_allclose(solver.solution().x, [941, 301, 0], atol=1e-4)

    def test_the_message_names_the_operation_and_its_variables(self):
        solver = keel.Solver(3, 1)
        x = solver.variables()
        solver.set_variable_names(["feed", "purge", "idle"])
        solver.set_constraint_names(["balance"])
        solver.set_variable_bounds(0, 1)
        solver.set_constraint_expressions([np.log(x[0] + x[1] - 5) + x[2]])
        self.assertEqual(solver.solve(), keel.Status.EVALUATION_FAILED)
        self.assertRegex(solver.message(), "log in constraint balance has the argument -5, "
                                           "which depends on variable feed, variable purge\\.")


class ParallelStartsTest(unittest.TestCase):
    def test_expressions_give_the_same_solutions_on_any_number_of_threads(self):
        found = []
        for threads in (1, 3):
            solver = keel.Solver(5, 1)
            x = solver.variables()
            solver.set_objective_expression((np.sin(3 * x) + 0.1 * x * np.roll(x, 1)).sum())
            solver.set_constraint_expressions([x @ x - 9])
            solver.set_variable_bounds(-3, 3)
            solver.set_options(multistart=30, threads=threads)
            self.assertEqual(solver.solve(), keel.Status.SOLVED)
            found.append([[one.objective, one.times_found, *one.x]
                          for one in solver.local_solutions()])
        self.assertGreater(len(found[0]), 5)
        assert_array_equal(*found)
