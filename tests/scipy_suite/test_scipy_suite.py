"""The constrained tests of the installed SciPy pass through keel.minimize, or have a reason not to.

The reasons are those for SciPy 1.10, which is Debian 12's.
"""

from suite import SuiteTest

FILES = ["test_slsqp.py", "test_minimize_constrained.py", "test_constraint_conversion.py",
         "test_cobyla.py"]

ON_THE_BOUND = "It wants x within 1e-10 of an active bound, which is tighter than Keel's tol."
REASONS = {
    "TestSLSQP.test_bounds_clipping": ON_THE_BOUND,
    "TestSLSQP.test_infeasible_initial": ON_THE_BOUND,
    "TestSLSQP.test_nested_minimization": "It wants x to be exactly 0, with no tolerance.",
    "TestSLSQP.test_invalid_bounds":
        "It wants ValueError for crossed bounds. Keel returns INFEASIBLE, as it was released.",
    "TestSLSQP.test_parameters_stay_within_bounds":
        "It wants SLSQP's warning about a step outside the bounds. Keel takes no such step.",
    "TestTrustRegionConstr.test_issue_9044":
        "It wants nit == 1 from a start that is the solution. Keel takes no iteration.",
    "TestTrustRegionConstr.test_raise_exception":
        "It wants an error when both jac and hess are left to differences. Keel solves that.",
    "TestNewToOldSLSQP.test_list_of_problems":
        "Any rotation of Elec's solution is one too, and the test wants that of trust-constr.",
    "TestNewToOldSLSQP.test_warn_mixed_constraints":
        "It wants SLSQP's warning about equations and inequalities in one constraint.",
    "TestCobyla.test_minimize_simple":
        "It wants a callback for each evaluation, as in COBYLA. Keel makes one for each iteration.",
    "TestCobyla.test_minimize_constraint_violation":
        "It wants COBYLA's failure to reach a feasible point. Keel's point is feasible.",
}


class ScipySuiteTest(SuiteTest):
    def test_each_failure_has_a_reason(self) -> None:
        self.check("through_keel", FILES, "not NelderMead", REASONS)
