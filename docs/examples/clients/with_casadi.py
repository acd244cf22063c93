"""Brings a cart to rest, and plans again from each new state. First: python -m keel.casadi"""

import casadi

import keel.casadi  # noqa: F401

opti = casadi.Opti()
state, force, start = opti.variable(2, 21), opti.variable(20), opti.parameter(2)
opti.subject_to(state[:, 0] == start)
for k in range(20):
    position, speed = state[0, k], state[1, k]
    rate = casadi.vertcat(speed, force[k] - speed ** 3)
    opti.subject_to(state[:, k + 1] == state[:, k] + 0.2 * rate)
opti.subject_to(opti.bounded(-1, force, 1))
opti.minimize(casadi.sumsqr(state) + 0.1 * casadi.sumsqr(force))
opti.solver("keel", {"expand": True, "print_time": False}, {"tol": 1e-8})

now = [2.0, 0.0]
for tick in range(50):
    opti.set_value(start, now)
    plan = opti.solve()
    # With multipliers, the next solve is a warm one.
    opti.set_initial(plan.value_variables())
    opti.set_initial(opti.lam_g, plan.value(opti.lam_g))
    now = plan.value(state[:, 1])
print(f"position {now[0]:.2f}, by {plan.stats()['keel']['method']}")
