"""The Boolean structure of the root world, as clauses. A subclass says what its atoms and modal formulas demand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from itertools import count

from modalsat._native import Limits
from modalsat.counting.shapes import Shapes
from modalsat.modal.formula import Formula
from modalsat.modal.problem import Problem, global_formulas, local_formulas


class Root(ABC):
    """Variable n is the nth formula of `over`. The global premises are among the clauses."""

    def __init__(self, problem: Problem, over: Sequence[Formula]) -> None:
        self.logics, everywhere = problem.logic, global_formulas(problem)
        self.shapes = shapes = Shapes([*over, *everywhere, *local_formulas(problem)])
        self._shown, self._premises = shapes.roots[: len(over)], shapes.roots[len(over) :]
        self.global_conjuncts = shapes.conjuncts(self._premises[: len(everywhere)])
        self.fresh = count(len(over) + 1)
        self._variables: dict[Hashable, int] = {}  # by node, or by a subclass's own key
        self._reached: set[int] = set()
        self._pending = [reference ^ sign for reference in self._shown for sign in (0, 1)]
        self.true = self._literal(0)
        self.clauses = [[self.true]]

    @abstractmethod
    def _reach_leaf(self, reference: int) -> list[list[int]]:
        """Notes what an atom or a modal formula demands. Returns the clauses, if any, that define both its signs."""

    def _encode(self, limits: Limits) -> None:
        for variable, reference in enumerate(self._shown, 1):
            self.clauses += [[-variable, self._literal(reference)], [variable, -self._literal(reference)]]
        for conjunct in self.shapes.conjuncts(self._premises):
            limits.check()
            options = [denied ^ 1 for denied in self.shapes.conjuncts([conjunct ^ 1])]
            self.clauses.append([self._literal(option) for option in options])
            self._pending += options
        while self._pending:
            limits.check()
            self._reach(self._pending.pop())

    def _variable(self, key: Hashable) -> int:
        if key not in self._variables:
            self._variables[key] = next(self.fresh)
        return self._variables[key]

    def _literal(self, reference: int) -> int:
        return self._variable(reference >> 1) * (-1 if reference & 1 else 1)

    def _reach(self, reference: int) -> None:
        """Makes the formula true in the root whenever its literal is."""
        if reference in self._reached:
            return
        self._reached.add(reference)
        shapes = self.shapes
        if shapes.is_equivalence(reference):
            operands = shapes.operands(reference)
            self._pending += [operand ^ sign for operand in operands for sign in (0, 1)]
            whole, left, right = map(self._literal, [reference & ~1, *operands])
            gate = [
                [-whole, -left, right],
                [-whole, left, -right],
                [whole, left, right],
                [whole, -left, -right],
            ]
        elif shapes.is_connective(reference):
            conjunction = reference if shapes.sides(reference) else reference ^ 1
            self._pending += [side ^ (reference != conjunction) for side in shapes.sides(conjunction)]
            gate = and_gate(self._literal(conjunction), list(map(self._literal, shapes.sides(conjunction))))
        else:
            gate = self._reach_leaf(reference)
        if reference ^ 1 not in self._reached:
            self.clauses += gate


def and_gate(whole: int, parts: Sequence[int]) -> list[list[int]]:
    return [*([-whole, part] for part in parts), [whole, *(-part for part in parts)]]
