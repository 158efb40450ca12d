"""The functions that a program calls: read formulas, and ask about them."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeAlias, cast

from modalsat._native import Limits
from modalsat.errors import InputError, ParseError, UsageError, warn_caller
from modalsat.modal.formula import Formula, all_of, formula_from, read_text_with
from modalsat.modal.logics import UNNAMED
from modalsat.modal.problem import Premise, Problem, asking_validity
from modalsat.parser.driver import Context
from modalsat.parser.escapes import doubt_about_escapes
from modalsat.parser.formats import read_problems
from modalsat.parser.plain import lone_formula
from modalsat.parser.source import DEFAULT_LIMITS, Doubt, Source, load, source_from_text
from modalsat.solving.arguments import Formulas, Links, LogicChoice, completed, premises_from
from modalsat.solving.decide import decide
from modalsat.solving.options import DEFAULT_STRATEGY, Options
from modalsat.solving.result import Result, Status

Question: TypeAlias = Formulas | Problem | Sequence[Problem]

# Most programs ask with the same options every time.
_options = lru_cache(maxsize=32, typed=True)(Options)


def parse(text: str, *, format: str | None = None, notation: str | None = None) -> Formula:
    """The formula that the text spells. Several premises are joined with `&`.

    `notation` is "LM", "OPF", "KB" or "Polish", for letters as operators. Raises ParseError for bad syntax, and
    InputError for a text that is more than a formula. What is legal but suspicious gives an InputWarning.
    """
    if format is notation is None and isinstance(text, str) and (formula := lone_formula(text)) is not None:
        return formula
    problem, *others = parse_problems(text, format=format, notation=notation)
    if others or not _is_one_formula(problem):
        raise InputError("this text has a conclusion or a global premise, so read it with parse_problems()")
    if problem.logic != UNNAMED:
        warn_caller(
            f"a formula cannot keep the logic {problem.logic} that this text names; parse_problems() does"
        )
    return _conjunction(problem)


def parse_problems(text: str, *, format: str | None = None, notation: str | None = None) -> list[Problem]:
    """The problems in a text, with their premises, conclusions and logics. Only LWB has more than one."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}; read() takes a path")
    return _problems_in(source_from_text("<formula>", text), format, notation, doubt_about_escapes(text))


def read(
    path: str | os.PathLike[str], *, format: str | None = None, notation: str | None = None
) -> list[Problem]:
    """The problems in a file, which may be compressed. Raises InputError if it cannot be used."""
    return _problems_in(load(os.fspath(path), DEFAULT_LIMITS, Limits()), format, notation)


def _problems_in(
    source: Source, format_name: str | None, notation: str | None, escape: Doubt | None = None
) -> list[Problem]:
    try:
        problems = read_problems(source, format_name, Context(DEFAULT_LIMITS, Limits(), notation=notation))
    except ParseError as error:
        if escape:
            raise source.error(*escape, error.expected) from error
        raise
    if escape:
        first = problems[0]
        problems[0] = replace(first, warnings=source.with_warnings(first, [escape]).warnings + first.warnings)
    for problem in problems:
        for message in problem.warnings:
            warn_caller(
                re.sub(r"--notation (\w+)$", r'\g<0>, which in Python is parse(..., notation="\1")', message)
            )
    return problems


def _is_one_formula(problem: Problem) -> bool:
    return problem.conclusion is None and not any(premise.is_global for premise in problem.premises)


def _conjunction(problem: Problem) -> Formula:
    premises = problem.premises
    return premises[0].formula if len(premises) == 1 else all_of(premise.formula for premise in premises)


def _problem_from(value: Question) -> Problem:
    if isinstance(value, str):
        if (formula := lone_formula(value)) is not None:
            return Problem((Premise(formula, "1"),))
        problem = _only_problem(parse_problems(value))
        is_divided = len(problem.premises) > 1 and _is_one_formula(problem)
        return replace(problem, premises=premises_from(_conjunction(problem))) if is_divided else problem
    if isinstance(value, list | tuple) and value and isinstance(value[0], Problem):
        return _only_problem(value)
    return value if isinstance(value, Problem) else Problem(premises_from(cast(Formulas, value)))


def _only_problem(problems: Sequence[Any]) -> Problem:
    if len(problems) > 1:
        raise UsageError(
            f"these are {len(problems)} problems; ask one at a time: for problem in read(path): ..."
        )
    return cast(Problem, problems[0])


