"""Unsatisfiable problems that take seconds on one core. The published suites have next to none."""

from __future__ import annotations

import random
from collections.abc import Callable

import cnf

from modalsat import Formula, Premise, Problem, all_of, any_of, atom, box, diamond
from modalsat.bench.families import generate
from modalsat.modal.logics import logics_from


def _problem(formula: Formula, logic: str = "K") -> Problem:
    return Problem((Premise(formula, "1"),), logic=logics_from(logic))


def _formula(clauses: cnf.Clauses) -> Formula:
    return all_of(any_of(atom(f"x{v}") if v > 0 else ~atom(f"x{-v}") for v in clause) for clause in clauses)


def modal_cnf(atoms: int, clauses: int, logic: str, seed: int) -> Problem:
    """As the family `3cnf`, but of depth 1, and with any number of clauses."""
    rng, variables = random.Random(seed), [atom(f"p{number}") for number in range(atoms)]

    def clause(depth: int) -> Formula:
        plain = rng.choice([1, 2]) if depth else 3
        parts = rng.sample(variables, plain) + [box(clause(depth - 1)) for _ in range(3 - plain)]
        return any_of(rng.choice([part, ~part]) for part in parts)

    return _problem(all_of(clause(1) for _ in range(clauses)), logic)


def in_successor(clauses: cnf.Clauses) -> Problem:
    """The root has nothing to split on."""
    return _problem(diamond(_formula(clauses)))


def in_root(clauses: cnf.Clauses) -> Problem:
    return _problem(_formula(clauses))


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "modal 3CNF in K": lambda: modal_cnf(17, 1200, "K", 2),
    "modal 3CNF in KT": lambda: modal_cnf(24, 980, "KT", 0),
    "3-SAT in the root": lambda: in_root(cnf.random_clauses(3, 315, 4.4, 0)),
    "colouring in the root": lambda: in_root(cnf.colouring(100, 14, 5, 2)),
    "3-SAT in a successor": lambda: in_successor(cnf.random_clauses(3, 300, 4.4, 3)),
    "qbf 32, seed 0": lambda: generate("qbf", 32, 0),
    "qbf 32, seed 1": lambda: generate("qbf", 32, 1),
    "counter-unsat 17": lambda: generate("counter-unsat", 17, 0),
}
