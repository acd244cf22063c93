"""The can of least surface that holds a litre, by each of Pyomo's routes to Ipopt."""

import math

import pyomo.environ as pyo

import keel.ipopt  # noqa: F401

for route in "ipopt", "appsi_ipopt", "ipopt_v2":
    model = pyo.ConcreteModel()
    model.radius = pyo.Var(bounds=(0.1, None), initialize=1)
    model.height = pyo.Var(bounds=(0.1, None), initialize=1)
    model.surface = pyo.Objective(expr=2 * math.pi * model.radius * (model.radius + model.height))
    model.volume = pyo.Constraint(expr=math.pi * model.radius ** 2 * model.height == 1000)

    # Ipopt itself would refuse this option of Keel's.
    results = pyo.SolverFactory(route).solve(model, options={"keel.method": "auto"})
    pyo.assert_optimal_termination(results)
    print(f"{route}: radius {model.radius.value:.4f}")
