"""Reads the plain notation, in its ASCII, Unicode and LaTeX spellings."""

from __future__ import annotations

import json
import re
import unicodedata
from functools import lru_cache

from modalsat import _native
from modalsat.modal.formula import Formula
from modalsat.modal.names import DEFAULT_AGENT, agent_name, checked_name
from modalsat.modal.problem import Premise, Problem
from modalsat.parser.driver import Context, Dialect, NameRefused, premise_from, run
from modalsat.parser.source import Source

FIRST_ORDER = "quantifiers such as {!r} are not supported: modalsat decides propositional modal logic"
HYBRID = "the hybrid operator {!r} is not supported: modalsat has no nominals"

_LONGEST_QUICK_TEXT = 10_000
_LATEX_MARKUP = re.compile(r"\\math(?:it|rm|sf)|[{}\\]")


def name_from(spelling: str) -> str:
    if spelling.isascii() and spelling.isalnum():
        return spelling
    if not spelling.startswith('"'):
        return checked_name(_LATEX_MARKUP.sub("", spelling), "atom")
    try:
        return checked_name(json.loads(spelling, strict=False), "atom")
    except ValueError:
        raise NameRefused(spelling, "this quoted name has a bad escape; they are as in JSON") from None


@lru_cache(maxsize=256)
def _agent_from(operator: str) -> str:
    if operator[0] in "[<⟨":
        index = operator[1:-1].strip(" ")
    elif "_" in operator:
        index = operator.partition("_")[2]
    else:
        index = unicodedata.normalize("NFKC", operator[1:]) if "₀" <= operator[-1] <= "₉" else ""
    return agent_name(name_from(index)) if index else DEFAULT_AGENT


DIALECT = Dialect(
    "plain", name_from, _agent_from, [(r"[∀∃]|\\(forall|exists)", FIRST_ORDER), ("[@↓]", HYBRID)]
)


def lone_formula(text: str) -> Formula | None:
    """A quick way for a short text that is just one formula. None sends the caller the long way."""
    if len(text) > _LONGEST_QUICK_TEXT or "\r" in text or "begin" in text.lower():
        return None
    try:
        records = _native.parse(
            "plain", text.encode(), 0, _LONGEST_QUICK_TEXT, name_from, _agent_from, _native.Limits()
        )
    except (_native.SyntaxFault, NameRefused, UnicodeEncodeError):
        return None
    node = records[0][2][-1][2] if len(records) == 1 and records[0][0] == "local_premise" else None
    return None if node is None else Formula(node)


def read(source: Source, context: Context) -> list[Problem]:
    premises: list[Premise] = []
    conclusion = None
    for record in run(DIALECT, source, context):
        if record.alias == "conclusion":
            conclusion = record.children[-1].formula
            continue
        name = str(len(premises) + 1)
        if len(record.children) > 1:
            label = record.children[0]
            try:
                name = name_from(source.text(label.start, label.end))
            except NameRefused as refusal:
                raise source.error(label.start, refusal.args[1]) from None
        premises.append(premise_from(source, record, name, record.alias == "global_premise"))
    return [Problem(tuple(premises), conclusion, source.name)]
