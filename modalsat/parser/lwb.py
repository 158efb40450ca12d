"""Reads the Logics Workbench's benchmark files, in which each numbered formula asks for validity."""

from __future__ import annotations

import re
from typing import NamedTuple

from modalsat.modal.logics import Logic, Logics, logic_named
from modalsat.modal.names import DEFAULT_AGENT, checked_name
from modalsat.modal.problem import Problem
from modalsat.parser.driver import Context, Dialect, run
from modalsat.parser.source import Source

DIALECT = Dialect("lwb", lambda spelling: checked_name(spelling, "atom"), lambda _: DEFAULT_AGENT)

# Matches a title line, if `begin` and a number follow it.
TITLE = re.compile(rb"\s*(?:[^\n]*\n\s*)??(?=begin(?:\s|\xc2\xa0|[#%][^\n]*\n)+[0-9]+[ \t]*:)", re.IGNORECASE)
_FILE_NAME = re.compile(r"(?:^|[\s/\\])((k[dtb45]{0,3}|s[45])_(?:\w+_([pn])\b)?)[^\s/\\]*\s*$", re.IGNORECASE)


class FileName(NamedTuple):
    """What a name such as s4_path_p.txt says. `_p` files are valid and `_n` files are not."""

    logic: Logic
    valid: bool | None


def read_file_name(text: str) -> FileName | None:
    match = _FILE_NAME.search(text[-300:])
    if not match or len(set(match[2].lower())) < len(match[2]):
        return None
    return FileName(logic_named(match[2]), match[3].lower() == "p" if match[3] else None)


def title_end(source: Source) -> int:
    title = TITLE.match(source.data)
    return title.end() if title else 0


def read(source: Source, context: Context) -> list[Problem]:
    start = title_end(source)
    # The title repeats the name, which serves on standard input and after a renaming.
    named = read_file_name(source.name) or read_file_name(source.text(0, start))
    logics = Logics(named.logic if named else None)
    problems = []
    for _, _, (number, formula) in run(DIALECT, source, context, start):
        problems.append(Problem((), formula.formula, f"{source.name}:{source.text(*number[:2])}", logics))
    return problems