def solve(
    formula: Question,
    logic: LogicChoice = None,
    *,
    global_premises: Formulas = (),
    subrelations: Links = (),
    timeout: float | None = None,
    memory: float | None = None,
    engine: str = "auto",
    backend: str = "builtin",
    model: bool = False,
    minimal: bool = False,
    strategy: str = DEFAULT_STRATEGY,
    proof: str | os.PathLike[str] | None = None,
    certify: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    threads: int = 1,
    share: bool = False,
    client: Any = None,
) -> Result:
    """Whether the formula, or all of several, can be true in one world. A Problem asks its own question,
    and so does a text with `|=`. What `read` gives will do, if that is one problem.

    `logic` is a name such as "S4", or a mapping from agents to names in which "*" is every other agent.
    It is K unless the problem names one. A pair `("b", "k")` in `subrelations` puts b's relation within k's.
    `timeout` is in seconds and `memory` in megabytes. The result's
    model is built when it is first read, which solves the problem again; `model=True` builds it at once.
    `proof` is a file for the proof, should the answer be UNSAT. `certify` checks the model or a proof, and
    `certificate` is a file for that evidence, whichever the answer.
    With several `threads`, different methods race, or with `share` they divide the work and exchange lemmas.
    With a Dask `client`, its workers join in on a hard problem.

    >>> result = solve("<>p & []q")
    >>> print(result)
    SATISFIABLE
    >>> result.model.satisfies("<>(p & q)")
    True
    >>> solve(["[]p", "~p"], "KT").status == "unsat"
    True
    """
    problem = _problem_from(formula)
    options = _options(
        engine,
        backend,
        timeout,
        memory,
        model,
        minimal,
        strategy,
        _path(proof),
        certify,
        threads,
        _path(certificate),
        share,
    )
    return decide(completed(problem, logic, global_premises, subrelations), _on(client, options))


def prove(
    conclusion: Formula | str,
    logic: LogicChoice = None,
    *,
    premises: Formulas = (),
    global_premises: Formulas = (),
    subrelations: Links = (),
    timeout: float | None = None,
    memory: float | None = None,
    engine: str = "auto",
    backend: str = "builtin",
    model: bool = False,
    minimal: bool = False,
    strategy: str = DEFAULT_STRATEGY,
    proof: str | os.PathLike[str] | None = None,
    certify: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    threads: int = 1,
    share: bool = False,
    client: Any = None,
) -> Result:
    """Whether the conclusion is valid, or follows from the premises. The options are those of `solve`.

    The result is true if it does. If it does not, the result's model is a countermodel.

    >>> bool(prove("[]p -> p", "KT"))
    True
    >>> bool(prove("[]q", premises=["[](p -> q)", "[]p"]))
    True
    >>> prove("[]p -> p").model.satisfies("[]p & ~p")
    True
    """
    problem = _problem_from(conclusion)
    if isinstance(logic, Formula):
        raise TypeError("the second argument is the logic; write prove(conclusion, premises=[...])")
    if not isinstance(conclusion, Formula | str) and problem.conclusion is None:
        raise TypeError(
            f"expected a Formula or its text, not {type(conclusion).__name__}; "
            "write prove(conclusion, premises=[...]), or give a problem to solve()"
        )
    if problem.conclusion is None and all(premise.is_global for premise in problem.premises):
        raise InputError("prove() needs a formula that is not a global premise")
    problem = asking_validity(problem)
    if premises != ():
        problem = replace(problem, premises=problem.premises + premises_from(premises))
    options = _options(
        engine,
        backend,
        timeout,
        memory,
        model,
        minimal,
        strategy,
        _path(proof),
        certify,
        threads,
        _path(certificate),
        share,
    )
    return decide(completed(problem, logic, global_premises, subrelations), _on(client, options))


def verify_proof(
    path: str | os.PathLike[str],
    premises: Question = (),
    logic: LogicChoice = None,
    *,
    conclusion: Formula | str | None = None,
    global_premises: Formulas = (),
    subrelations: Links = (),
    timeout: float | None = None,
    memory: float | None = None,
) -> None:
    """Returns if the proof shows that the premises are unsatisfiable, or that the conclusion follows from them.

    Otherwise it raises ProofRejected, which gives the line and the reason, or LimitReached.
    """
    from modalsat.proofs.storage import check_proof_file

    problem = completed(_with_conclusion(premises, conclusion), logic, global_premises, subrelations)
    check_proof_file(os.fspath(path), problem, Limits(timeout, memory))


def verify_certificate(
    path: str | os.PathLike[str],
    premises: Question = (),
    logic: LogicChoice = None,
    *,
    conclusion: Formula | str | None = None,
    global_premises: Formulas = (),
    subrelations: Links = (),
    timeout: float | None = None,
    memory: float | None = None,
) -> Status:
    """As `verify_proof`, for a proof, a model or a compact model. Returns the status that it establishes."""
    from modalsat.proofs.storage import check_certificate_file

    problem = completed(_with_conclusion(premises, conclusion), logic, global_premises, subrelations)
    is_satisfiable = check_certificate_file(os.fspath(path), problem, Limits(timeout, memory))
    return Status.SAT if is_satisfiable else Status.UNSAT


def _with_conclusion(premises: Question, conclusion: Formula | str | None) -> Problem:
    problem = _problem_from(premises)
    return problem if conclusion is None else replace(problem, conclusion=formula_from(conclusion))


def _on(client: Any, options: Options) -> Options:
    if client is None:
        return options
    from modalsat.parallel.cluster import Cluster

    return replace(options, cluster=Cluster.of(client, options.memory))


def _path(path: str | os.PathLike[str] | None) -> str | None:
    return None if path is None else os.fspath(path)


read_text_with(parse)
