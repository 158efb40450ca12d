"""Turns what a program passes to `solve`, `prove` or `Solver` into formulas, premises and logics."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from modalsat.errors import warn_caller
from modalsat.modal.formula import Formula, formula_from
from modalsat.modal.logics import Logics, doubts_about_logics, logics_from
from modalsat.modal.problem import Premise, Problem, mentioned_agents, with_global_premises

Formulas: TypeAlias = Formula | str | Iterable[Formula | str]
LogicChoice: TypeAlias = str | Mapping[str, str] | None


def formulas_from(values: Formulas) -> list[Formula]:
    if isinstance(values, Formula | str) or not isinstance(values, Iterable):
        return [formula_from(values)]
    return [formula_from(value) for value in values]


def premises_from(values: Formulas) -> tuple[Premise, ...]:
    if isinstance(values, (Formula, str)):
        return (Premise(formula_from(values), "1"),)
    return tuple(Premise(formula, str(position)) for position, formula in enumerate(formulas_from(values), 1))


def chosen_logics(logic: LogicChoice) -> Logics:
    logics = logics_from(logic)
    for doubt in doubts_about_logics(logic) if logic else ():
        warn_caller(doubt)
    return logics


def completed(problem: Problem, logic: LogicChoice, global_premises: Formulas) -> Problem:
    if global_premises != ():
        problem = with_global_premises(problem, formulas_from(global_premises))
    if logic is None:
        return problem
    logics = chosen_logics(logic)
    for agent in sorted(logics.by_agent.keys() - mentioned_agents(problem)) if logics.by_agent else ():
        warn_caller(f"a logic is given for agent {agent!r}, which the problem lacks")
    return Problem(problem.premises, problem.conclusion, problem.name, logics.overriding(problem.logic))
