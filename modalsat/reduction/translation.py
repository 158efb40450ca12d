"""Translates formulas into the core, one sign at a time.

Where a translation holds in a model of the core, the formula holds in the restored model. The converse is not
needed, so a fresh atom only has to imply what it stands for.
"""

from __future__ import annotations

from collections.abc import Callable, Generator

from modalsat.modal.formula import FALSE, TRUE, Formula, all_of, any_of, complement, iff, inner_atom
from modalsat.modal.graph import MODAL, Graph, Operator
from modalsat.modal.modalities import Reach, modality_of
from modalsat.modal.walking import Walk
from modalsat.reduction.core import Core
from modalsat.reduction.relations import Direct

# A reference, and a domain: the worlds that some announcements leave. Domain 0 has every world.
_Question = tuple[int, int]
_Steps = Generator[_Question, Formula, Formula]
_INSIDE = -2  # as a reference: this world is in the domain


class Translation:
    """An announcement removes no worlds here. The boxes and diamonds under it keep to the worlds that it leaves."""

    def __init__(
        self, graph: Graph, core: Core, relation_of: Callable[[str], Direct], check_limits: Callable[[], None]
    ) -> None:
        self._graph, self._core, self._relation_of = graph, core, relation_of
        self._announcements: list[_Question] = [(0, 0)]  # by domain: the last one, and the domain before it
        self._domains: dict[_Question, int] = {}
        self._translated = Walk(self._translate, check_limits)

    def __call__(self, reference: int) -> Formula:
        return self._translated((reference, 0))

    def _translate(self, question: _Question) -> _Steps:
        reference, domain = question
        sign, graph, index = reference & 1, self._graph, reference >> 1
        if reference < 0:
            if domain == 0:
                return FALSE if sign else TRUE
            announced, earlier = self._announcements[domain]
            return _both((yield reference, earlier), (yield announced ^ sign, earlier), sign)
        operator, first, second = graph.operators[index], graph.firsts[index], graph.seconds[index]
        if operator <= Operator.ATOM:
            return _signed(inner_atom(graph.names[first]) if operator == Operator.ATOM else TRUE, sign)
        if operator in MODAL:
            is_box = (operator == Operator.BOX) != sign
            return (yield from self._modal(is_box, graph.names[first], second ^ sign, domain))
        if operator == Operator.IFF:
            return (yield from self._equivalence(first, second ^ sign, domain))
        inner = self._after(first, domain) if operator == Operator.ANNOUNCEMENT else domain
        left = yield first ^ sign ^ (operator not in (Operator.AND, Operator.OR)), domain
        return _both(left, (yield second ^ sign, inner), sign ^ (operator != Operator.AND))

    def _after(self, announced: int, domain: int) -> int:
        if (announced, domain) not in self._domains:
            self._domains[announced, domain] = len(self._announcements)
            self._announcements.append((announced, domain))
        return self._domains[announced, domain]

    def _equivalence(self, first: int, second: int, domain: int) -> _Steps:
        left, not_left = (yield first, domain), (yield first ^ 1, domain)
        right, not_right = (yield second, domain), (yield second ^ 1, domain)
        if not_left == complement(left) and not_right == complement(right):
            return iff(left, right)
        return (not_left | right) & (left | not_right)

    def _modal(self, is_box: bool, name: str, body: int, domain: int) -> _Steps:
        reach, agents = modality_of(name)
        relations = list(
            map(self._relation_of, agents if reach in (Reach.EVERYONE, Reach.COMMON) else [name])
        )
        there, excuse = (yield body, domain), (yield _INSIDE ^ is_box, domain)
        if reach is Reach.COMMON and is_box:
            return self._core.atom(
                ("common", *agents, excuse, there),
                lambda atom: all_of(each.box(excuse | (there & atom)) for each in relations),
            )
        if reach is Reach.COMMON:
            return self._core.eventually(tuple(each.agent for each in relations), excuse, there)
        there = _both(excuse, there, is_box) if domain else there
        if is_box:
            return all_of(each.box(there) for each in relations)
        denial = FALSE
        if any(each.needs_denial for each in relations):
            denial = (yield _INSIDE ^ 1, domain) | (yield body ^ 1, domain)
        return any_of(each.diamond(there, denial) for each in relations)


def _signed(formula: Formula, sign: int) -> Formula:
    return complement(formula) if sign else formula


def _both(left: Formula, right: Formula, is_dual: int) -> Formula:
    """Their conjunction, or disjunction. The two signs of a formula without fresh atoms come out as complements."""
    return complement(complement(left) & complement(right)) if is_dual else left & right
