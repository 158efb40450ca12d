"""Searches in several ways, and shows the shortest derivation that is found, once it has passed the checker."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from modalsat.errors import FailedOwnCheck
from modalsat.modal.graph import Operator
from modalsat.modal.problem import Problem
from modalsat.tuning import (
    LINES_SHORT_ENOUGH,
    MOST_INVARIANTS,
    MOST_LINES_UNFOLDED,
    RELEVANCE_SHARE,
    WORK_AN_INVARIANT,
    WORK_FOR_A_DERIVATION,
    WORK_FOR_FIRST_SEARCH,
    WORK_FOR_SHORTENING,
)
from modalsat.why.branch import Focus
from modalsat.why.checker import find_fault
from modalsat.why.explanation import MOST_LINES, Explanation, Sentence
from modalsat.why.folding import Folding
from modalsat.why.layout import lines_of
from modalsat.why.lines import Line, Rule
from modalsat.why.relevance import IsRefuted, in_weakest_logic, relevant
from modalsat.why.search import Search
from modalsat.why.statements import Statements
from modalsat.why.wording import Wording

_ADVICE = (
    "'modalsat explain' finds the premises that matter, and a part of the problem may have a shorter one."
)


class _Found(NamedTuple):
    lines: list[Line]
    folding: Folding
    problem: Problem
    focus: Focus
    cost: tuple[bool, int]  # whether it is too long to show, and how hard it is to follow


def derivation_of(
    problem: Problem, heading: str, is_refuted: IsRefuted, check_limits: Callable[[], None]
) -> Explanation:
    """The problem is known to be unsatisfiable, or valid."""
    statements = Statements(problem)
    best = _Attempts(problem, statements, check_limits).best(is_refuted)
    if best is None:
        message = f"No derivation of at most {MOST_LINES} lines was found. {_ADVICE}"
        return Explanation("derivation", heading, message=message)
    if (length := len(best.folding.shown)) > MOST_LINES:
        message = (
            f"The shortest derivation found has {length} lines, and at most {MOST_LINES} are shown. {_ADVICE}"
        )
        return Explanation("derivation", heading, message=message)
    if fault := find_fault(best.lines, statements.graph, problem):
        raise FailedOwnCheck(f"in the derivation, {fault}")
    wording = Wording(best.lines, best.folding, statements, problem)
    rows = wording.rows()
    return Explanation("derivation", heading, rows, [Sentence(*each) for each in wording.speller.legend()])


class _Attempts:
    def __init__(self, problem: Problem, statements: Statements, check_limits: Callable[[], None]) -> None:
        self._problem, self._statements = problem, statements
        self._search, self._work_left = Search(statements, check_limits), WORK_FOR_A_DERIVATION
        self._best: _Found | None = None

    def best(self, is_refuted: IsRefuted) -> _Found | None:
        problem = self._problem
        self._try(problem, Focus(range(len(problem.premises))), WORK_FOR_FIRST_SEARCH)
        if self._best is None or self._best.cost[1] > LINES_SHORT_ENOUGH:
            problem = in_weakest_logic(problem, is_refuted)
            focus = relevant(problem, self._statements, is_refuted)
            self._work_left -= int(min(is_refuted.share_spent, 1) * WORK_FOR_A_DERIVATION * RELEVANCE_SHARE)
            for invariants in islice(self._invariants(), 0 if self._best else MOST_INVARIANTS):
                self._try(problem, focus._replace(invariants=invariants), WORK_AN_INVARIANT)
            if self._best is None or not self._best.focus.invariants:
                self._try(problem, focus, self._work_left)
        if self._best is not None and any(line.rule is Rule.SUPPOSITION for line in self._best.lines):
            self._try(self._best.problem, self._best.focus, WORK_FOR_SHORTENING, looks_ahead=True)
        return self._best

    def _try(self, problem: Problem, focus: Focus, work: int, looks_ahead: bool = False) -> None:
        work = min(work, self._work_left)
        if contradiction := self._search.run(problem, focus, work, looks_ahead):
            lines = lines_of(contradiction, self._statements)
            plain, terse = (Folding(lines, len(problem.premises), is_terse) for is_terse in (False, True))
            length = len(plain.shown)
            is_tedious = length > max(MOST_LINES_UNFOLDED, 2 * len(terse.shown)) or length > MOST_LINES
            # A case is harder to follow than a line.
            effort = length + 2 * sum(line.rule is Rule.SUPPOSITION for line in lines)
            found = _Found(
                lines, terse if is_tedious else plain, problem, focus, (len(terse.shown) > MOST_LINES, effort)
            )
            self._best = min(self._best or found, found, key=lambda each: each.cost)
        self._work_left -= work - self._search.work_left

    def _invariants(self) -> Iterator[dict[int, int]]:
        """Guesses at what each step keeps, where common knowledge is denied: its body, and one subformula more."""
        statements, graph = self._statements, self._statements.graph
        bodies = {common: statements.node(common)[2] for common in statements.denied_common_knowledge}
        if bodies:
            others = range(2, 2 * len(graph.operators))
            yield bodies
            yield {common: statements.built(Operator.AND, body, common) for common, body in bodies.items()}
            yield {
                common: statements.built(Operator.AND, body, statements.everyone_knows(common, body))
                for common, body in bodies.items()
            }
            for other in others:
                yield {common: statements.built(Operator.AND, other, body) for common, body in bodies.items()}
