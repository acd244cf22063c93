"""Complementary pairs, kinks and the loss l1, from Python."""

import contextlib
import io
import pathlib
import runpy
import unittest

import numpy as np

import keel


class PairsTest(unittest.TestCase):
    def test_the_example_opens_a_valve(self) -> None:
        example = pathlib.Path(__file__).parents[2] / "docs/examples/check_valves.py"
        with contextlib.redirect_stdout(io.StringIO()) as output:
            runpy.run_path(str(example))
        self.assertEqual(output.getvalue(), "flows 3.1623 0.0000\nflows 2.0000 2.0000\n")

    def test_lists_of_different_lengths_are_refused(self) -> None:
        with self.assertRaisesRegex(ValueError, "2 variables, but 1 constraints"):
            keel.Solver(2, 2).set_complementarity([0, 1], [0])

    def test_a_sum_of_absolute_values_gives_the_median(self) -> None:
        data = np.array([1.0, 2, 4, 7, 11, 16, 220])
        solver = keel.Solver(1, 0)
        solver.set_objective_expression(abs(solver.variables()[0] - data).sum())
        self.assertTrue(solver.solve().success)
        self.assertAlmostEqual(solver.solution().x[0], 7)
