"""Runs a grammar on the native driver, and words its errors."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from modalsat import _native
from modalsat.errors import ParseError
from modalsat.modal.formula import Formula
from modalsat.modal.problem import Premise
from modalsat.parser.source import InputLimits, Source

_LONGEST_TEXT_KEPT = 2000
_CONNECTIVES = {"_AND", "_OR", "_IMPLIES", "_IFF"}
_DESCRIPTIONS = {
    "_OPEN": "'('",
    "_CLOSE": "')'",
    "COLON": "':'",
    "COMMA": "','",
    "DOT": "'.'",
    "RSQB": "']'",
    "SEMICOLON": "';'",
    "_ENTAILS": "'|='",
    **{keyword: f"'{keyword.lower()}'" for keyword in ("BEGIN", "END", "END_OF_LIST", "FORMULAS")},
    **{keyword: f"'{keyword.lower()}'" for keyword in ("SET", "SOS", "USABLE")},
    "NAME": "a name",
    "WORD": "a name",
    "QUOTED": "a name",
    "NUMBER": "a number",
    "_LINE_END": "the end of the line",
    "$END": "the end of the input",
}


class Child(NamedTuple):
    start: int
    end: int
    node: _native.Node | None

    @property
    def formula(self) -> Formula:
        assert self.node is not None
        return Formula(self.node)


class Record(NamedTuple):
    """One use of a grammar rule with an alias that builds no formula."""

    alias: str
    start: int
    children: list[Child]


class NameRefused(Exception):
    """Raised by a dialect for a spelling that it cannot accept. args: the spelling and the reason."""


class Dialect(NamedTuple):
    grammar: str
    atom_name: Callable[[str], str]
    agent_name: Callable[[str], str]  # from the whole operator, such as "[r1]"
    # Patterns for the text at a fault that show a feature to refuse by name, and the refusals.
    refusals: Sequence[tuple[str, str]] = ()


class Context(NamedTuple):
    input_limits: InputLimits
    limits: _native.Limits
    # Gets each file that another one includes.
    on_include: Callable[[str], None] = lambda _: None


def run(dialect: Dialect, source: Source, context: Context, start: int = 0) -> list[Record]:
    nesting = context.input_limits.nesting
    try:
        records = _native.parse(
            dialect.grammar,
            source.data,
            start,
            nesting,
            dialect.atom_name,
            dialect.agent_name,
            context.limits,
        )
    except _native.SyntaxFault as fault:
        *details, too_deep = fault.args
        if too_deep:
            message = f"the input nests deeper than the limit of {nesting}; --max-nesting raises it"
            raise source.error(details[0], message) from None
        raise _syntax_error(dialect, source, *details) from None
    except NameRefused as refusal:
        spelling, reason = refusal.args
        place = re.compile(rb"(?<!\w)%s(?!\w)" % re.escape(spelling.encode())).search(source.data, start)
        raise source.error(place.start() if place else start, reason) from None
    return [
        Record(alias, offset, [Child(*child) for child in children]) for alias, offset, children in records
    ]


def premise_from(source: Source, record: Record, name: str, is_global: bool = False) -> Premise:
    """The record's last child is the formula."""
    child = record.children[-1]
    text = source.text(child.start, child.end) if child.end - child.start <= _LONGEST_TEXT_KEPT else None
    return Premise(child.formula, name, is_global, source.line_of(record.start), text)


def describe_expected(terminals: Iterable[str]) -> list[str]:
    names = set(terminals)
    described = []
    if "_NOT" in names:
        described.append("a formula")
        names -= {"_OPEN", "NAME", "WORD", "QUOTED", "NUMBER", "SEMICOLON", "_ENTAILS"}
    if names & _CONNECTIVES:
        described.append("a connective")
    return list(dict.fromkeys(described + [text for name, text in _DESCRIPTIONS.items() if name in names]))


def _syntax_error(
    dialect: Dialect,
    source: Source,
    start: int,
    end: int,
    previous_end: int,
    terminals: list[str],
    open_bracket: int | None,
) -> ParseError:
    expected = describe_expected(terminals)
    rest = source.text(start, start + 200)
    for pattern, refusal in dialect.refusals:
        if match := re.match(pattern, rest):
            return source.error(start, refusal.format(match[0].strip()), expected)
    wanted = " or ".join(filter(None, [", ".join(expected[:-1]), expected[-1]]))
    token = source.text(start, min(end, start + 40)) or rest[:1]
    found = f"found {token!r}" if token else "found the end of the input"
    ends_statement = token.lower() in ("", ".", ";", "end") or b"\n" in source.data[previous_end:start]
    if open_bracket is not None and "_CLOSE" in terminals and ends_statement and (end > start or not token):
        line, column = source.place_of(start if token else previous_end)
        message = f"this bracket is never closed: at {line}:{column}, expected {wanted} but {found}"
        return source.error(open_bracket, message, expected)
    return source.error(start if token else previous_end, f"expected {wanted} but {found}", expected)
