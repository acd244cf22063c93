"""The HTML report, as a browser shows it. KEEL_REFRESH_DOCS=1 renews its picture in the docs."""

import os
import pathlib
import tempfile
import unittest
from typing import Optional

import numpy as np
import scipy.sparse

import browser
import keel

PICTURE = pathlib.Path(__file__).resolve().parents[2] / "docs/plots/report.png"
SECTIONS = ["findings", "convergence", "time", "sparsity", "violated", "scaling"]

# What sticks out of the window, of its card, or of its plot.
OVERFLOWING = """
  [...document.querySelectorAll('main *')].filter(element => {
    const frame = element.parentElement.closest('svg, section, header, body');
    const [inner, outer] = [element, frame].map(e => e.getBoundingClientRect());
    return inner.width > 0 && (inner.left < outer.left - 1 || inner.right > outer.right + 1 ||
                               element instanceof HTMLElement &&
                               element.scrollWidth > outer.width + 1);
  }).map(element => element.outerHTML.slice(0, 80))"""


def reservoir(names: Optional[list[str]] = None, hours: int = 24) -> keel.Solver:
    """A pump fills a tank. It cannot meet the evening's demand, and one balance is given twice.

    The variables are the level at each hour, then the water pumped in each.
    """
    n = 2 * hours
    balances = scipy.sparse.hstack([scipy.sparse.eye(hours) - scipy.sparse.eye(hours, k=-1),
                                    -scipy.sparse.eye(hours)]).tocsr()
    power = scipy.sparse.csr_matrix(np.r_[np.zeros(hours), np.full(hours, 3.6e5)])
    matrix = scipy.sparse.vstack([balances, 1000 * balances[6], power]).tocsc()
    demand = 3 + np.sin(np.arange(hours) / 3)
    demand[18:20] = 12
    solver = keel.Solver(n, hours + 2)
    solver.set_objective(lambda x: np.sum(x[hours:] ** 3) / 3,
                         lambda x: np.r_[np.zeros(hours), x[hours:] ** 2])
    solver.set_constraints(lambda x: matrix @ x)
    solver.set_jacobian(lambda x: matrix.data, matrix)
    solver.set_hessian(lambda x, weight, y: 2 * weight * x[hours:], (range(hours, n),) * 2)
    solver.set_linear_constraints(range(hours + 2))
    solver.set_variable_bounds(0, np.repeat([10, 6], hours))
    solver.set_constraint_bounds(np.r_[-demand, -1000 * demand[6], 0],
                                 np.r_[-demand, -1000 * demand[6], 5e7])
    solver.set_variable_names(
        [f"{kind}[{t}]" for kind in ("level", "pumped") for t in range(hours)])
    solver.set_constraint_names(
        names or [*(f"balance[{t}]" for t in range(hours)), "morning_litres", "energy_joules"])
    return solver


@unittest.skipUnless(browser.PROGRAM or os.environ.get("CI"), "no Chromium (Debian: chromium)")
class ReportTest(unittest.TestCase):
    tab: browser.Browser
    path: pathlib.Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.path = pathlib.Path(folder.name, "report.html")
        cls.tab = browser.Browser()
        cls.addClassCleanup(cls.tab.close)

    def show(self, width: int = 1200, scheme: str = "light") -> None:
        """The page must load nothing else, raise no complaint, and fit its window."""
        self.tab.open(self.path, width, scheme)
        requests = self.tab.reported("Network.requestWillBeSent")
        self.assertEqual([sent["request"]["url"] for sent in requests], [self.path.as_uri()])
        self.assertEqual(self.tab.reported("Log.entryAdded"), [])
        self.assertEqual(self.tab.evaluate(OVERFLOWING), [])

    def each(self, selector: str, expression: str = "e.textContent") -> list[object]:
        return list(self.tab.evaluate(
            f"[...document.querySelectorAll({selector!r})].map(e => {expression})"))

    def test_an_infeasible_model_shows_every_part(self) -> None:
        solver = reservoir()
        solver.set_options(report_file=self.path)
        self.assertEqual(solver.solve(), keel.Status.INFEASIBLE)
        self.show()
        self.assertEqual(self.each("h1"), ["Infeasible"])
        self.assertEqual(self.each("section", "e.id"), SECTIONS)
        self.assertEqual(self.each("#findings li"), [
            "constraint balance[18] <= -12", "constraint balance[19] <= -12",
            "variable level[17] <= 10", "variable level[19] >= 0", "variable pumped[18] <= 6",
            "variable pumped[19] <= 6",
            "constraint balance[6] - 0.001 * constraint morning_litres"])
        least_points = min(solver.statistic("iterations") + 1, 128)
        self.assertEqual(self.each("polyline", f"e.points.length >= {least_points}"), [True] * 3)
        self.assertEqual(self.each("#sparsity g", "e.getBoundingClientRect().width > 100"),
                         [True, True])
        self.assertEqual(self.each("#sparsity figcaption"),
                         ["Jacobian: 26 by 48, 98 entries", "Hessian: 48 by 48, 24 entries"])
        self.assertEqual(self.each("#scaling td:first-child"), ["energy_joules", "morning_litres"])
        self.assertCountEqual(self.each("#violated td:first-child")[:2],
                              ["balance[18]", "balance[19]"])
        if os.environ.get("KEEL_REFRESH_DOCS"):
            PICTURE.write_bytes(self.tab.screenshot())
        self.show(width=360, scheme="dark")

    def test_names_stay_text(self) -> None:
        names = [f"row {i}" for i in range(26)]
        names[6] = "</li></ul><script>document.title = 'run'</script>"
        names[18] = "<img src=x onerror=\"document.title = 'run'\"> &lt; & '"
        names[19] = "w" * 255
        names[24] = "<!-- débit 水 <style>"
        solver = reservoir(names)
        solver.solve()
        solver.write_report(self.path)
        self.show(width=360)
        self.assertEqual(self.tab.evaluate("document.title"), "Keel: Infeasible")
        self.assertEqual(self.each("script, img, body style"), [])
        self.assertEqual(self.each("section", "e.id"), SECTIONS)
        findings = str(self.each("#findings")[0])
        for k in (6, 18, 19, 24):
            self.assertIn(names[k], findings)

    def test_a_million_variables_take_little_room(self) -> None:
        n = 1_000_000
        rows = np.arange(n // 2)
        solver = keel.Solver(n, n // 2)
        solver.set_constraints(lambda x: 1e3 * (x[::2] + x[1::2]) - 1)
        solver.set_jacobian(lambda x: np.full(n, 1e3), (np.repeat(rows, 2), np.arange(n)))
        solver.set_options(max_iter=0, scaling="none", linear_solver="iterative",
                           report_file=self.path)
        self.assertEqual(solver.solve(), keel.Status.ITERATION_LIMIT)
        self.assertLess(self.path.stat().st_size, 20_000)
        self.show()
        self.assertEqual(len(self.each("#violated tr")), 11)
        self.assertIn("500000 by 1000000, 1000000 entries", str(self.each("#sparsity")))
