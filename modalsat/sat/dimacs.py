"""DIMACS CNF: what is odd about a file that was read, and the text of clauses and models."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from modalsat._native import Dimacs

_LITERALS_A_LINE = 12


def oddities(dimacs: Dimacs) -> Iterator[str]:
    if dimacs.declared_variables is None:
        yield "there is no 'p cnf' header"
    elif dimacs.highest_variable > dimacs.declared_variables:
        yield f"the header declares {dimacs.declared_variables} variables, but {dimacs.highest_variable} is used"
    if dimacs.declared_clauses not in (None, dimacs.clause_count):
        yield f"the header declares {dimacs.declared_clauses} clauses, but there are {dimacs.clause_count}"
    if dimacs.last_clause_unterminated:
        yield "the last clause does not end with 0"


def cnf_lines(
    comments: Iterable[str], variable_count: int, clauses: Sequence[Sequence[int]]
) -> Iterator[str]:
    yield from (f"c {comment}\n" for comment in comments)
    yield f"p cnf {variable_count} {len(clauses)}\n"
    yield from (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)


def value_lines(model: Sequence[int], variable_count: int) -> Iterator[str]:
    """The `v` lines of the SAT competition. Variables that no clause uses are false."""
    literals = chain(model, range(-len(model) - 1, -variable_count - 1, -1), [0])
    while line := list(islice(literals, _LITERALS_A_LINE)):
        yield f"v {' '.join(map(str, line))}\n"
