"""Recursive Explore and Check Abstraction Refinement (Lagniez, Le Berre, de Lima and Montmirail, IJCAI 2017)."""

from __future__ import annotations

from typing import Protocol, TypeVar

Problem = TypeVar("Problem")
Over = TypeVar("Over")
Solution = TypeVar("Solution")


class Abstraction(Protocol[Problem, Over, Solution]):
    """The five functions that fit RECAR to a domain. None stands for "no solution"."""

    def over(self, problem: Problem, /) -> Over:
        """An easier problem, each of whose solutions solves this one."""

    def check(self, over: Over, /) -> Solution | None:
        """Decides an over-approximation."""

    def is_exact(self, problem: Problem, over: Over, /) -> bool:
        """Whether the problem has no solution, given that `over` has none. It may say False when unsure."""

    def under(self, problem: Problem, over: Over, /) -> Problem | None:
        """A strictly smaller problem that has a solution if this one has. None makes no recursive call."""

    def refine(self, over: Over, hint: Solution | None, /) -> Over:
        """A closer one, so that repeating this ends in an exact one. `hint` solves the smaller problem."""


def recar(problem: Problem, abstraction: Abstraction[Problem, Over, Solution]) -> Solution | None:
    """A solution of the problem, or None if it has none."""
    over = abstraction.over(problem)
    while (solution := abstraction.check(over)) is None:
        if abstraction.is_exact(problem, over):
            return None
        smaller, hint = abstraction.under(problem, over), None
        if smaller is not None and (hint := recar(smaller, abstraction)) is None:
            return None
        over = abstraction.refine(over, hint)
    return solution
