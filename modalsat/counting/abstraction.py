"""The root world as clauses, over its atoms and what it demands of each agent's successors. For the fifteen logics.

A model of the clauses is the root of a Kripke model if, for each agent that sees anything, some world meets that
agent's demands. For then a new root, with the atoms of the clauses' model, can be linked to those worlds' successors:

- Where the root sees itself, the clauses make a box's body true in it.
- The global premises are among the clauses, so they hold in it.
- With B, its successors see it, so it must be like the old root on the bodies of their boxes. Those are demands too.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from modalsat._native import Limits
from modalsat.counting.shapes import Shapes
from modalsat.modal.formula import Formula, box
from modalsat.modal.logics import Condition
from modalsat.modal.problem import Problem, global_formulas, local_formulas


class Wanted(Enum):
    BOX = auto()  # of the body
    DIAMOND = auto()  # which denies that box
    BODY = auto()


class Demand(NamedTuple):
    literal: int  # it is made if this is true
    agent: str
    body: int
    wanted: Wanted


class Abstraction:
    """Variable n is the nth formula of `over`."""

    def __init__(self, problem: Problem, over: Sequence[Formula], limits: Limits) -> None:
        self.logics, everywhere = problem.logic, global_formulas(problem)
        self.shapes = shapes = Shapes([*over, *everywhere, *local_formulas(problem)])
        shown, premises = shapes.roots[: len(over)], shapes.roots[len(over) :]
        self.global_conjuncts = shapes.conjuncts(premises[: len(everywhere)])
        self.demands: dict[Demand, None] = {}
        self.sees: dict[str, int] = {}  # for each agent with demands, the variable for "it has a successor"
        self.fresh = count(len(over) + 1)
        # By node, and for a box also by its agent and body.
        self._variables: dict[int | tuple[str, int], int] = {}
        self._inner_bodies = self._bodies_of_inner_boxes()
        self._reached: set[int] = set()
        self._pending = [reference ^ sign for reference in shown for sign in (0, 1)]

        self.clauses = [[self._literal(0)]]
        for variable, reference in enumerate(shown, 1):
            self.clauses += [[-variable, self._literal(reference)], [variable, -self._literal(reference)]]
        for conjunct in shapes.conjuncts(premises):
            limits.check()
            options = [denied ^ 1 for denied in shapes.conjuncts([conjunct ^ 1])]
            self.clauses.append([self._literal(option) for option in options])
            self._pending += options
        while self._pending:
            limits.check()
            self._reach(self._pending.pop())

    def formulas(self, demands: Sequence[Demand]) -> list[Formula]:
        bodies = self.shapes.formulas([demand.body for demand in demands])
        return [
            body if wanted is Wanted.BODY else box(body, agent) if wanted is Wanted.BOX else ~box(body, agent)
            for (_, agent, _, wanted), body in zip(demands, bodies, strict=True)
        ]

    def _bodies_of_inner_boxes(self) -> dict[str, list[int]]:
        """By agent with B. A box is inner if it may matter in a world other than the root."""
        shapes = self.shapes
        symmetric = {
            agent for agent in shapes.agents if Condition.SYMMETRIC in self.logics.of(agent).conditions
        }
        if not symmetric:
            return {}
        below = [shapes.operands(each)[0] for each in shapes.within(shapes.roots) if shapes.agent(each)]
        bodies: dict[str, list[int]] = {}
        for inner in shapes.within(below + self.global_conjuncts):
            if (agent := shapes.agent(inner)) and agent in symmetric:
                bodies.setdefault(agent, []).extend(shapes.conjuncts([shapes.as_box(inner)[1]]))
        return bodies

    def _variable(self, key: int | tuple[str, int]) -> int:
        if key not in self._variables:
            self._variables[key] = next(self.fresh)
        return self._variables[key]

    def _literal(self, reference: int) -> int:
        return self._variable(reference >> 1) * (-1 if reference & 1 else 1)

    def _reach(self, reference: int) -> None:
        """Makes the formula true in the root whenever its literal is."""
        shapes = self.shapes
        if reference in self._reached or not (operands := shapes.operands(reference)):
            return
        self._reached.add(reference)
        if shapes.is_equivalence(reference):
            self._pending += [operand ^ sign for operand in operands for sign in (0, 1)]
            whole, left, right = map(self._literal, [reference & ~1, *operands])
            gate = [
                [-whole, -left, right],
                [-whole, left, -right],
                [whole, left, right],
                [whole, -left, -right],
            ]
        elif agent := shapes.agent(reference):
            # A box of a conjunction is taken apart, since its parts may be independent.
            conjunction, whole_body = shapes.as_box(reference)
            parts = []
            for body in shapes.conjuncts([whole_body]):
                parts.append(part := self._variable((agent, body)))
                literal, wanted = (part, Wanted.BOX) if reference == conjunction else (-part, Wanted.DIAMOND)
                self._demand(Demand(literal, agent, body, wanted))
            gate = _and_gate(self._literal(conjunction), parts)
        else:
            conjunction = reference if shapes.sides(reference) else reference ^ 1
            self._pending += [side ^ (reference != conjunction) for side in shapes.sides(conjunction)]
            gate = _and_gate(self._literal(conjunction), list(map(self._literal, shapes.sides(conjunction))))
        if reference ^ 1 not in self._reached:
            self.clauses += gate

    def _demand(self, demand: Demand) -> None:
        if demand in self.demands:
            return
        self.demands[demand] = None
        sees, traits = self._sees(demand.agent), self.logics.of(demand.agent).traits
        if demand.wanted is Wanted.DIAMOND:
            self.clauses.append([-demand.literal, sees])
        elif traits.reflexive or traits.joins_own_cluster:
            self.clauses.append([-demand.literal, -sees, self._literal(demand.body)])
            self._pending.append(demand.body)

    def _sees(self, agent: str) -> int:
        if agent not in self.sees:
            self.sees[agent] = next(self.fresh)
            if self.logics.of(agent).traits.serial:
                self.clauses.append([self.sees[agent]])
            for body in (each ^ sign for each in self._inner_bodies.get(agent, ()) for sign in (0, 1)):
                self.demands[Demand(self._literal(body), agent, body, Wanted.BODY)] = None
                self._pending.append(body)
        return self.sees[agent]


def _and_gate(whole: int, parts: Sequence[int]) -> list[list[int]]:
    return [*([-whole, part] for part in parts), [whole, *(-part for part in parts)]]
