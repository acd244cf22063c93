"""SciPy's tests of least_squares and curve_fit pass through Keel's, or have a reason not to.

The reasons are those for SciPy 1.10, which is Debian 12's.
"""

from suite import SuiteTest

FILES = ["test_least_squares.py", "test_minpack.py::TestCurveFit"]

EXACT = "It wants x = 0 exactly, or within 1e-15, which is tighter than Keel's tol."
NO_LIMIT = "It wants an error for what one of SciPy's methods cannot do. Keel solves it."
FOR_EACH_METHOD = {
    "test_options": EXACT,
    "test_bounds_shape": EXACT,
    "test_x_scale_options": EXACT,
    "test_linear_operator": "It wants a cost below 1e-20, which is tighter than Keel's tol.",
    "test_exact_tr_solver": NO_LIMIT,
    "test_x_scale_jac_scale": NO_LIMIT,
    "test_wrong_parameters": "It wants an error for a key of tr_options, which Keel ignores.",
    "test_full_result": "It wants fewer than 10 evaluations. Keel takes about 20.",
    "test_full_result_single_fev":
        "It wants the very bits of a forward difference. Keel takes central ones.",
}
REASONS = {
    **{f"{method}.{name}": reason for method in ("TestTRF", "TestDogbox")
       for name, reason in FOR_EACH_METHOD.items()},
    "TestLM.test_x_scale_options": EXACT,
    "TestLM.test_rosenbrock_cropped": NO_LIMIT,
    "TestLM.test_bounds_not_supported": NO_LIMIT,
    "TestLM.test_m_less_n_not_supported": NO_LIMIT,
    "TestLM.test_sparse_not_supported": NO_LIMIT,
    "TestLM.test_jac_sparsity_not_supported": NO_LIMIT,
    "TestLM.test_LinearOperator_not_supported": NO_LIMIT,
    "TestLM.test_loss": NO_LIMIT,
    "test_least_squares.test_small_tolerances_for_lm": NO_LIMIT,
    "TestCurveFit.test_bounds": NO_LIMIT,
    "TestCurveFit.test_gh4555b":
        "It wants MINPACK's covariance, from forward differences, within 2e-7. Keel's differs by "
        "about 1e-6.",
}


class ScipyFitsTest(SuiteTest):
    def test_each_failure_has_a_reason(self) -> None:
        self.check("fits_through_keel", FILES, "", REASONS)
