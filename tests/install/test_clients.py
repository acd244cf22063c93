"""In a new environment, pip and the documented steps put the real clients on Keel.

This needs PyPI. tests/clients has the checks that run inside that environment.
"""

import sys

from consumer import EXAMPLES, SOURCE, Consumer

CHECKS = SOURCE / "tests/clients"
CYIPOPT = "cyipopt==1.7.0"

# A can's radius is (500 / pi)^(1/3). The projection p / |p| has the derivative (I - x x') / |p|.
PRINTED = {
    "casadi": "position 0.00, by pdsqp",
    "cvxpy": "optimal [0.5774 0.5774 0.5774]",
    "cyipopt": "True [0.6 0.8]",
    "jax": "[0.6 0.8] [ 0.128 -0.096]",
    "pyomo": "ipopt: radius 5.4193\nappsi_ipopt: radius 5.4193\nipopt_v2: radius 5.4193",
}


class ClientsTest(Consumer):
    def test_from_nothing(self) -> None:
        self.call(sys.executable, "-m", "venv", "venv")
        python = self.folder / "venv/bin/python"
        self.environment.pop("LD_LIBRARY_PATH", None)
        self.environment.update(XDG_CACHE_HOME=str(self.folder / "cache"),
                                PYTHONDONTWRITEBYTECODE="")
        install = [python, "-m", "pip", "install", "--no-compile"]
        self.call(*install, f"git+{self.snapshot().as_uri()}", "-r", CHECKS / "requirements.txt")
        self.call("env", "CFLAGS=-O0", python, "-m", "keel.ipopt", *install, CYIPOPT)
        with self.assertRaisesRegex(AssertionError, "ImportError: .* -m keel.casadi"):
            self.call(python, "-c", "import keel.casadi")
        self.call("env", "CXXFLAGS=-Wall -Wextra -Werror", python, "-m", "keel.casadi")

        for client, printed in PRINTED.items():
            with self.subTest(client):
                output = self.call(python, EXAMPLES / f"clients/with_{client}.py")
                self.assertTrue(output.endswith(printed + "\n"), output)
        self.call(python, "-Bm", "unittest", "discover", "-s", CHECKS)
