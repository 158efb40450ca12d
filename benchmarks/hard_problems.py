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


def modal_cnf(atoms: int, clauses: int, depth: int, logic: str, seed: int) -> Problem:
    """As the family `3cnf`, with any depth and number of clauses."""
    rng, variables = random.Random(seed), [atom(f"p{number}") for number in range(atoms)]

    def clause(depth: int) -> Formula:
        plain = rng.choice([1, 2]) if depth else 3
        parts = rng.sample(variables, plain) + [box(clause(depth - 1)) for _ in range(3 - plain)]
        return any_of(rng.choice([part, ~part]) for part in parts)

    return _problem(all_of(clause(depth) for _ in range(clauses)), logic)


def in_successor(clauses: cnf.Clauses) -> Problem:
    """The root has nothing to split on."""
    return _problem(diamond(_formula(clauses)))


def in_root(clauses: cnf.Clauses) -> Problem:
    return _problem(_formula(clauses))
