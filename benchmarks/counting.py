"""The measurements of docs/counting.md.

Usage: python benchmarks/counting.py suite FOLDER NAME=COMMAND...
       python benchmarks/counting.py modal|parity
FOLDER holds DIMACS files and their manifest.csv. Each COMMAND is given a file, and must print the count last.
"""

from __future__ import annotations

import csv
import random
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from time import perf_counter

import modalsat
from modalsat import Formula, Solver

SECONDS, KILOBYTES, JOBS = 10, 4 << 20, 2


def seconds_to_count(command: str, file: Path, expected: str) -> float | None:
    """Of the whole process. None if it gives no count within the limits."""
    started = perf_counter()
    try:
        done = subprocess.run(
            f"ulimit -v {KILOBYTES}; exec {command} {shlex.quote(str(file))}",
            shell=True,
            capture_output=True,
            text=True,
            timeout=SECONDS,
        )
    except subprocess.TimeoutExpired:
        return None
    if done.returncode != 0:
        return None
    if expected and done.stdout.split()[-1:] != [expected]:
        sys.exit(f"{command} differs from the manifest on {file.name}")
    return perf_counter() - started


def suite(folder: Path, commands: dict[str, str]) -> None:
    with (folder / "manifest.csv").open() as manifest:
        rows = list(csv.DictReader(manifest))
    with ThreadPoolExecutor(JOBS) as pool:
        runs = [
            [
                pool.submit(seconds_to_count, each, folder / row["file"], row["count"])
                for each in commands.values()
            ]
            for row in rows
        ]
    table = [[run.result() for run in own] for own in runs]
    for row, times in zip(rows, table, strict=True):
        print(f"{row['file']:<44}", *("     -" if time is None else f"{time:6.2f}" for time in times))
    for name, column in zip(commands, zip(*table, strict=True), strict=True):
        solved = [time for time in column if time is not None]
        par2 = (sum(solved) + 2 * SECONDS * (len(rows) - len(solved))) / len(rows)
        print(f"{name}: {len(solved)} of {len(rows)}, PAR-2 {par2:.2f} s")


def count_by_listing(premises: list[str], logic: str, over: list[Formula]) -> int:
    """As a user of `Solver` would: depth first, with one question for each partial assignment."""
    solver = Solver(logic)
    solver.add(premises)
    found, pending = 0, list[list[Formula]]([[]])
    while pending:
        assumed = pending.pop()
        if not solver.solve(assumed):
            continue
        if len(assumed) == len(over):
            found += 1
        else:
            pending += [[*assumed, over[len(assumed)]], [*assumed, ~over[len(assumed)]]]
    return found


def duties(size: int) -> tuple[list[str], list[str]]:
    """Independent parts, of three situations each."""
    parts = range(size)
    return [f"[](p{at} -> q{at})" for at in parts], [f"[]{name}{at}" for at in parts for name in "pq"]


def rota(size: int) -> tuple[list[str], list[str]]:
    """One part: no two days in a row may be taken off, and a request obliges."""
    premises = [f"[]~(off{day} & off{day + 1})" for day in range(size - 1)]
    return premises + [f"asks{day} -> []off{day}" for day in range(size)], [
        f"asks{day}" for day in range(size)
    ]


def modal() -> None:
    modalsat.count(duties(4)[0], "GL")  # for the imports
    for family, size, logic, is_listed in (
        (duties, 6, "KD", True),
        (duties, 10, "KD", True),
        (rota, 22, "KD", True),
        *((duties, 38, logic, False) for logic in ("K", "KD", "S5", "GL", "S4.3")),
    ):
        premises, texts = family(size)
        over, started = list(map(modalsat.parse, texts)), perf_counter()
        count = modalsat.count(premises, logic, over=over)
        counting = perf_counter() - started
        line = f"{family.__name__} {size} in {logic}: {count} situations in {counting:.3f} s"
        if is_listed:
            started = perf_counter()
            assert count_by_listing(premises, logic, over) == count
            listing = perf_counter() - started
            line += f"; listing takes {listing:.2f} s, {listing / counting:.0f} times as long"
        print(line, flush=True)


def parity() -> None:
    rng = random.Random(1)
    premises = [" <-> ".join(f"x{at}" for at in rng.sample(range(160), 4)) for _ in range(100)]
    for target in ("ddnnf", "eadt"):
        started = perf_counter()
        try:
            count = modalsat.compile_situations(premises, target=target, timeout=SECONDS).count()
            print(f"{target}: {count} situations in {perf_counter() - started:.2f} s")
        except modalsat.LimitReached as limit:
            print(f"{target}: {limit}")


if __name__ == "__main__":
    if sys.argv[1:] == ["modal"]:
        modal()
    elif sys.argv[1:] == ["parity"]:
        parity()
    elif sys.argv[1:2] == ["suite"] and len(sys.argv) > 3:
        suite(Path(sys.argv[2]), dict(argument.split("=", 1) for argument in sys.argv[3:]))
    else:
        sys.exit(__doc__)
