"""Adds to the root's clauses every modal lemma that they need, before anything is counted.

Two demands can constrain each other without sharing a clause, as `[]p` and `<>~p` do. So each group of demands is
explored as in MARCO (Liffiton and Malik, 2013). A set of them that can be met covers all its subsets, and one that
cannot gives a lemma. That ends when every set which the clauses allow is covered.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from modalsat._native import Limits
from modalsat.counting.abstraction import Abstraction, Wanted
from modalsat.counting.clauses import Clauses
from modalsat.counting.independence import Group, Grouping, made_serial
from modalsat.counting.searching import SparseSolver, Steps, minimal_core
from modalsat.modal.formula import TRUE, Formula, diamond
from modalsat.modal.logics import Logics
from modalsat.modal.problem import Problem
from modalsat.solving.options import Options
from modalsat.solving.session import open_session
from modalsat.tuning import FEW_DEMANDS


class _NeedsDeadEnd(Exception):
    """Some demands can be met, but not in a serial model."""


def clauses_by_lemmas(problem: Problem, over: Sequence[Formula], limits: Limits) -> Steps[Clauses]:
    """Variable n is the nth formula. The problem and the formulas must be basic."""
    learner = _Learner(problem, over, limits)
    yield from learner.learn()
    return Clauses.of(learner.clauses, range(1, len(over) + 1))


class _Judge:
    """Says whether one world, which has a successor for the agent, can meet some demands."""

    def __init__(self, problem: Problem, logics: Logics, abstraction: Abstraction, limits: Limits) -> None:
        everywhere = tuple(premise for premise in problem.premises if premise.is_global)
        self.session = open_session(Problem(everywhere, logic=logics), Options(), limits)
        demands = list(abstraction.demands)
        codes = self.session.admit(abstraction.formulas(demands))
        self._codes = {
            (demand.agent, demand.literal): code for demand, code in zip(demands, codes, strict=True)
        }
        sees = self.session.admit([diamond(TRUE, agent) for agent in abstraction.sees])
        self._sees = dict(zip(abstraction.sees, sees, strict=True))

    def refute(self, agent: str, certain: Sequence[int], literals: Sequence[int]) -> list[int] | None:
        codes = [self._codes[agent, literal] for literal in (*literals, *certain)]
        if self.session.solve([*codes, self._sees[agent]]):
            return None
        return [literals[position] for position in self.session.core() if position < len(literals)]


class _Learner:
    def __init__(self, problem: Problem, over: Sequence[Formula], limits: Limits) -> None:
        self.problem, self.limits = problem, limits
        self.abstraction = Abstraction(problem, over, limits)
        self.clauses = Clauses.of(self.abstraction.clauses, ()).native(limits).clauses()
        self.units = {clause[0] for clause in self.clauses if len(clause) == 1}

    @cached_property
    def judge(self) -> _Judge:
        return _Judge(self.problem, self.problem.logic, self.abstraction, self.limits)

    @cached_property
    def serial_judge(self) -> _Judge:
        logics = made_serial(self.problem.logic, self.abstraction.shapes.agents)
        return _Judge(self.problem, logics, self.abstraction, self.limits)

    def learn(self) -> Steps[None]:
        if self.clauses == [[]]:
            return
        grouping = Grouping(self.abstraction, self.limits)
        for groups in grouping.groups.values():
            for group in groups:
                if not group.is_delicate:
                    yield from _Exploration(self, group, False).run()
            delicate = [group for group in groups if group.is_delicate]
            if len(delicate) > 1:
                try:
                    for group in delicate:
                        yield from _Exploration(self, group, True).run()
                    continue
                except _NeedsDeadEnd:
                    pass
            if delicate:
                yield from _Exploration(self, grouping.merged(delicate), False).run()


class _Exploration:
    """Of one group. A demand is known by its literal."""

    def __init__(self, learner: _Learner, group: Group, wants_serial: bool) -> None:
        self._learner, self._agent, self._wants_serial = learner, group.agent, wants_serial
        self._sees = learner.abstraction.sees[group.agent]
        possible = [demand for demand in group.demands if -demand.literal not in learner.units]
        is_apart = [group.has_separate_diamonds and demand.wanted is Wanted.DIAMOND for demand in possible]
        self._diamonds = [demand.literal for demand, apart in zip(possible, is_apart, strict=True) if apart]
        others = [demand.literal for demand, apart in zip(possible, is_apart, strict=True) if not apart]
        self._certain = [literal for literal in others if literal in learner.units]
        self._optional = [literal for literal in others if literal not in learner.units]
        self._seeds = SparseSolver(
            learner.clauses if len(self._optional) > FEW_DEMANDS else (), learner.limits
        )
        self._conflicts: defaultdict[int, list[set[int]]] = defaultdict(list)  # by each of their members

    def run(self) -> Steps[None]:
        for required in ([], *([literal] for literal in self._diamonds)):
            active = next(self._learner.abstraction.fresh)
            while self._seeds.refute([active, self._sees, *required]) is None:
                self._learner.limits.check()
                met = yield from self._grow(required + self._seeds.true_among(self._optional))
                if met is not None:
                    self._seeds.add([-active, *(literal for literal in self._optional if literal not in met)])
            self._seeds.add([-active])

    def _grow(self, seed: list[int]) -> Steps[set[int] | None]:
        """A large set of demands that includes the seed and can be met. None if the seed cannot."""
        grown, chosen = set(seed), list(seed)
        for literal in self._optional:
            if literal in grown or -literal in grown:
                continue
            grown.add(literal)
            if any(conflict <= grown for conflict in self._conflicts[literal]):
                grown.remove(literal)
            else:
                chosen.append(literal)
        while (core := (yield from minimal_core(chosen, self._refute))) is not None:
            self._learn(core)
            if (spare := next((literal for literal in core if literal not in seed), None)) is None:
                return None
            chosen.remove(spare)
        if (
            self._wants_serial
            and self._learner.serial_judge.refute(self._agent, self._certain, chosen) is not None
        ):
            raise _NeedsDeadEnd
        return set(chosen)

    def _refute(self, literals: Sequence[int]) -> list[int] | None:
        return self._learner.judge.refute(self._agent, self._certain, literals)

    def _learn(self, core: list[int]) -> None:
        lemma = [-self._sees, *(-literal for literal in core)]
        self._learner.clauses.append(lemma)
        self._seeds.add(lemma)
        for literal in core:
            self._conflicts[literal].append(set(core))
