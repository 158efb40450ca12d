"""What can be said of a world, and how the search takes each such statement apart.

A statement is a number that stands for a formula, a truth value and the announcements made so far. With `^ 1` it
has the other truth value.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from modalsat.modal.formula import graph_of
from modalsat.modal.graph import BINARY, MODAL, Graph, Operator
from modalsat.modal.logics import GL, GRZ, IPC
from modalsat.modal.modalities import Reach, modality_name, modality_of
from modalsat.modal.names import DEFAULT_AGENT
from modalsat.modal.problem import Problem
from modalsat.why.lines import Announced, Fact

Clause = tuple[int, ...]


class Shape(NamedTuple):
    clauses: tuple[Clause, ...] = ()  # one statement of each is true in the same world
    box: str | None = None  # the bodies are true in every world that this modality reaches
    diamond: str | None = None  # or in some such world
    bodies: tuple[int, ...] = ()
    survival: tuple[int, ...] = ()  # what is true in the worlds that the announcements leave


def graph_for(problem: Problem) -> Graph:
    """Its roots are the premises, and then any conclusion."""
    formulas = [premise.formula for premise in problem.premises]
    formulas += [] if problem.conclusion is None else [problem.conclusion]
    return graph_of(formulas, keeps_double_negations=problem.logic.default == IPC)


def chain(graph: Graph, formula: int) -> list[int]:
    """The operands of `a & b & c`, or of `a | b | c`, whether or not the whole is negated."""
    operator, operands, stack, seen = graph.operators[formula >> 1], [], [formula & ~1], set()
    while stack:
        if (part := stack.pop()) not in seen:
            seen.add(part)
            if graph.operators[part >> 1] == operator and not part & 1:
                stack += [graph.seconds[part >> 1], graph.firsts[part >> 1]]
            else:
                operands.append(part)
    return operands


class Statements:
    def __init__(self, problem: Problem) -> None:
        self.graph, self.logics = graph_for(problem), problem.logic
        self.is_intuitionistic = problem.logic.default == IPC
        self.has_announcements = Operator.ANNOUNCEMENT in self.graph.operators
        self._references = {node: 2 * index for index, node in enumerate(self.graph.nodes())}
        self._is_modal: list[bool] = []
        self._numbers: dict[tuple[int, Announced], int] = {}
        self._meanings: list[tuple[int, Announced]] = []
        self.denied_common_knowledge: dict[int, None] = {}  # those formulas that the search has met so far
        self.shape = cache(self._shape)

    def of(self, formula: int, after: Announced = (), holds: bool = True) -> int:
        if formula & 1 and not self.is_intuitionistic:
            formula, holds = formula ^ 1, not holds
        meaning = (formula, after if after and self.is_modal(formula) else ())
        if meaning not in self._numbers:
            self._numbers[meaning] = 2 * len(self._meanings)
            self._meanings.append(meaning)
        return self._numbers[meaning] + (not holds)

    def formula(self, statement: int) -> int:
        return self._meanings[statement >> 1][0]

    def after(self, statement: int) -> Announced:
        return self._meanings[statement >> 1][1]

    def fact(self, world: int, statement: int) -> Fact:
        return Fact(world, self.after(statement), self.formula(statement), not statement & 1)

    def is_modal(self, formula: int) -> bool:
        """Whether an announcement could change its truth."""
        known = self._is_modal
        while len(known) <= formula >> 1:
            operator, first, second = self.node(2 * len(known))
            is_nested = operator in BINARY and (known[first >> 1] or known[second >> 1])
            known.append(is_nested or operator in MODAL or operator == Operator.ANNOUNCEMENT)
        return known[formula >> 1]

    def node(self, formula: int) -> tuple[int, int, int]:
        index = formula >> 1
        return self.graph.operators[index], self.graph.firsts[index], self.graph.seconds[index]

    def built(self, operator: int, first: int, second: int) -> int:
        node = (operator, first, second)
        if node not in self._references:
            self._references[node] = self.graph.add(*node)
        return self._references[node]

    def _modal(self, operator: int, modality: str, body: int) -> int:
        if modality not in self.graph.names:
            self.graph.names.append(modality)
        return self.built(operator, self.graph.names.index(modality), body)

    def everyone_knows(self, common: int, body: int) -> int:
        """In the group of that formula of common knowledge."""
        group = modality_of(self.graph.names[self.node(common)[1]]).agents
        return self._modal(Operator.BOX, modality_name(Reach.EVERYONE, group), body)

    def induction(self, common: int, invariant: int) -> tuple[int, int]:
        """The base and the step by which the invariant is common knowledge, in the group of that formula."""
        name, base = self.graph.names[self.node(common)[1]], self.everyone_knows(common, invariant)
        return base, self._modal(Operator.BOX, name, self.built(Operator.IMPLIES, invariant, base))

    def _shape(self, statement: int) -> Shape:
        (formula, after), holds = self._meanings[statement >> 1], not statement & 1
        operator, first, second = self.node(formula)
        if operator == Operator.TOP:
            return Shape() if holds != formula & 1 else Shape(((),))
        if self.is_intuitionistic and (formula & 1 or operator not in (Operator.AND, Operator.OR)):
            return self._intuitionistic_shape(statement)
        if operator in MODAL:
            return self._modal_shape(statement)
        if operator == Operator.ATOM:
            return Shape()
        if operator in (Operator.AND, Operator.OR):
            parts = [self.of(operand, after, holds) for operand in chain(self.graph, formula)]
            return _joined(parts, holds == (operator == Operator.AND))
        later = (*after, first) if operator == Operator.ANNOUNCEMENT else after
        left, right = self.of(first, after), self.of(second, later, holds)
        if operator == Operator.IFF:
            return Shape(((left, right ^ 1), (left ^ 1, right)))
        return _joined([left ^ holds, right], not holds)

    def _modal_shape(self, statement: int) -> Shape:
        (formula, after), holds = self._meanings[statement >> 1], not statement & 1
        operator, first, body = self.node(formula)
        name, is_box = self.graph.names[first], holds == (operator == Operator.BOX)
        reach, agents = modality_of(name)
        if reach is Reach.EVERYONE:
            return _joined(
                [self.of(self._modal(operator, agent, body), after, holds) for agent in agents], is_box
            )
        bodies = [self.of(body, after, holds)]
        survival = tuple(self.of(announced, after[:count]) for count, announced in enumerate(after))
        if is_box:
            bodies += [statement] * (reach is Reach.COMMON)
            return Shape(box=name, bodies=tuple(bodies), survival=survival)
        if reach is Reach.COMMON and not holds:
            self.denied_common_knowledge[formula] = None
        # In a finite order, the world can be chosen to be a last one with the body.
        if reach is Reach.SUCCESSORS and self.logics.of(name) == GL:
            bodies.append(statement ^ 1)
        elif reach is Reach.SUCCESSORS and self.logics.of(name) == GRZ:
            stays = self.built(Operator.IMPLIES, *((formula, body) if holds else (body, formula)))
            bodies.append(self.of(self._modal(Operator.BOX, name, stays), after))
        return Shape(diamond=name, bodies=(*bodies, *survival), survival=survival)

    def _intuitionistic_shape(self, statement: int) -> Shape:
        formula, holds = self.formula(statement), not statement & 1
        operator, first, second = self.node(formula)
        if formula & 1 or operator == Operator.DOUBLE_NEGATION:
            refutation = [self.of((formula if formula & 1 else second) ^ 1)]
        elif operator == Operator.IMPLIES:
            refutation = [self.of(first), self.of(second, holds=False)]
        elif operator == Operator.IFF:
            halves = (self.built(Operator.IMPLIES, *sides) for sides in ((first, second), (second, first)))
            return _joined([self.of(half, holds=holds) for half in halves], holds)
        else:
            return Shape(box=DEFAULT_AGENT, bodies=(statement,)) if holds else Shape()
        if holds:
            return Shape((tuple(part ^ 1 for part in refutation),), DEFAULT_AGENT, bodies=(statement,))
        return Shape(diamond=DEFAULT_AGENT, bodies=tuple(refutation))


def _joined(parts: list[int], are_all_true: bool) -> Shape:
    return Shape(tuple((part,) for part in parts) if are_all_true else (tuple(dict.fromkeys(parts)),))
