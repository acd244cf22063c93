"""Writes small .nl files and reads .sol files. See D. M. Gay, "Writing .nl Files" (2005)."""

import dataclasses
import math
from typing import Optional

Bounds = tuple[float, float]
FREE = (-math.inf, math.inf)


@dataclasses.dataclass
class Function:
    """`nonlinear` is in the format's prefix notation, such as "o5 v0 n2" for x0^2."""

    linear: dict[int, float]  # every variable that occurs, with its linear coefficient
    nonlinear: str = "n0"
    bounds: Bounds = FREE

    def lines(self) -> list[str]:
        """A comma stands for a blank within a line, as in the call "f0,2"."""
        return [word.replace(",", " ") for word in self.nonlinear.split()]


def _bounds_line(bounds: Bounds) -> str:
    lower, upper = bounds
    if math.isinf(lower):
        return "3" if math.isinf(upper) else f"1 {upper}"
    return f"2 {lower}" if math.isinf(upper) else f"0 {lower} {upper}"


@dataclasses.dataclass
class Model:
    bounds: list[Bounds]
    start: list[float]
    objective: Optional[Function]
    constraints: list[Function] = dataclasses.field(default_factory=list)  # nonlinear ones first
    maximize: bool = False
    integers: int = 0
    pairs: dict[int, tuple[int, int]] = dataclasses.field(default_factory=dict)  # row: flags, x
    logical: int = 0
    functions: int = 0
    extra: str = ""  # segments for suffixes, initial duals and imported functions

    def header(self) -> list[str]:
        n, m = len(self.bounds), len(self.constraints)
        objectives = [self.objective] if self.objective else []
        nonlinear = [sum(f.nonlinear != "n0" for f in group)
                     for group in (self.constraints, objectives)]
        entries = [sum(len(f.linear) for f in group) for group in (self.constraints, objectives)]
        k = n if any(nonlinear) else 0
        return ["g3 1 1 0", f" {n} {m} {len(objectives)} 0 0 {self.logical}",
                f" {nonlinear[0]} {nonlinear[1]} 0 {len(self.pairs)} 0 0", " 0 0",
                f" {k} {k} {k}", f" 0 {self.functions} 0 1", f" 0 {self.integers} 0 0 0",
                f" {entries[0]} {entries[1]}", " 0 0", " 0 0 0 0 0"]

    def text(self) -> str:
        n = len(self.bounds)
        lines = self.header() + self.extra.splitlines()
        linear_parts = [(f"J{i}", f) for i, f in enumerate(self.constraints)]
        for i, constraint in enumerate(self.constraints):
            lines += [f"C{i}", *constraint.lines()]
        if self.objective:
            lines += [f"O0 {int(self.maximize)}", *self.objective.lines()]
            linear_parts.append(("G0", self.objective))
        lines += [f"x{n}", *(f"{j} {value}" for j, value in enumerate(self.start))]
        if self.constraints:
            lines += ["r", *(f"5 {self.pairs[i][0]} {self.pairs[i][1] + 1}" if i in self.pairs
                             else _bounds_line(f.bounds) for i, f in enumerate(self.constraints))]
        lines += ["b", *map(_bounds_line, self.bounds), f"k{n - 1}"]
        lines += [str(sum(j <= last for f in self.constraints for j in f.linear))
                  for last in range(n - 1)]
        for name, f in linear_parts:
            lines += [f"{name} {len(f.linear)}", *(f"{j} {a}" for j, a in f.linear.items())]
        return "\n".join(lines) + "\n"


class Answer:
    def __init__(self, text: str) -> None:
        self.message, rest = text.split("\n\nOptions\n")
        self.statistics = dict(word.split("=", 1) for word in self.message.splitlines()[-1].split()
                               if "=" in word)
        lines = iter(rest.splitlines())
        self.options = [int(next(lines)) for _ in range(int(next(lines)))]
        _, duals, _, values = (int(next(lines)) for _ in range(4))
        self.duals = [float(next(lines)) for _ in range(duals)]
        self.x = [float(next(lines)) for _ in range(values)]
        self.code = int(next(lines).removeprefix("objno 0 "))
        self.suffixes: dict[str, dict[int, float]] = {}
        self.row_suffixes: dict[str, dict[int, float]] = {}
        for head in lines:
            name = next(lines)
            pairs = [next(lines).split() for _ in range(int(head.split()[2]))]
            found = self.row_suffixes if head.split()[1] == "5" else self.suffixes
            found[name] = {int(j): float(value) for j, value in pairs}
