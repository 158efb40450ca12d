"""Writes a problem as another prover wants it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from modalsat._native import Limits
from modalsat.errors import InputError, UsageError
from modalsat.modal.formula import all_of, graph_of
from modalsat.modal.logics import Logics, logics_from
from modalsat.modal.notation import connectives, pieces
from modalsat.modal.problem import global_formulas, local_formulas, require_basic
from modalsat.parser.driver import Context
from modalsat.parser.formats import read_problems
from modalsat.parser.printers import TARGETS, bracketed_notation, print_problems
from modalsat.parser.renaming import safe_names
from modalsat.parser.source import DEFAULT_LIMITS, Source

# Narrow spellings of the plain notation, on one line: true, false, and whether the prover asks for validity.
_ONE_LINE = {"cegarbox": ("$true", "$false", False), "bddtab": ("True", "False", True)}
FORMATS = (*TARGETS, *_ONE_LINE)


def written_for(format_name: str, text: bytes, logic: str) -> Iterable[str]:
    """Where the format asks for validity, the formula is negated, so valid means "unsat".

    Raises InputError if the format cannot hold the problem.
    """
    (problem,) = read_problems(Source("the problem", text), None, Context(DEFAULT_LIMITS, Limits()))
    if format_name not in _ONE_LINE:
        return print_problems([replace(problem, logic=logics_from(logic))], format_name).pieces
    try:
        require_basic(replace(problem, logic=Logics()), f"the format {format_name}", "use another format")
    except UsageError as error:
        raise InputError(str(error)) from None
    if global_formulas(problem):
        raise InputError(f"the format {format_name} cannot hold global premises")
    true, false, asks_validity = _ONE_LINE[format_name]
    formula = all_of(local_formulas(problem))
    graph = graph_of([~formula if asks_validity else formula])
    atoms = safe_names(graph.atoms(), lambda _: False, "p")
    agents = safe_names(graph.agents(), lambda _: False, "")
    if len(agents) == 1:
        agents = dict.fromkeys(agents, "")
    notation = bracketed_notation(atoms, agents)._replace(
        true=true, false=false, connectives=connectives("&", "|", "=>", "<=>")
    )
    return chain("(", pieces(graph, graph.roots[0], notation), [")\n"])
