"""Derivatives by JAX, and a solve that JAX can differentiate: projecting a point p on a disc."""

import jax
import jax.numpy as jnp
import numpy as np

import keel

# JAX computes in 32 bits by default, which is too coarse for Keel's tolerance.
jax.config.update("jax_enable_x64", True)


# v is x and then p. A parameter is a variable that is fixed by its bounds.
def objective(v: jax.Array) -> jax.Array:
    return jnp.sum((v[:2] - v[2:]) ** 2)


def constraints(v: jax.Array) -> jax.Array:
    return jnp.array([v[:2] @ v[:2]])


gradient, jacobian = jax.jit(jax.grad(objective)), jax.jit(jax.jacrev(constraints))
hessian = jax.jit(jax.hessian(lambda v, weight, y: weight * objective(v) + y @ constraints(v)))


def solve(p: jax.Array) -> tuple[jax.Array, jax.tree_util.Partial]:
    """Returns x, and the function from a gradient by x to the gradient by p."""
    solver = keel.Solver(4, 1)
    solver.set_objective(objective, gradient)
    solver.set_constraints(constraints)
    solver.set_jacobian(jacobian)
    solver.set_hessian(hessian)
    solver.set_constraint_bounds(None, [1])
    solver.set_variable_bounds(np.r_[-np.inf, -np.inf, p], np.r_[np.inf, np.inf, p])
    if not solver.solve().success:
        raise RuntimeError(solver.message())

    def pull_back(by_x: jax.Array) -> tuple[jax.Array]:
        return (jnp.array(solver.sensitivity_adjoint(np.r_[by_x, 0, 0]).by_variable_shift[2:]),)

    return jnp.array(solver.solution().x[:2]), jax.tree_util.Partial(pull_back)


@jax.custom_vjp
def project(p: jax.Array) -> jax.Array:
    return solve(p)[0]


project.defvjp(solve, lambda pull_back, by_x: pull_back(by_x))

point = jnp.array([3.0, 4.0])
print(project(point).round(6), jax.grad(lambda p: project(p)[0])(point).round(6))
