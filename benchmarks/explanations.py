"""How the time for one conflict and one repair grows with the premises, for several shapes of rule set."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from time import perf_counter

import modalsat
from modalsat.bench.families import generate

SIZES = (4000, 100_000)


def _chain(size: int, first: str, link: str, last: str) -> list[str]:
    return [first, *(link.format(at, at + 1) for at in range(size - 2)), last.format(size - 2)]


def _terminology(size: int, scope: str, fault: str) -> list[str]:
    """The fault denies that the last concept lies under the first, which a path of the tree shows."""
    concepts = size * 4 // 9
    rules = [
        f"{scope * premise.is_global}{premise.formula}"
        for premise in generate("terminology", concepts, 0).premises
    ]
    return [*rules, *fault.format(concepts - 1).split("; ")]


SHAPES = {
    "chain": lambda size: _chain(size, "p0", "p{} -> p{}", "~p{}"),
    "boxed chain": lambda size: _chain(size, "[]p0", "[](p{} -> p{})", "<>~p{}"),
    "global chain": lambda size: _chain(size, "<>p0", "global p{} -> p{}", "[]~p{}"),
    "global chain of diamonds": lambda size: _chain(size, "p0", "global p{} -> <>p{}", "global ~p{}"),
    "global chain in two worlds": lambda size: _chain(size, "~p0 & <>p0", "global p{} -> p{}", "[]~p{}"),
    "local terminology": lambda size: _terminology(size, "", "c{}; ~c0"),
    "global terminology": lambda size: _terminology(size, "global ", "<role1>c{}; [role1]~c0"),
    "global terminology, wrong in itself": lambda size: _terminology(
        size, "global ", "global <role1>c{}; global [role1]~c0"
    ),
    "global terminology, ten faults": lambda size: _terminology(
        size, "global ", "; ".join(f"global <r{at}>c{size // 3 + at}; global [r{at}]~c0" for at in range(10))
    ),
}


def _in_python(problem: modalsat.Problem, key: str, limit: float) -> str:
    started = perf_counter()
    try:
        found = next(getattr(modalsat, key)(problem, timeout=limit))
    except modalsat.LimitReached as reached:
        return str(reached)
    return f"{len(found)} premises in {perf_counter() - started:.2f} s"


def _by_the_command(path: Path, key: str, limit: float) -> str:
    command = [sys.executable, "-m", "modalsat", "explain", str(path), "--json", f"--timeout={limit}"]
    started = perf_counter()
    done = subprocess.run(command + ["--repairs"] * (key == "repairs"), capture_output=True, text=True)
    if done.returncode or done.stderr:
        return done.stderr.strip()
    return f"{len(json.loads(done.stdout)[key][0])} premises in {perf_counter() - started:.2f} s"


def report(
    limit: float, sizes: Iterable[int] = SIZES, shapes: Iterable[str] = SHAPES, whole_command: bool = False
) -> None:
    """The whole command also starts, reads the file, and after a repair builds and checks a model of the rest."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rules.txt")
        for shape in shapes:
            for size in sizes:
                lines = SHAPES[shape](size)
                path.write_text("\n".join(lines), encoding="utf-8")
                problem = None if whole_command else modalsat.read(path)[0]
                for key in ("conflicts", "repairs"):
                    figure = _in_python(problem, key, limit) if problem else _by_the_command(path, key, limit)
                    print(f"{shape}, {len(lines)} premises, one of the {key}: {figure}", flush=True)
