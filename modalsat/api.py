"""The functions that a program calls: read formulas, and ask about them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from modalsat._native import Limits
from modalsat.errors import InputError
from modalsat.modal.formula import Formula, all_of
from modalsat.modal.logics import logics_from
from modalsat.modal.problem import Premise, Problem, mentioned_agents, with_global_premises
from modalsat.parser import plain
from modalsat.parser.driver import Context
from modalsat.parser.formats import read_problems
from modalsat.parser.source import DEFAULT_LIMITS, load, source_from_text
from modalsat.recar.decide import decide
from modalsat.recar.options import DEFAULT_STRATEGY, Options
from modalsat.recar.result import Result
from modalsat.records import replace

Formulas: TypeAlias = Formula | str | Iterable[Formula | str]
LogicChoice: TypeAlias = str | Mapping[str, str] | None


def parse(text: str, *, format: str | None = None) -> Formula:
    """The formula that the text spells. Several premises are joined with `&`.

    Raises ParseError for bad syntax, and InputError for a text that is more than a formula.
    """
    if format is None and isinstance(text, str) and (formula := plain.lone_formula(text)) is not None:
        return formula
    problem, *others = parse_problems(text, format=format)
    if others or problem.conclusion is not None or any(premise.is_global for premise in problem.premises):
        raise InputError("this text has a conclusion or a global premise, so read it with parse_problems()")
    premises = problem.premises
    return premises[0].formula if len(premises) == 1 else all_of(premise.formula for premise in premises)


def parse_problems(text: str, *, format: str | None = None) -> list[Problem]:
    """The problems in a text, with their premises, conclusions and logics. Only LWB has more than one."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}; read() takes a path")
    return read_problems(source_from_text("<formula>", text), format, Context(DEFAULT_LIMITS, Limits()))


def read(path: str | os.PathLike[str], *, format: str | None = None) -> list[Problem]:
    """The problems in a file, which may be compressed. Raises InputError if it cannot be used."""
    context = Context(DEFAULT_LIMITS, Limits())
    return read_problems(load(os.fspath(path), DEFAULT_LIMITS, context.limits), format, context)


def solve(
    formula: Formulas | Problem,
    logic: LogicChoice = None,
    *,
    global_premises: Formulas = (),
    timeout: float | None = None,
    memory: float | None = None,
    engine: str = "auto",
    backend: str = "builtin",
    model: bool = False,
    minimal: bool = False,
    strategy: str = DEFAULT_STRATEGY,
    proof: str | os.PathLike[str] | None = None,
    certify: bool = False,
    threads: int = 1,
) -> Result:
    """Whether the formula, or all of several, can be true in one world. A Problem asks its own question.

    `logic` is a name such as "S4", or a mapping from agents to names in which "*" is every other agent.
    It is K unless the problem names one. `timeout` is in seconds and `memory` in megabytes. The result's
    model is built when it is first read, which solves the problem again; `model=True` builds it at once.
    `proof` is a file for the proof, should the answer be UNSAT. `certify` checks the model or a proof.
    With several `threads`, different methods race.
    """
    problem = formula if isinstance(formula, Problem) else Problem(premises_from(formula))
    options = _options(
        engine, backend, timeout, memory, model, minimal, strategy, _path(proof), certify, threads
    )
    return decide(completed(problem, logic, global_premises), options)


def prove(
    conclusion: Formula | str,
    logic: LogicChoice = None,
    *,
    premises: Formulas = (),
    global_premises: Formulas = (),
    timeout: float | None = None,
    memory: float | None = None,
    engine: str = "auto",
    backend: str = "builtin",
    model: bool = False,
    minimal: bool = False,
    strategy: str = DEFAULT_STRATEGY,
    proof: str | os.PathLike[str] | None = None,
    certify: bool = False,
    threads: int = 1,
) -> Result:
    """Whether the conclusion is valid, or follows from the premises. The options are those of `solve`.

    The result is true if it does. If it does not, the result's model is a countermodel.
    """
    problem = Problem(premises_from(premises), formula_from(conclusion))
    options = _options(
        engine, backend, timeout, memory, model, minimal, strategy, _path(proof), certify, threads
    )
    return decide(completed(problem, logic, global_premises), options)


def verify_proof(
    path: str | os.PathLike[str],
    premises: Formulas | Problem = (),
    logic: LogicChoice = None,
    *,
    conclusion: Formula | str | None = None,
    global_premises: Formulas = (),
) -> None:
    """Returns if the proof shows that the premises are unsatisfiable, or that the conclusion follows from them.

    Otherwise it raises InputError, whose message gives the line and the reason.
    """
    from modalsat.proofs.storage import check_proof_file

    problem = premises if isinstance(premises, Problem) else Problem(premises_from(premises))
    if conclusion is not None:
        problem = replace(problem, conclusion=formula_from(conclusion))
    check_proof_file(os.fspath(path), completed(problem, logic, global_premises))


def _path(path: str | os.PathLike[str] | None) -> str | None:
    return None if path is None else os.fspath(path)


@lru_cache(maxsize=32, typed=True)
def _options(*values: Any) -> Options:
    """Most programs ask with the same options every time."""
    *leading, proof, certify, threads = values
    return replace(Options(*leading), proof=proof, certify=certify, threads=threads)


def formula_from(value: Formula | str) -> Formula:
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        return parse(value)
    raise TypeError(f"expected a Formula or its text, not {type(value).__name__}")


def formulas_from(values: Formulas) -> list[Formula]:
    if isinstance(values, Formula | str) or not isinstance(values, Iterable):
        return [formula_from(values)]
    return [formula_from(value) for value in values]


def premises_from(values: Formulas) -> tuple[Premise, ...]:
    if isinstance(values, (Formula, str)):
        return (Premise(formula_from(values), "1"),)
    return tuple(Premise(formula, str(position)) for position, formula in enumerate(formulas_from(values), 1))


def completed(problem: Problem, logic: LogicChoice, global_premises: Formulas) -> Problem:
    if global_premises != ():
        problem = with_global_premises(problem, formulas_from(global_premises))
    if logic is None:
        return problem
    logics = logics_from(logic)
    for agent in sorted(logics.by_agent.keys() - mentioned_agents(problem)) if logics.by_agent else ():
        import warnings

        warnings.warn(f"a logic is given for agent {agent!r}, which the problem lacks", stacklevel=3)
    return Problem(problem.premises, problem.conclusion, problem.name, logics.overriding(problem.logic))
