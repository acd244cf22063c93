"""Rate constants of the thermal isomerization of alpha-pinene, with error bars.

    pinene --k1--> dipentene
    pinene --k2--> alloocimene --k3--> pyronene
                   alloocimene <--k5/k4--> dimer

The measurements are those of Fuguitt and Hawkins (1947). The composition at time 0 is fitted too.
No rate or amount may be negative, and the amounts must add up to 100 per cent.
"""

import numpy as np
import scipy.linalg

import keel

SPECIES = ["pinene", "dipentene", "alloocimene", "pyronene", "dimer"]
MINUTES = [1230, 3060, 4920, 7800, 10680, 15030, 22620, 36420]
PER_CENT = np.array([
    [88.35, 7.3, 2.3, 0.4, 1.75],
    [76.4, 15.6, 4.5, 0.7, 2.8],
    [65.1, 23.1, 5.3, 1.1, 5.8],
    [50.4, 32.9, 6.0, 1.5, 9.3],
    [37.5, 42.7, 6.0, 1.9, 12.0],
    [25.9, 49.1, 5.9, 2.2, 17.0],
    [14.0, 57.4, 5.1, 2.6, 21.0],
    [4.5, 63.1, 3.8, 2.9, 25.7],
])


def residuals(x: np.ndarray) -> np.ndarray:
    (k1, k2, k3, k4, k5), start = x[:5], x[5:]
    rates = np.array([[-k1 - k2, 0, 0, 0, 0],
                      [k1, 0, 0, 0, 0],
                      [k2, 0, -k3 - k4, 0, k5],
                      [0, 0, k3, 0, 0],
                      [0, 0, k4, 0, -k5]])
    return np.array([scipy.linalg.expm(rates * t) @ start for t in MINUTES]) - PER_CENT


names = [f"k{k}" for k in range(1, 6)] + [f"{name} at 0" for name in SPECIES]
solver = keel.Solver(10, 1)
solver.set_residuals(PER_CENT.size, residuals)
solver.set_constraint_expressions([solver.variables()[5:].sum()])
solver.set_constraint_bounds(100, 100)
solver.set_variable_bounds(0, None)
solver.set_variable_names(names)
solver.set_start([1e-4] * 5 + [96, 1, 1, 1, 1])
assert solver.solve() <= keel.Status.ACCEPTABLE, solver.message()

for name, value, error in zip(names, solver.solution().x, solver.standard_errors()):
    print(f"{name:17}", f"{value:10.4g} +- {error:.2g}" if error > 0 else f"{0:10} (at its bound)")
variance, freedom = solver.residual_variance()
print(f"standard deviation {variance**0.5:.2f}, with {freedom} degrees of freedom")
print(f"correlation of k4 and k5: {solver.correlations([3, 4])[0, 1]:.2f}")
