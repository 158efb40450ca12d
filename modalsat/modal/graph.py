"""Formulas laid out in arrays, so that every walk over them is a loop and not a recursion."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from modalsat.modal.modalities import agents_in


class Operator(IntEnum):
    TOP = 0
    ATOM = 1
    AND = 2
    OR = 3
    IMPLIES = 4
    IFF = 5
    BOX = 6
    DIAMOND = 7
    ANNOUNCEMENT = 8  # [!first]second
    DOUBLE_NEGATION = 9  # of the second operand; only where `graph_of` is asked to keep it


BINARY = frozenset({Operator.AND, Operator.OR, Operator.IMPLIES, Operator.IFF})
MODAL = frozenset({Operator.BOX, Operator.DIAMOND})


class Graph(NamedTuple):
    """Each distinct subformula is one node. Node 0 is `true`, and operands come before their users.

    A reference is twice a node's index, plus one if it is negated. An atom's `first` indexes `names`.
    A box or diamond has its modality's name as `first` and its body as `second`. A binary connective has
    its operands.
    """

    operators: list[int]
    firsts: list[int]
    seconds: list[int]
    names: list[str]
    roots: list[int]

    @classmethod
    def empty(cls, names: list[str]) -> Graph:
        return cls([Operator.TOP], [0], [0], names, [])

    def add(self, operator: int, first: int, second: int) -> int:
        """Returns a reference to the new node. A repeat does no harm: it is shared when it becomes a formula."""
        for column, value in zip(self[:3], (operator, first, second), strict=True):
            column.append(value)
        return 2 * len(self.operators) - 2

    def nodes(self) -> zip[tuple[int, int, int]]:
        return zip(self.operators, self.firsts, self.seconds, strict=True)

    def atoms(self) -> list[str]:
        return [self.names[first] for operator, first, _ in self.nodes() if operator == Operator.ATOM]

    def agents(self) -> list[str]:
        return agents_in(self.modalities())

    def modalities(self) -> list[str]:
        used = dict.fromkeys(first for operator, first, _ in self.nodes() if operator in MODAL)
        return [self.names[first] for first in used]

    def modal_depths(self) -> list[int]:
        depths: list[int] = []
        for operator, first, second in self.nodes():
            if operator in BINARY or operator == Operator.ANNOUNCEMENT:
                depths.append(max(depths[first >> 1], depths[second >> 1]) + (operator not in BINARY))
            else:
                depths.append(1 + depths[second >> 1] if operator in MODAL else 0)
        return depths
