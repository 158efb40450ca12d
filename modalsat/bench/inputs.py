"""Writes a problem as another prover wants it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from modalsat._native import Limits
from modalsat.errors import InputError
from modalsat.modal.formula import all_of, graph_of
from modalsat.modal.graph import Operator
from modalsat.modal.logics import IPC, logics_from
from modalsat.modal.modalities import TITLES, Reach, modality_of
from modalsat.modal.notation import connectives, pieces
from modalsat.modal.problem import global_formulas, local_formulas
from modalsat.parser.driver import Context
from modalsat.parser.formats import read_problems
from modalsat.parser.printers import TARGETS, bracketed_notation, print_problems
from modalsat.parser.renaming import safe_names
from modalsat.parser.source import DEFAULT_LIMITS, Source


class _OneLine(NamedTuple):
    """A narrow spelling of the plain notation."""

    true: str
    false: str
    asks_validity: bool = False
    has_converses: bool = False


_ONE_LINE = {
    "cegarbox": _OneLine("$true", "$false"),
    "cegarbox-tense": _OneLine("$true", "$false", has_converses=True),
    "bddtab": _OneLine("True", "False", asks_validity=True),
}
FORMATS = (*TARGETS, *_ONE_LINE)


def written_for(format_name: str, text: bytes, logic: str) -> Iterable[str]:
    """Where the format asks for validity, the formula is negated, so valid means "unsat".

    Raises InputError if the format cannot hold the problem.
    """
    (problem,) = read_problems(Source("the problem", text), None, Context(DEFAULT_LIMITS, Limits()))
    if format_name not in _ONE_LINE:
        return print_problems([replace(problem, logic=logics_from(logic))], format_name).pieces
    if global_formulas(problem):
        raise InputError(f"the format {format_name} cannot hold global premises")
    true, false, asks_validity, has_converses = _ONE_LINE[format_name]
    formula = all_of(local_formulas(problem))
    graph = graph_of([~formula if asks_validity else formula])
    reaches = {modality_of(name).reach for name in graph.modalities()} - {Reach.SUCCESSORS}
    lacking = [
        TITLES[reach]
        for reach in Reach
        if reach in reaches and not (has_converses and reach is Reach.CONVERSE)
    ]
    lacking += ["an announcement"] * (Operator.ANNOUNCEMENT in graph.operators)
    if lacking or logics_from(logic).default == IPC:
        raise InputError(f"the format {format_name} cannot hold {next(iter(lacking), 'a problem in IPC')}")
    atoms = safe_names(graph.atoms(), lambda _: False, "p")
    agents = safe_names(graph.agents(), lambda _: False, "")
    if len(agents) == 1 and not has_converses:
        agents = dict.fromkeys(agents, "")
    notation = bracketed_notation(atoms, agents)._replace(
        compound=lambda converse, is_box: ("[-{}]" if is_box else "<-{}>").format(agents[converse.agents[0]]),
        true=true,
        false=false,
        connectives=connectives("&", "|", "=>", "<=>"),
    )
    return chain("(", pieces(graph, graph.roots[0], notation), [")\n"])
