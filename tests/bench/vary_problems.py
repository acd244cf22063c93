"""vary_problems.py starts|rows FROM TO: copies a folder of .nl problems, each changed at random.

A solver's rate of right answers should survive either change.

starts  moves each entry of the start by up to 10% of itself, or by up to 0.01 if it is zero.
rows    multiplies each constraint by a factor from 0.001 to 1000.

Each problem's name is its seed. Compressed problems are left out; index.tsv is copied.
"""

import pathlib
import random
import re
import shutil
import sys
from collections.abc import Callable, Iterator

HEADER_LINES = 10
Segment = list[str]


def segments(lines: list[str]) -> Iterator[Segment]:
    """A segment starts with a capital or one of a few letters; expressions use other letters."""
    starts = [k for k, line in enumerate(lines) if re.match(r"[A-Zbdkrx]", line)]
    for first, end in zip(starts, [*starts[1:], len(lines)]):
        yield lines[first:end]


def moved_start(parts: list[Segment], n: int, _: int, rng: random.Random) -> list[Segment]:
    given = {int(line.split()[0]): float(line.split()[1])
             for part in parts if part[0][0] == "x" for line in part[1:]}
    start = [given.get(j, 0.0) for j in range(n)]
    moved = [x * (1 + rng.uniform(-0.1, 0.1)) if x else rng.uniform(-0.01, 0.01) for x in start]
    return [*(part for part in parts if part[0][0] != "x"),
            [f"x{n}", *(f"{j} {x!r}" for j, x in enumerate(moved))]]


def scaled_rows(parts: list[Segment], _: int, m: int, rng: random.Random) -> list[Segment]:
    factors = [10 ** rng.uniform(-3, 3) for _ in range(m)]

    def times(line: str, factor: float) -> str:
        key, *values = line.split()
        return " ".join([key, *(repr(float(value) * factor) for value in values)])

    def scaled(head: str, body: list[str]) -> list[str]:
        if head[0] == "r":
            return list(map(times, body, factors))
        if head[0] == "J":
            return [times(line, factors[int(head[1:].split()[0])]) for line in body]
        if head[0] == "C" and body != ["n0"]:
            return ["o2", f"n{factors[int(head[1:])]!r}", *body]
        return body

    return [[head, *scaled(head, body)] for head, *body in parts]


CHANGES: dict[str, Callable[[list[Segment], int, int, random.Random], list[Segment]]] = {
    "starts": moved_start, "rows": scaled_rows}


def main(change: str, source: pathlib.Path, target: pathlib.Path) -> None:
    for path in source.rglob("*.nl"):
        lines = [line.split("#")[0].rstrip() for line in path.read_text().splitlines()]
        n, m = map(int, lines[1].split()[:2])
        parts = CHANGES[change](list(segments(lines[HEADER_LINES:])), n, m,
                                random.Random(path.stem))
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        body = (line for part in parts for line in part)
        copy.write_text("\n".join([*lines[:HEADER_LINES], *body, ""]))
    shutil.copyfile(source / "index.tsv", target / "index.tsv")


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in CHANGES:
        sys.exit(__doc__)
    main(sys.argv[1], pathlib.Path(sys.argv[2]), pathlib.Path(sys.argv[3]))
