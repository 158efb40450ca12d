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
from typing import NamedTuple

from modalsat._native import Limits
from modalsat.counting.root import Root, and_gate
from modalsat.modal.formula import TRUE, Formula, box, diamond
from modalsat.modal.logics import Condition
from modalsat.modal.problem import Problem


class Wanted(Enum):
    BOX = auto()  # of the body
    DIAMOND = auto()  # which denies that box
    BODY = auto()


class Demand(NamedTuple):
    literal: int  # it is made if this is true
    agent: str
    body: int
    wanted: Wanted


class Abstraction(Root):
    def __init__(self, problem: Problem, over: Sequence[Formula], limits: Limits) -> None:
        super().__init__(problem, over)
        self.demands: dict[Demand, None] = {}
        self.sees: dict[str, int] = {}  # for each agent with demands, the variable for "it has a successor"
        self._inner_bodies = self._bodies_of_inner_boxes()
        self._encode(limits)

    def formulas(self) -> dict[int, Formula]:
        """What each demand's literal, and each of `sees`, stands for."""
        formulas = {literal: diamond(TRUE, agent) for agent, literal in self.sees.items()}
        bodies = self.shapes.formulas([demand.body for demand in self.demands])
        for (literal, agent, _, wanted), body in zip(self.demands, bodies, strict=True):
            boxed = body if wanted is Wanted.BODY else box(body, agent)
            formulas[literal] = ~boxed if wanted is Wanted.DIAMOND else boxed
        return formulas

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

    def _reach_leaf(self, reference: int) -> list[list[int]]:
        if not (agent := self.shapes.agent(reference)):
            return []
        # A box of a conjunction is taken apart, since its parts may be independent.
        conjunction, whole_body = self.shapes.as_box(reference)
        parts = []
        for body in self.shapes.conjuncts([whole_body]):
            parts.append(part := self._variable((agent, body)))
            literal, wanted = (part, Wanted.BOX) if reference == conjunction else (-part, Wanted.DIAMOND)
            self._demand(Demand(literal, agent, body, wanted))
        return and_gate(self._literal(conjunction), parts)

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
