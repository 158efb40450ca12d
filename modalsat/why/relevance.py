"""Asks the solver which premises and conjuncts a refutation can do without."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from typing import Protocol

from modalsat.modal.formula import formulas_of
from modalsat.modal.graph import MODAL, Graph, Operator
from modalsat.modal.logics import KD, K, Logics
from modalsat.modal.problem import Problem
from modalsat.modal.walking import Walk
from modalsat.tuning import MOST_NODES_WEAKENED
from modalsat.why.branch import Focus
from modalsat.why.statements import Statements

_DUALS: dict[int, int] = {
    Operator.AND: Operator.OR,
    Operator.OR: Operator.AND,
    Operator.BOX: Operator.DIAMOND,
    Operator.DIAMOND: Operator.BOX,
}


class IsRefuted(Protocol):
    share_spent: float  # of the work that it may do

    def __call__(self, problem: Problem, /) -> bool | None:
        """False also if that is too hard to tell, and None once its work is spent."""


def in_weakest_logic(problem: Problem, is_refuted: IsRefuted) -> Problem:
    """With no frame condition but seriality, if that will do. Clusters are kept, since they need few worlds."""
    logics = problem.logic
    chosen = [logics.default or K, *logics.by_agent.values()]
    if not logics.are_basic or any(logic.traits.forms_clusters for logic in chosen):
        return problem
    default, *others = weaker = [KD if logic.traits.serial else K for logic in chosen]
    plainer = replace(problem, logic=Logics(default, dict(zip(logics.by_agent, others, strict=True))))
    return plainer if weaker != chosen and is_refuted(plainer) else problem


def relevant(problem: Problem, statements: Statements, is_refuted: IsRefuted) -> Focus:
    def suffice(positions: Sequence[int]) -> bool | None:
        return is_refuted(replace(problem, premises=tuple(problem.premises[at] for at in positions)))

    premises = _needed(range(len(problem.premises)), suffice)
    if statements.is_intuitionistic or len(statements.graph.operators) > MOST_NODES_WEAKENED:
        return Focus(premises)
    weakening = _Weakening(problem, statements.graph, premises)
    needed = _needed(weakening.conjuncts, lambda kept: is_refuted(weakening.to(kept)))
    return Focus(
        premises, {statements.of(each) for each in set(weakening.conjuncts) - set(needed)}.__contains__
    )


def _needed(items: Sequence[int], suffice: Callable[[Sequence[int]], bool | None]) -> list[int]:
    """Drops what it can, in ever smaller blocks, and the later ones first."""
    kept, blocks = list(items), [list(items)] if items else []
    for block in blocks:
        dropped = set(block)
        rest = [item for item in kept if item not in dropped]
        if (is_enough := suffice(rest)) is None:
            break
        if is_enough:
            kept = rest
        elif len(block) > 1:
            blocks += [block[len(block) // 2 :], block[: len(block) // 2]]
    return kept


class _Weakening:
    """The problem with its negations pushed inwards, so that to put `true` for a conjunct only weakens it."""

    def __init__(self, problem: Problem, graph: Graph, premises: Sequence[int]) -> None:
        self._problem, self._premises = problem, premises
        self._graph = Graph._make(list(column) for column in graph)
        self._found: dict[int, None] = {}
        self._whole: list[int] = []  # formulas that are kept as they are, since their parts have both signs
        self._copy = Walk(self._pushed_in, lambda: None)
        roots = [graph.roots[at] for at in premises] + [graph.roots[-1] ^ 1] * (
            problem.conclusion is not None
        )
        self._graph.roots[:] = map(self._copy, roots)
        both_ways = {reference >> 1 for reference in self._whole}
        for index in reversed(range(len(graph.operators))):
            if index in both_ways and graph.operators[index] != Operator.ATOM:
                both_ways.add(graph.seconds[index] >> 1)
                both_ways.add(0 if graph.operators[index] in MODAL else graph.firsts[index] >> 1)
        self.conjuncts = [
            each for each in self._found if each >> 1 not in both_ways and not self._divides(each)
        ]

    def _divides(self, reference: int) -> bool:
        """Whether it is a conjunction, or a box of one, so that its parts can be dropped in its place."""
        operators, index = self._graph.operators, self._copy(reference) >> 1
        if operators[index] == Operator.BOX:
            index = self._graph.seconds[index] >> 1
        return operators[index] == Operator.AND

    def _pushed_in(self, reference: int) -> Generator[int, int, int]:
        graph, sign = self._graph, reference & 1
        operator, first, second = (column[reference >> 1] for column in graph[:3])
        if operator == Operator.IMPLIES:
            operator, first = Operator.OR, first ^ 1
        if operator not in _DUALS:
            self._whole.append(reference)
            return reference
        operator, second = _DUALS[operator] if sign else operator, second ^ sign
        if operator in MODAL:
            return graph.add(operator, first, (yield second))
        if operator == Operator.AND:
            self._found |= dict.fromkeys((first ^ sign, second))
        return graph.add(operator, (yield first ^ sign), (yield second))

    def to(self, kept: Sequence[int]) -> Problem:
        graph = Graph._make(list(column) for column in self._graph)
        for conjunct in set(self.conjuncts).difference(kept):
            index = self._copy(conjunct) >> 1
            graph.operators[index], graph.firsts[index], graph.seconds[index] = Operator.AND, 0, 0
        formulas = formulas_of(graph)
        premises = (
            replace(self._problem.premises[at], formula=formula)
            for at, formula in zip(self._premises, formulas, strict=False)
        )
        denial = None if self._problem.conclusion is None else ~formulas[-1]
        return replace(self._problem, premises=tuple(premises), conclusion=denial)
