"""Complementary pairs in .nl files."""

import math

import test_program
from nl_model import FREE, Function, Model


class PairsTest(test_program.ProgramTest):
    def test_a_square_system_of_nonlinear_pairs(self) -> None:
        """Each x complements x^3 - 8, so it is 2 unless a bound is in the way."""
        bounds = [(0, math.inf), (3, math.inf), (-math.inf, 1), (-1, 1.5), (1, 5), FREE]
        rows = [Function({j: 0}, f"o0 o5 v{j} n3 n-8") for j in range(len(bounds))]
        pairs = {j: (flags, j) for j, flags in enumerate((1, 1, 2, 3, 3, 0))}
        answer = self.solve(Model(bounds, [1] * len(bounds), None, rows, pairs=pairs))
        for found, expected in zip(answer.x, (2, 3, 1, 1.5, 2, 2)):
            self.assertAlmostEqual(found, expected)
