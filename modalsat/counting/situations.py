"""Turns a modal problem into clauses whose shown assignments are its situations.

A situation gives a truth value to each of some formulas, as the root of some model does.
"""

from __future__ import annotations

from collections.abc import Sequence

from modalsat._native import Limits
from modalsat.counting.clauses import Clauses
from modalsat.counting.lemmas import clauses_by_lemmas
from modalsat.counting.listing import clauses_by_listing
from modalsat.counting.searching import finish
from modalsat.modal.formula import Formula, are_basic
from modalsat.modal.problem import Problem, is_basic
from modalsat.tuning import LEMMA_HEAD_START, LEMMA_SHARE, MOST_FORMULAS_LISTED, WORK_A_QUESTION


def situations_of(problem: Problem, over: Sequence[Formula], limits: Limits) -> Clauses:
    """Lemmas are quick where the demands fall into small groups, and listing where the situations are few.

    So they take turns, by work counted.
    """
    listing = clauses_by_listing(problem, over, limits)
    if len(over) <= MOST_FORMULAS_LISTED:
        return finish(listing)
    if is_basic(problem) and are_basic(over):
        lemmas = clauses_by_lemmas(problem, over, limits)
    else:
        from modalsat.counting.further import clauses_by_further_lemmas

        lemmas = clauses_by_further_lemmas(problem, over, limits)
    credit = LEMMA_HEAD_START
    try:
        while True:
            method, rate = (lemmas, -1) if credit > 0 else (listing, LEMMA_SHARE)
            before = limits.work
            next(method)
            credit += rate * (limits.work - before + WORK_A_QUESTION)
    except StopIteration as done:
        clauses: Clauses = done.value
        return clauses
