"""Reads a graph of formulas as conjunctions, equivalences, boxes and announcements, and their negations.

The solver's normal form would not do: it merges boxes that may be independent, and takes parities apart.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from modalsat._native import Limits
from modalsat.counting.searching import Classes
from modalsat.modal.formula import Formula, formulas_of, graph_of
from modalsat.modal.graph import BINARY, MODAL, Operator

# For each connective: the sign with which it is a conjunction, and the signs of its operands there.
_AS_CONJUNCTION: dict[int, tuple[int, int, int]] = {
    Operator.AND: (0, 0, 0),
    Operator.OR: (1, 1, 1),
    Operator.IMPLIES: (1, 0, 1),
}


class Shapes:
    """A reference is twice a node's index, plus one for its negation. Reference 0 is `true`."""

    def __init__(self, formulas: Sequence[Formula]) -> None:
        self._graph = graph_of(formulas)
        self.roots, self.agents = self._graph.roots, self._graph.agents()
        self.modalities = self._graph.modalities()

    def operands(self, reference: int) -> list[int]:
        """As they are written, whatever the sign."""
        graph, node = self._graph, reference >> 1
        if graph.operators[node] in BINARY or graph.operators[node] == Operator.ANNOUNCEMENT:
            return [graph.firsts[node], graph.seconds[node]]
        return [graph.seconds[node]] if graph.operators[node] in MODAL else []

    def is_connective(self, reference: int) -> bool:
        return self._graph.operators[reference >> 1] in BINARY

    def is_equivalence(self, reference: int) -> bool:
        """Or the negation of one."""
        return self._graph.operators[reference >> 1] == Operator.IFF

    def agent(self, reference: int) -> str | None:
        """That of a box or a diamond."""
        graph, node = self._graph, reference >> 1
        return graph.names[graph.firsts[node]] if graph.operators[node] in MODAL else None

    def as_box(self, reference: int) -> tuple[int, int]:
        """The box that a box or diamond is or denies, and its body."""
        is_diamond = self._graph.operators[reference >> 1] == Operator.DIAMOND
        return reference & ~1 | is_diamond, self._graph.seconds[reference >> 1] ^ is_diamond

    def sides(self, reference: int) -> list[int]:
        """Those of a conjunction, and none of anything else."""
        signs = _AS_CONJUNCTION.get(self._graph.operators[reference >> 1])
        if signs is None or signs[0] != reference & 1:
            return []
        return [operand ^ sign for operand, sign in zip(self.operands(reference), signs[1:], strict=True)]

    def conjuncts(self, references: Iterable[int]) -> list[int]:
        found, seen, pending = [], {0}, list(references)
        while pending:
            if (reference := pending.pop()) not in seen:
                seen.add(reference)
                pending += (sides := self.sides(reference))
                found += [reference] * (not sides)
        return found[::-1]

    def within(self, references: Iterable[int]) -> list[int]:
        """The formulas and all their subformulas, without signs."""
        seen = {reference & ~1 for reference in references}
        pending = list(seen)
        while pending:
            fresh = {operand & ~1 for operand in self.operands(pending.pop())} - seen
            seen |= fresh
            pending += fresh
        return sorted(seen)

    def vocabularies(self, references: Iterable[int], limits: Limits) -> Classes:
        """Of their nodes. Two have the same leader if they share a subformula, even by way of others."""
        classes = Classes()
        for reference in self.within(references):
            limits.check()
            for operand in self.operands(reference):
                # The constants are node 0, and tie nothing together.
                if operand > 1:
                    classes.join(operand >> 1, reference >> 1)
        return classes

    def formulas(self, references: list[int]) -> list[Formula]:
        return formulas_of(self._graph._replace(roots=references))
