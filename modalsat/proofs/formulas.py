"""The formulas that a proof speaks of: `true`, atoms, conjunctions and boxes, each with a number.

A literal is such a number, or its negative for the formula's negation. Equal formulas get equal numbers,
so the proof's definitions meet the problem's subformulas without either being trusted.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from modalsat.modal.formula import Formula, graph_of
from modalsat.modal.graph import Graph, Operator
from modalsat.modal.modalities import inner_name

TRUE = 1
# The agents of a reduction. The first two stand before the name of one of the problem's.
CONVERSE, NEXT, EVERY_WORLD = map(inner_name, "->*")
_JUNCTIONS = (Operator.AND, Operator.OR, Operator.IMPLIES)


class Box(NamedTuple):
    agent: str
    body: int


Meaning = str | frozenset[int] | Box  # an atom's name, a conjunction's operands, or a box


class Formulas:
    def __init__(self) -> None:
        self._numbers: dict[Meaning, int] = {frozenset(): TRUE}
        self._meanings: dict[int, Meaning] = {TRUE: frozenset()}

    def number(self, meaning: Meaning) -> int:
        number = self._numbers.setdefault(meaning, len(self._numbers) + 1)
        self._meanings[number] = meaning
        return number

    def conjunction(self, literals: Iterable[int]) -> int:
        distinct = frozenset(literals)
        return next(iter(distinct)) if len(distinct) == 1 else self.number(distinct)

    def disjunction(self, literals: Iterable[int]) -> int:
        return -self.conjunction(-literal for literal in literals)

    def all_of(self, literals: Iterable[int]) -> int:
        """Two at a time, from the left. There must be one."""
        return reduce(lambda left, right: self.conjunction([left, right]), literals)

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def implies(self, condition: int, consequence: int) -> int:
        return self.disjunction([-condition, consequence])

    def box(self, agent: str, body: int) -> int:
        return self.number(Box(agent, body))

    def diamond(self, agent: str, body: int) -> int:
        return -self.box(agent, -body)

    def fresh(self, meaning: tuple[str | int, ...]) -> int:
        """An atom that no problem can have, known by its kind, its agents and its formulas."""
        return self.number(inner_name(json.dumps(meaning)))

    def is_atom(self, literal: int) -> bool:
        return isinstance(self._meanings.get(literal), str)

    def as_box(self, literal: int) -> Box | None:
        """None unless the literal is a box. For a diamond, ask about its negation."""
        meaning = self._meanings.get(literal)
        return meaning if isinstance(meaning, Box) else None

    def body(self, literal: int, agent: str) -> int | None:
        """None unless the literal is a box of this agent."""
        meaning = self._meanings.get(literal)
        return meaning.body if isinstance(meaning, Box) and meaning.agent == agent else None

    def conjuncts(self, literal: int) -> frozenset[int]:
        meaning = self._meanings.get(literal)
        return meaning if isinstance(meaning, frozenset) else frozenset()

    def with_conjuncts(self, literals: Iterable[int], kept_whole: Container[int] = ()) -> set[int]:
        """The literals, their conjuncts, the conjuncts of those, and so on."""
        found = set(literals)
        pending = list(found)
        for literal in pending:
            if literal not in kept_whole and (new := self.conjuncts(literal) - found):
                found |= new
                pending += new
        return found

    def leaves(self, literals: Iterable[int], kept_whole: Container[int] = ()) -> set[int]:
        """The same, without the conjunctions that were taken apart."""
        found = self.with_conjuncts(literals, kept_whole)
        return {literal for literal in found if literal in kept_whole or not self.conjuncts(literal)}

    def literals_of(self, formulas: Sequence[Formula]) -> list[int]:
        graph = graph_of(formulas)
        merged = _merged_conjunctions(graph)
        literals = {0: TRUE}

        def literal(reference: int) -> int:
            return -literals[reference >> 1] if reference & 1 else literals[reference >> 1]

        for index, (operator, first, second) in enumerate(graph.nodes()):
            if operator == Operator.ATOM:
                literals[index] = self.number(graph.names[first])
            elif operator == Operator.BOX:
                literals[index] = self.box(graph.names[first], literal(second))
            elif operator == Operator.DIAMOND:
                literals[index] = self.diamond(graph.names[first], literal(second))
            elif operator == Operator.IFF:
                left, right = literal(first), literal(second)
                literals[index] = self.conjunction(
                    [self.disjunction([-left, right]), self.disjunction([left, -right])]
                )
            elif operator in _JUNCTIONS and index not in merged:
                parts = _two_conjuncts(graph, index)
                for part in parts:
                    if part >> 1 in merged:
                        parts += _two_conjuncts(graph, part >> 1)
                whole = self.conjunction(literal(part) for part in parts if part >> 1 not in merged)
                literals[index] = whole if operator == Operator.AND else -whole
        return [literal(root) for root in graph.roots]


def _two_conjuncts(graph: Graph, index: int) -> list[int]:
    """`f | g` is `~(~f & ~g)`, and `f -> g` is `~(f & ~g)`."""
    operator = graph.operators[index]
    return [
        graph.firsts[index] ^ (operator == Operator.OR),
        graph.seconds[index] ^ (operator != Operator.AND),
    ]


def _merged_conjunctions(graph: Graph) -> set[int]:
    """Those that occur only once, and there as a conjunct. They dissolve into the conjunction above them."""
    uses = Counter(root >> 1 for root in graph.roots)
    conjuncts = set()
    for index, (operator, first, second) in enumerate(graph.nodes()):
        uses[second >> 1] += 1
        if operator in _JUNCTIONS or operator == Operator.IFF:
            uses[first >> 1] += 1
        for part in _two_conjuncts(graph, index) if operator in _JUNCTIONS else ():
            inner = graph.operators[part >> 1]
            if inner in _JUNCTIONS and bool(part & 1) == (inner != Operator.AND):
                conjuncts.add(part >> 1)
    return {index for index in conjuncts if uses[index] == 1}
