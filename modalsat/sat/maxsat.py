"""Partial MaxSAT through PySAT's RC2, under limits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import SolverNames

from modalsat._native import Limits
from modalsat.sat.oracle import pysat_name
from modalsat.sat.pysat_oracle import PROMPT, run_abandonably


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
    # RC2 needs a PySAT solver, and one that can be interrupted.
    solver = RC2(formula, solver=getattr(SolverNames, str(name) if name in PROMPT else "minisat22")[0])
    model: list[int] | None = run_abandonably(
        lambda: solver.compute(expect_interrupt=True), solver.interrupt, limits
    )
    return model
