"""Pyomo's ways of calling Ipopt and of reading what it wrote."""

import contextlib
import io
import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

import pyomo.environ as pyo
from pyomo.contrib.parmest.utils.ipopt_solver_wrapper import ipopt_solve_with_stats
from pyomo.contrib.sensitivity_toolbox.sens import sensitivity_calculation

import keel.ipopt  # noqa: F401


def disc() -> pyo.ConcreteModel:
    """With y held at its bound -0.6, x is -0.8. The disc's dual is -1 / 1.6, and y's is 0.25."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=0.1)
    model.y = pyo.Var(bounds=(-0.6, 5), initialize=0.1)
    model.radius = pyo.Param(initialize=1, mutable=True)
    model.cost = pyo.Objective(expr=model.x + model.y)
    model.disc = pyo.Constraint(expr=model.x ** 2 + model.y ** 2 <= model.radius ** 2)
    return model


class PyomoTest(unittest.TestCase):
    def test_appsi_reads_values_duals_and_reduced_costs(self) -> None:
        model, solver = disc(), pyo.SolverFactory("appsi_ipopt")
        pyo.assert_optimal_termination(solver.solve(model))
        self.assertAlmostEqual(model.x.value, -0.8, 6)
        self.assertAlmostEqual(solver.get_duals()[model.disc], -0.625, 6)
        self.assertAlmostEqual(solver.get_reduced_costs()[model.y], 0.25, 6)
        model.y.bounds = None, None
        solver.solve(model)
        self.assertAlmostEqual(model.x.value, -0.5 ** 0.5, 6)

    def test_each_route_tells_the_endings_apart(self) -> None:
        for route in "ipopt", "appsi_ipopt", "ipopt_v2":
            for lower, options, ending in ((2, {}, "infeasible"),
                                           (0, {"max_iter": 1}, "maxIterations")):
                model = disc()
                model.y.setlb(lower)
                results = pyo.SolverFactory(route).solve(model, options=options,
                                                         load_solutions=False)
                self.assertEqual(results.solver.termination_condition, ending, route)
        results = pyo.SolverFactory("appsi_ipopt").solve(disc(), options={"max_cpu_time": 1e-300},
                                                         load_solutions=False)
        self.assertEqual(results.solver.termination_condition, "maxTimeLimit")

    def test_the_log_shows_no_regularization(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as log:
            _, solved, iterations, _, regularization = ipopt_solve_with_stats(
                disc(), pyo.SolverFactory("ipopt"))
        self.assertEqual((solved, regularization), (True, "-"))
        self.assertGreater(iterations, 0)
        self.assertIn("This is Keel", log.getvalue())

    def test_the_sensitivity_toolbox_calls_ipopt_sens(self) -> None:
        # x = -sqrt(radius^2 - 0.36), whose derivative is -1.25.
        model = disc()
        moved = sensitivity_calculation("sipopt", model, [model.radius], [1.1])
        self.assertAlmostEqual(moved.sens_sol_state_1[moved.x], -0.925, 6)

    def test_a_long_name_in_the_message(self) -> None:
        model = disc()
        model.add_component("a" + "流" * 200, pyo.Constraint(expr=model.x ** 2 >= 4))
        results = pyo.SolverFactory("ipopt").solve(model, symbolic_solver_labels=True,
                                                   load_solutions=False)
        self.assertIn("a" + "流" * 84, results.solver.message)

    def test_keel_stays_in_use_when_another_ipopt_is_put_first_as_idaes_does(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            other = pathlib.Path(folder, "ipopt")
            other.write_text("#!/bin/sh\necho Ipopt 3.13.2\n")
            other.chmod(0o755)
            program = (f"import os, pyomo.environ as pyo; os.environ['PATH'] = '{folder}'; "
                       "print(pyo.SolverFactory('ipopt').executable())")
            for first, on_keel in ("import keel; ", False), ("import keel.ipopt; ", True):
                found = subprocess.check_output([sys.executable, "-c", first + program], text=True)
                self.assertEqual(os.path.dirname(found).endswith("keel-ipopt"), on_keel, found)
