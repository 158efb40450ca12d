"""Partial MaxSAT through PySAT's RC2, under limits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from modalsat._native import Limits
from modalsat.sat.oracle import pysat_name
from modalsat.sat.pysat_oracle import MINISAT_LIKE, SolverNames

_SECONDS_BETWEEN_CHECKS = 0.02


def maximize(
    clauses: Iterable[Sequence[int]], wishes: Iterable[int], backend: str, limits: Limits
) -> list[int] | None:
    """A model of the clauses with as many of the wished literals as possible, or None if there is none."""
    formula = WCNF()
    for clause in clauses:
        limits.check()
        formula.append(list(clause))
    for wish in wishes:
        formula.append([wish], weight=1)
    name = pysat_name(backend)
    # RC2 needs a PySAT solver, and only some of those can be interrupted.
    alias = getattr(SolverNames, name if name and name in MINISAT_LIKE else "glucose4")[0]
    with RC2(formula, solver=alias) as solver, ThreadPoolExecutor(1) as worker:
        search = worker.submit(solver.compute, expect_interrupt=True)
        try:
            while not wait([search], _SECONDS_BETWEEN_CHECKS).done:
                limits.check()
        finally:
            while not search.done():
                solver.interrupt()
                wait([search], _SECONDS_BETWEEN_CHECKS)
        model: list[int] | None = search.result()
        return model
