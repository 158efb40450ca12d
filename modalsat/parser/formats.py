"""Finds a text's format from its content, and reads it."""

from __future__ import annotations

import re
from importlib import import_module

from modalsat.errors import InputError, ParseError, UsageError
from modalsat.modal.problem import Problem
from modalsat.parser import lwb
from modalsat.parser.driver import Context
from modalsat.parser.source import Source

# Each is a module here with a function `read`, imported when it is first needed.
READERS = ("plain", "intohylo", "lwb", "ksp", "tptp")
# So that what `convert --to` takes, `--format` takes too.
ALIASES = {"unicode": "plain", "latex": "plain", "spartacus": "intohylo", "qmltp": "tptp"}

_FILLER = re.compile(rb"\s+|\xc2\xa0|\xef\xbb\xbf|(?:[#%]|//)[^\n]*|/\*.*?\*/|\{[^}]*\}", re.DOTALL)
_OPENING = re.compile(
    rb"(?P<tptp>(?:tff|thf|fof|cnf|qmf|tpi|include)(?:\s|\xc2\xa0)*\()"
    rb"|(?P<ksp>(?i:set|sos|usable)(?:\s|\xc2\xa0)*\()"
    rb"|(?P<intohylo>(?i:begin)\b(?![ \t]*[:;,&|')]|[\xc3-\xe1]))"
)


def detect_format(source: Source) -> str:
    if lwb.TITLE.match(source.data):
        return "lwb"
    position = 0
    while filler := _FILLER.match(source.data, position):
        position = filler.end()
    opening = _OPENING.match(source.data, position)
    return (opening and opening.lastgroup) or "plain"


def _read_as(format_name: str, source: Source, context: Context) -> list[Problem]:
    problems: list[Problem] = import_module(f"modalsat.parser.{format_name}").read(source, context)
    return problems


def _read_plain_or_spartacus(source: Source, context: Context) -> list[Problem]:
    """Spartacus files have no `begin`, and look plain up to their first `-` or `{`."""
    try:
        return _read_as("plain", source, context)
    except ParseError as error:
        if error.line_text[error.column - 1 : error.column] not in ("-", "{"):
            raise
        as_plain = error
    try:
        return _read_as("intohylo", source, context)
    except ParseError as error:
        got_further = (error.line, error.column) > (as_plain.line, as_plain.column + 1)
        raise (error if got_further else as_plain) from None


def read_problems(source: Source, format_name: str | None, context: Context) -> list[Problem]:
    chosen = ALIASES.get(format_name.lower(), format_name.lower()) if format_name else detect_format(source)
    if chosen not in READERS:
        raise UsageError(f"unknown format {format_name!r}; the formats are {', '.join(READERS)}")
    if chosen == "plain" and not format_name:
        problems = _read_plain_or_spartacus(source, context)
    else:
        problems = _read_as(chosen, source, context)
    if not any(problem.premises or problem.conclusion is not None for problem in problems):
        raise InputError(f"{source.name}: there is no formula in the input")
    most = context.input_limits.problems
    if len(problems) > most:
        raise InputError(
            f"{source.name}: there are more problems than the limit of {most}; --max-problems raises it"
        )
    return problems
