"""tidy.py BUILD: runs clang-tidy on every source of BUILD/compile_commands.json.

Nearly all of clang-tidy's time on one file goes into the standard headers, so files with the same
flags are checked in batches, as one translation unit. A file whose private names clash with
another's moves to a later batch.
"""

import collections
import concurrent.futures
import json
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

BATCH_SIZE = 32
Flags = tuple[str, ...]


def sources_by_flags(build: pathlib.Path) -> dict[Flags, list[str]]:
    groups = collections.defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags = tuple(word for before, word in zip(words, words[1:])
                      if before == "-isystem" or re.match(r"-(I|D|isystem|std=)", word))
        if not pathlib.Path(entry["file"]).is_relative_to(build):
            groups[flags].append(entry["file"])
    return groups


def run_on(files: list[str], before: list[str], after: list[str]) -> tuple[bool, str]:
    with tempfile.NamedTemporaryFile("w", suffix=pathlib.Path(files[0]).suffix) as unit:
        unit.writelines(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n'
                        for file in files)
        unit.flush()
        result = subprocess.run([*before, unit.name, *after], capture_output=True, text=True)
    return result.returncode == 0, result.stdout + result.stderr


def compatible(files: list[str], flags: Flags) -> list[str]:
    """Some of `files` that compile together, the first among them."""
    while len(files) > 1:
        passed, output = run_on(
            files, ["clang", "-fsyntax-only", "-w", "-ferror-limit=0"], [*flags])
        if passed:
            break
        blamed = set(re.findall(r"^(\S+?):\d+:\d+: error", output, flags=re.M))
        rest = files[:1] + [file for file in files[1:] if file not in blamed]
        files = rest if rest != files else files[:len(files) // 2]
    return files


def check(files: list[str], flags: Flags) -> bool:
    clean = True
    while files:
        batch = compatible(files, flags)
        passed, output = run_on(
            batch, ["clang-tidy", "--quiet", "--config-file=.clang-tidy"], ["--", *flags])
        print(f"{len(batch)} from {os.path.relpath(batch[0])}:", "clean" if passed else output,
              flush=True)
        clean = clean and passed
        files = [file for file in files if file not in batch]
    return clean


def main(build: str) -> None:
    jobs = [(sorted(files)[start:start + BATCH_SIZE], flags)
            for flags, files in sources_by_flags(pathlib.Path(build).resolve()).items()
            for start in range(0, len(files), BATCH_SIZE)]
    jobs.sort(key=lambda job: -len(job[0]))
    with concurrent.futures.ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(check, *zip(*jobs)))
    if not results or not all(results):
        sys.exit("clang-tidy found faults")


if __name__ == "__main__":
    main(*sys.argv[1:])
