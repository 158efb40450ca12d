"""Reads InToHyLo and the Spartacus dialect, which ask for satisfiability."""

from __future__ import annotations

import re

from modalsat.modal.names import DEFAULT_AGENT, agent_name, checked_name
from modalsat.modal.problem import Problem
from modalsat.parser.driver import Context, Dialect, NameRefused, premise_from, run
from modalsat.parser.plain import HYBRID
from modalsat.parser.source import Source

NOMINAL = re.compile(r"[nN][0-9]+")


def _atom_from(spelling: str) -> str:
    if NOMINAL.fullmatch(spelling):
        raise NameRefused(
            spelling, f"the nominal {spelling!r} is not supported: modalsat has no hybrid logic"
        )
    return checked_name(spelling, "atom")


def _agent_from(operator: str) -> str:
    index = operator[1:-1].strip() if operator[0] in "[<" else ""
    return agent_name(index or DEFAULT_AGENT)


DIALECT = Dialect("intohylo", _atom_from, _agent_from, [("[@:=]", HYBRID)])


def read(source: Source, context: Context) -> list[Problem]:
    records = run(DIALECT, source, context)
    premises = (premise_from(source, record, str(position)) for position, record in enumerate(records, 1))
    return [Problem(tuple(premises), None, source.name)]
