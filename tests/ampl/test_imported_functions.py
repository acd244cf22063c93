"""Models that call the functions of functions/functions.c."""

import os
import unittest
import unittest.mock

from nl_model import FREE, Function, Model
from test_program import ProgramTest

LIBRARY = os.path.join(os.environ["KEEL_BUILD"], "keel_test_functions.so")
DECLARATIONS = "F0 0 3 blend\nF1 1 2 property"


def model_of(objective: str, start: list[float], declarations: str = DECLARATIONS) -> Model:
    linear = dict.fromkeys(range(len(start)), 0.0)
    return Model([FREE] * len(start), start, Function(linear, objective), functions=2,
                 extra=declarations)


@unittest.skipUnless(os.path.exists(LIBRARY), "built without the AMPL Solver Library")
@unittest.mock.patch.dict(os.environ, AMPLFUNC=LIBRARY)
class ImportedFunctionTest(ProgramTest):
    def test_solves_and_steps_back_where_a_function_fails(self) -> None:
        # x0 - log x0, and x1^2 - 6 x1 as blend(x1, -6, 1).
        objective = "o54 3 v0 o16 f1,2 h3:log v0 f0,3 v1 n-6 n1"
        self.assert_close(self.solve(model_of(objective, [10, 0]), "threads=2").x, [1, 3])

    def test_derivatives_with_nested_repeated_and_conditional_arguments(self) -> None:
        for call, value in (("f0,3 v0 v1 v2", 26), ("f0,3 v0 v0 v0", 12), ("f0,3 n1 n2 n3", 5),
                            ("f0,3 o2 v0 v1 n1 f1,2 h0: v2", 906),
                            ("f1,2 o65 o22 v0 n1 h3:log h6:square v1", 9)):
            with self.subTest(call=call):
                model = model_of(f"o2 v1 {call}", [2, 3, 5])
                answer = self.solve(model, "max_iter=0", code=400)
                self.assertEqual(float(answer.statistics["objective"]), 3 * value)
                log = self.keel(str(self.nl), "max_iter=0", "check_derivatives=yes").stdout
                self.assertIn("gradient agrees", log)
                self.assertRegex(log, "Hessian .*agrees")

    def test_a_wrong_call_is_refused_by_name(self) -> None:
        for model, cause in (
                (model_of("f0,1 v0", [1], "F0 0 1 enthalpy"), "enthalpy was not found"),
                (model_of("f0,2 v0 v0", [1]), "blend does not take 2 arguments"),
                (model_of("f0,3 v0 v0 h1:a", [1]), "blend does not take strings")):
            self.assertIn(cause, self.solve(model, code=500).message)


@unittest.skipIf(os.path.exists(LIBRARY), "built with the AMPL Solver Library")
class WithoutTheLibraryTest(ProgramTest):
    def test_the_refusal_says_what_is_missing(self) -> None:
        message = self.solve(model_of("f0,3 v0 n1 n1", [1]), code=500).message
        self.assertRegex(message, "blend.*without the AMPL Solver Library")
