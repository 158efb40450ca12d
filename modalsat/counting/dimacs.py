"""Reads DIMACS CNF with the comments of the Model Counting Competition."""

from __future__ import annotations

import re
from typing import NamedTuple

from modalsat._native import DimacsFault, Limits, parse_dimacs
from modalsat.counting.clauses import Clauses
from modalsat.parser.source import Source
from modalsat.sat.dimacs import oddities

_FIRST_STATEMENT = re.compile(rb"^[ \t]*([^c\s].*)", re.MULTILINE)
_HEADER_OR_CLAUSE = re.compile(rb"p[ \t]+\w?cnf\b|(?:-?[1-9]\d*[ \t]+)+0\b")
_REMARK = re.compile(
    rb"^[ \t]*(?:(?P<weight>c[ \t]+p[ \t]+weight\b|c[ \t]+t[ \t]+p?wmc\b|p[ \t]+wcnf\b|w[ \t])"
    rb"|c[ \t]+p[ \t]+show\b(?P<show>.*)|c[ \t]+t[ \t]+(?P<type>p?mc|amc\S*)(?!\S)|(?P<ind>c[ \t]+ind[ \t]+\d))",
    re.MULTILINE,
)


class DimacsFile(NamedTuple):
    name: str
    clauses: Clauses
    is_projected: bool
    warnings: list[str]


def is_dimacs(source: Source) -> bool:
    statement = _FIRST_STATEMENT.search(source.data)
    return bool(statement and _HEADER_OR_CLAUSE.match(statement[1]))


def read_dimacs(source: Source, limits: Limits) -> DimacsFile:
    remarks = []
    for remark in _REMARK.finditer(source.data):
        if remark["weight"] or (remark["type"] or b"").startswith(b"amc"):
            raise source.error(remark.start(), "weights are not supported: modalsat counts each model once")
        remarks.append(remark)
    try:
        dimacs = parse_dimacs(source.data, limits)
    except DimacsFault as fault:
        raise source.error(*fault.args) from None
    variable_count = max(dimacs.highest_variable, dimacs.declared_variables or 0)
    lines = [remark for remark in remarks if remark.lastgroup == "show"]
    shown = sorted({variable for line in lines for variable in _variables_of(line, source, variable_count)})

    warnings = list(oddities(dimacs))
    types = {remark["type"] for remark in remarks}
    if lines and b"mc" in types:
        warnings.append("the type is 'mc', but the count is projected on the 'c p show' lines")
    if not lines and b"pmc" in types:
        warnings.append("the type is 'pmc', but there is no 'c p show' line, so every variable is counted")
    if not lines and any(remark["ind"] for remark in remarks):
        warnings.append("'c ind' is read as a comment; to project on those variables, write 'c p show'")
    clauses = Clauses(
        dimacs.highest_variable, dimacs.literals, shown if lines else range(1, variable_count + 1)
    )
    return DimacsFile(source.name, clauses, bool(lines), [f"{source.name}: {text}" for text in warnings])


def _variables_of(line: re.Match[bytes], source: Source, variable_count: int) -> list[int]:
    words = list(re.finditer(rb"\S+", line["show"]))
    if not words or words.pop()[0] != b"0":
        raise source.error(line.end(), "a 'c p show' line must end with 0")
    for word in words:
        if not re.fullmatch(rb"\d{1,10}", word[0]) or not 0 < int(word[0]) <= variable_count:
            raise source.error(
                line.start("show") + word.start(), f"expected a variable from 1 to {variable_count}"
            )
    return [int(word[0]) for word in words]
