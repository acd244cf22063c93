"""check_floors.py JUDGE SOLVER FLOORS: fails on too few right answers, or any FALSE or CRASH."""

import json
import pathlib
import subprocess
import sys
import tempfile

# Only a hang should reach this. Solves are limited by iterations, so that the machine's speed
# changes no count.
TIMEOUT = "300"


def faults(judge: str, solver: str, line: str) -> list[str]:
    words, listed = line.rsplit(":", 1)
    flags = [word for word in words.split() if word.startswith("--")]
    options = [word for word in words.split() if word not in flags]
    floors = {name: int(floor) for name, floor in (word.split("=") for word in listed.split())}
    sets = [] if "total" in floors else ["--set", ",".join(floors)]
    tables = pathlib.Path(judge).parent.parent / "papers" / "tables"
    flags = [flag.replace("--table=", f"--table={tables}/") for flag in flags]
    print(f"---- {words}", flush=True)
    with tempfile.NamedTemporaryFile(suffix=".json") as report:
        subprocess.run([sys.executable, judge, *sets, "--json", report.name, "--timeout", TIMEOUT,
                        *flags, "--", solver, *options], check=True)
        tallies = json.load(report)["sets"]
    found = [f"{name} has {tallies[name]['right']} right, under its floor of {floor}"
             for name, floor in floors.items() if tallies[name]["right"] < floor]
    # Beside a distant origin no double may be stationary, and the nearest one is acceptable.
    false = "false_solved" if "--vary=origin" in flags else "FALSE"
    found += [f"{tallies['total'][verdict]} {verdict}" for verdict in (false, "CRASH")
              if tallies["total"].get(verdict)]
    return [f"{words}: {fault}" for fault in found]


def main(judge: str, solver: str, floors: str) -> None:
    lines = [line.split("#")[0].strip() for line in pathlib.Path(floors).read_text().splitlines()]
    found = [fault for line in lines if line for fault in faults(judge, solver, line)]
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
