"""Runs the native search over clauses, for their count or their Decision-DNNF."""

from __future__ import annotations

from collections.abc import Callable

from modalsat._native import Cnf, Counter, Limits, compile_circuit
from modalsat.counting.clauses import Clauses
from modalsat.counting.options import CountingOptions
from modalsat.counting.preprocessing import keep_assignments, keep_count


def count_clauses(
    clauses: Clauses, options: CountingOptions, limits: Limits, statistics: dict[str, int]
) -> int:
    counter, _ = open_counter(clauses, options, limits)
    try:
        digits = counter.count([])
    finally:
        statistics |= counter.statistics()
    return count_from(digits, clauses)


def open_counter(clauses: Clauses, options: CountingOptions, limits: Limits) -> tuple[Counter, Cnf]:
    """Also the clauses as it has them, after preprocessing."""
    bisect = _bisector(options)
    cnf = clauses.native(limits)
    keep_count(cnf, options.disabled, limits)
    if options.is_disjunctive:
        cnf.name_shown_parts(limits)
    return Counter(cnf, options.cache_bytes, options.is_disjunctive, bisect, limits), cnf


def count_from(digits: bytes, clauses: Clauses) -> int:
    """A counter does not know of the shown variables past the last in a clause."""
    return int.from_bytes(digits, "little") << (len(clauses.shown) - len(clauses.shown_in_use()))


def decision_dnnf(
    clauses: Clauses, options: CountingOptions, limits: Limits, statistics: dict[str, int]
) -> bytes:
    """In d4's text format, with the shown variables numbered from 1."""
    bisect = _bisector(options)
    cnf = clauses.native(limits)
    keep_assignments(cnf, options.disabled, limits)
    text, counts = compile_circuit(cnf, options.cache_bytes, bisect, limits)
    statistics |= counts
    return text


def _bisector(options: CountingOptions) -> Callable[[int, list[list[int]]], list[int]] | None:
    if not options.partitions:
        return None
    from modalsat.counting.partitioning import bisector

    return bisector()
