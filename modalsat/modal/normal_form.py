"""The simplified negation normal form that the encodings read. native/formula/ builds it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum

from modalsat import _native
from modalsat.modal.formula import FALSE, TRUE, Formula, all_of, any_of, atom, box, diamond, nodes_of
from modalsat.modal.logics import Logics


class Kind(IntEnum):
    TRUE = 0
    FALSE = 1
    ATOM = 2
    NEGATED_ATOM = 3
    AND = 4
    OR = 5
    BOX = 6
    DIAMOND = 7


_KINDS = tuple(Kind)


class NormalForm:
    """A reference is twice a node's index, plus one for its negation, so operands have smaller ones."""

    def __init__(self, formulas: Iterable[Formula], logics: Logics, limits: _native.Limits) -> None:
        self._nodes, self.roots = _native.normal_form(nodes_of(formulas), *logics.frame_bits, limits)

    def kind(self, reference: int) -> Kind:
        return _KINDS[2 * self._nodes[reference >> 1][0] + (reference & 1)]

    def name(self, reference: int) -> str:
        """That of an atom, or of the agent of a box or diamond."""
        return self._nodes[reference >> 1][1]

    def operands(self, reference: int) -> Sequence[int]:
        """The conjuncts, the disjuncts, or the one body."""
        operands = self._nodes[reference >> 1][2]
        return [operand ^ 1 for operand in operands] if reference & 1 else operands

    def conjuncts(self, references: Iterable[int]) -> list[int]:
        """What the formulas come to when their conjunctions are taken apart."""
        found = self.subformulas(references, lambda reference: self.kind(reference) is Kind.AND)
        return [reference for reference in found if self.kind(reference) not in (Kind.AND, Kind.TRUE)]

    def subformulas(self, references: Iterable[int], enter: Callable[[int], bool] | None = None) -> list[int]:
        """Each distinct one, operands first. It looks inside only those that pass `enter`."""
        seen = set(references)
        stack = list(seen)
        while stack:
            reference = stack.pop()
            if enter is None or enter(reference):
                fresh = [operand for operand in self.operands(reference) if operand not in seen]
                seen.update(fresh)
                stack += fresh
        return sorted(seen)

    def formulas(self, keep: Callable[[int, int], bool] | None = None) -> list[Formula]:
        """The roots as formulas, with only the conjuncts that pass `keep(conjunction, conjunct)`."""
        built: dict[int, Formula] = {0: TRUE, 1: FALSE}
        for reference in self.subformulas(self.roots):
            kind, operands = self.kind(reference), self.operands(reference)
            if kind is Kind.AND:
                kept = (operand for operand in operands if keep is None or keep(reference, operand))
                built[reference] = all_of(built[operand] for operand in sorted(kept))
            elif kind is Kind.OR:
                built[reference] = any_of(built[operand] for operand in sorted(operands))
            elif kind in (Kind.BOX, Kind.DIAMOND):
                modality = box if kind is Kind.BOX else diamond
                built[reference] = modality(built[operands[0]], self.name(reference))
            elif kind in (Kind.ATOM, Kind.NEGATED_ATOM):
                positive = atom(self.name(reference))
                built[reference] = positive if kind is Kind.ATOM else ~positive
        return [built[root] for root in self.roots]
