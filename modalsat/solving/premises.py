"""Turns what a program passes as formulas, premises or a problem into those."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from numbers import Number
from typing import Any, TypeAlias

from modalsat.errors import InputError, ParseError, UsageError, warn_caller
from modalsat.modal.formula import Formula, formula_from
from modalsat.modal.logics import UNNAMED, Logics, logics_from
from modalsat.modal.problem import (
    Premise,
    Problem,
    is_declaration,
    is_described,
    said_of_root,
    with_global_premises,
)
from modalsat.parser.plain import lone_formula
from modalsat.parser.plain_warnings import warning_about_conjoining
from modalsat.reading import conjunction_of, in_terms_of, is_one_formula, parse_problems, premises_in

Formulas: TypeAlias = Formula | str | Iterable[Formula | str] | Mapping[str, Formula | str]
_Part: TypeAlias = Formula | str | Premise | Problem | Sequence[Problem]
Premises: TypeAlias = _Part | Iterable[_Part] | Mapping[str, _Part]
Question: TypeAlias = Premises


def _entries(values: object) -> list[tuple[str | None, Any]]:
    """Each of one or several values, with the name that a mapping gives it."""
    if isinstance(values, (Formula, str, bytes)) or not isinstance(values, Iterable):
        return [(None, values)]
    if isinstance(values, Mapping):
        if not all(
            isinstance(key, Formula) or isinstance(value, Number | None) for key, value in values.items()
        ):
            return [(str(name), value) for name, value in values.items()]
        if any(isinstance(value, Number) and not value for value in values.values()):
            warn_caller("only the keys of this mapping are read, and each as true; for a false p, write ~p")
    return [(None, value) for value in values]


def values_from(values: object) -> list[Any]:
    return [value for _, value in _entries(values)]


def formulas_from(values: Premises, logics: Logics) -> list[Formula]:
    """What each says of the root."""
    entries = _entries(values)
    if all(isinstance(value, Formula) for _, value in entries):
        return [value for _, value in entries]
    return [said_of_root(premise, logics) for group in _groups(entries, 1) for premise in group]


def premises_from(values: Premises, first: int = 1, *, splits_texts: bool = False) -> tuple[Premise, ...]:
    """One that has no name is named by its position, counted from `first`.

    A text of several local premises is one conjunction unless it is split, and stored proofs cite it as that.
    """
    return tuple(chain.from_iterable(_groups(_entries(values), first, splits_texts)))


def premises_of_each(values: Premises) -> Iterator[Sequence[Premise]]:
    """A text may hold several."""
    return _groups(_entries(values), 1)


def _groups(
    entries: list[tuple[str | None, Any]], first: int, splits_texts: bool = False
) -> Iterator[Sequence[Premise]]:
    for position, (name, value) in enumerate(entries, first):
        try:
            found = _premises_of(value, name or str(position), splits_texts and not name)
        except ParseError as error:
            if name or len(entries) > 1:
                error.source = f"<formula {name or position - first + 1}>"
            raise
        yield [replace(found[0], name=name)] if name and len(found) == 1 else found


def _premises_of(value: Any, name: str, is_split: bool) -> Sequence[Premise]:
    """The name is for a premise that lacks its own."""
    if is_problem(value):
        return _only_premises(_ready(value))
    if isinstance(value, Premise):
        is_text = not isinstance(value.formula, Formula)
        return [replace(value, formula=formula_from(value.formula)) if is_text else value]
    if not isinstance(value, str):
        return [Premise(formula_from(value), name)]
    if (formula := lone_formula(value)) is not None:
        return [Premise(formula, name)]
    written = premises_in(value)
    if len(written) == 1:
        has_label = written[0].name != "1" or re.match(r'[\s("]*1\b', value)
        return [Premise(written[0].formula, written[0].name if has_label else name, written[0].is_global)]
    if is_split or any(premise.is_global for premise in written):
        return [
            replace(each, name=f"{name}.{each.name}") if each.name.isdigit() else each for each in written
        ]
    return [Premise(conjunction_of(written), name)]


def _only_premises(problem: Problem) -> tuple[Premise, ...]:
    from modalsat.modal.merging import setting_of

    if problem.conclusion is not None or replace(
        setting_of(problem), logic=UNNAMED, definitions=()
    ) != Problem(()):
        raise InputError("only premises can stand here, and this problem has more, such as a conclusion")
    if problem.logic != UNNAMED:
        warn_caller(f"only this problem's premises are taken here, and not its logic {problem.logic}")
    return problem.premises


def is_problem(value: object) -> bool:
    """What `read` gives counts as one."""
    if isinstance(value, (list, tuple)):
        return bool(value) and all(isinstance(each, Problem) for each in value)
    return isinstance(value, Problem)


def problem_from(value: Any, *, splits_texts: bool = False, is_claim: bool = False) -> Problem:
    if isinstance(value, Formula):
        return Problem((Premise(value, "1"),))
    if isinstance(value, Problem):
        return _ready(value)
    if isinstance(value, str):
        if (formula := lone_formula(value)) is not None:
            return Problem((Premise(formula, "1"),))
        problem = _only_problem(parse_problems(value))
        if is_claim and (warning := warning_about_conjoining(problem)):
            warn_caller(warning)
        claims = [premise for premise in problem.premises if not is_declaration(premise)]
        if len(claims) > 1 and is_one_formula(problem):
            declarations = filter(is_declaration, problem.premises)
            return replace(problem, premises=(Premise(conjunction_of(claims), "1"), *declarations))
        return problem
    return problem_of_parts(value, splits_texts=splits_texts)


def problem_of_parts(values: Any, first: int = 1, *, splits_texts: bool = False) -> Problem:
    """Of premises, and of any problems among them. The other arguments are as in `premises_from`."""
    entries = [(name, _as_problem_if_it_defines(value)) for name, value in _entries(values)]
    if not any(is_problem(value) for _, value in entries):
        return Problem(tuple(chain.from_iterable(_groups(entries, first, splits_texts))))
    parts: list[Problem] = []
    problems = [value for _, value in entries if is_problem(value)]
    for position, (name, value) in enumerate(entries, first):
        if is_problem(value):
            parts.append(replace(_ready(value), name=name) if name else _ready(value))
        else:
            with in_terms_of(*problems):
                parts.append(Problem(tuple(next(_groups([(name, value)], position, splits_texts)))))
    if sum(part.conclusion is not None for part in parts) > 1:
        _only_problem(parts)
    if len(parts) == 1:
        return parts[0]
    from modalsat.modal.merging import merged

    return merged(parts)


def _as_problem_if_it_defines(value: Any) -> Any:
    """So that the texts beside it, and later ones, may use its definitions."""
    if isinstance(value, str) and re.search(r"\b(?:let|var|action|agent)[ \t]+\w+\b *[^ &|:]", value):
        problem = _only_problem(parse_problems(value))
        return problem if problem.definitions or is_described(problem) else value
    return value


def _ready(value: Problem | Sequence[Problem]) -> Problem:
    """A program may have built it from texts."""
    problem = value if isinstance(value, Problem) else _only_problem(value)
    return replace(
        problem,
        premises=tuple(problem.premises) if _are_ready(problem.premises) else premises_from(problem.premises),
        conclusion=None if problem.conclusion is None else formula_from(problem.conclusion),
        logic=problem.logic if isinstance(problem.logic, Logics) else logics_from(problem.logic),
    )


def _are_ready(premises: object) -> bool:
    return isinstance(premises, (tuple, list)) and all(
        type(each) is Premise and type(each.formula) is Formula for each in premises
    )


def _only_problem(problems: Sequence[Problem]) -> Problem:
    if len(problems) > 1:
        raise UsageError(
            f"these are {len(problems)} problems; ask one at a time: for problem in read(path): ..."
        )
    return problems[0]


def separated(premises: Question, global_premises: Premises = ()) -> Problem:
    """Each premise in a text can be blamed by itself, as at the command line."""
    if isinstance(premises, str):
        premises = parse_problems(premises)
    problem = problem_from(premises, splits_texts=True)
    with in_terms_of(problem):
        added = premises_from(global_premises, len(problem.premises) + 1, splits_texts=True)
    return with_global_premises(problem, added)


def separate_formulas(values: Formulas, argument: str) -> list[Formula]:
    """A text such as "p, q" is two formulas, as with --over, and not their conjunction."""
    formulas = []
    for each in values_from(values):
        if isinstance(each, str):
            (problem,) = parse_problems(each, format="plain")
            if not is_one_formula(problem):
                raise InputError(f"`{argument}` takes formulas, without |= or 'global'")
            formulas += [premise.formula for premise in problem.premises]
        else:
            formulas += formulas_from([each], UNNAMED)
    return formulas
