"""The product's count of some clauses, with some shown variables fixed."""

from modalsat._native import Limits
from modalsat.counting.clauses import Clauses
from modalsat.counting.counter import count_clauses
from modalsat.counting.options import CountingOptions


def count_with(clauses, cube=()):
    units = [number for literal in cube for number in (literal, 0)]
    fixed = Clauses(max([clauses.variable_count, *map(abs, cube)]), clauses.literals + units, clauses.shown)
    return count_clauses(fixed, CountingOptions(), Limits(), {})
