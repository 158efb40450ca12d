"""A problem in the fifteen logics, as a reduction builds it: agents, fresh atoms, and rules for every world.

Every rule holds in any finite model of the user's problem, once each fresh atom and agent is given its meaning. So a
refutation of the core refutes the problem.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from modalsat._native import Frames
from modalsat.modal.formula import FALSE, Formula, all_of, any_of, complement, inner_atom, inner_box
from modalsat.modal.logics import KB, K, Logic, Logics
from modalsat.modal.modalities import inner_name

# What a fresh atom stands for: a kind, then agents and formulas. docs/proofs.md lists the kinds.
Meaning = tuple[str | Formula, ...]


def box(agent: str, body: Formula) -> Formula:
    return inner_box(agent, body)


def diamond(agent: str, body: Formula) -> Formula:
    return complement(inner_box(agent, complement(body)))


class Eventuality(NamedTuple):
    """Where the atom is true, a path of the agents' edges leads through `within` to `goal`."""

    atom: Formula
    agents: tuple[str, ...]
    within: Formula
    goal: Formula

    def step(self, onward: Formula) -> Formula:
        """The next world of such a path is its last, or has `onward`."""
        return any_of(diamond(agent, self.within & (self.goal | onward)) for agent in self.agents)

    def bounded(self, steps: int) -> Formula:
        """The rule that the path has at most that many steps."""
        path = FALSE
        for _ in range(steps):
            path = self.step(path)
        return self.atom >> path


class Invariant(NamedTuple):
    """The formula holds wherever the eventuality's path has a step towards it, so it holds all along the path."""

    eventuality: Eventuality
    formula: Formula

    @property
    def rule(self) -> Formula:
        return self.eventuality.atom >> self.formula


class Core:
    def __init__(self) -> None:
        self.logic_of: dict[str, Logic] = {}
        self.converses: dict[str, str] = {}  # both ways
        self.eventualities: list[Eventuality] = []
        self.atoms: dict[Meaning, Formula] = {}
        self._rules: list[Formula] = []
        # These speak of all that there is of some kind, so they change as the core grows.
        self._summaries: list[Callable[[], Formula]] = []

    @property
    def version(self) -> tuple[int, int]:
        """It changes whenever the rules do."""
        return len(self._rules) + len(self._summaries), len(self.logic_of)

    def rules(self) -> list[Formula]:
        return self._rules + [summary() for summary in self._summaries]

    def logics(self) -> Logics:
        return Logics(K, dict(self.logic_of))

    def frames(self) -> Frames:
        """To the search, an agent and its converse are the two halves of a symmetric agent."""
        return Logics(K, self.logic_of | dict.fromkeys(self.converses, KB)).frames(self.converses)

    def require(self, rule: Formula) -> None:
        self._rules.append(rule)

    def atom(self, meaning: Meaning, implies: Callable[[Formula], Formula]) -> Formula:
        """The fresh atom with that meaning. `implies` is given the atom, and says what follows from it."""
        if meaning not in self.atoms:
            atom = self._new_atom(meaning)
            self.require(atom >> implies(atom))
        return self.atoms[meaning]

    def summarised_atom(self, meaning: Meaning, rule: Callable[[Formula], Formula]) -> Formula:
        """As `atom`, but its rule is made anew whenever the rules are read."""
        if meaning not in self.atoms:
            atom = self._new_atom(meaning)
            self._summaries.append(lambda: rule(atom))
        return self.atoms[meaning]

    def everywhere(self, body: Formula) -> Formula:
        return self.summarised_atom(
            ("everywhere", body), lambda atom: (atom >> body) & rigid(atom, *self.logic_of)
        )

    def eventually(self, agents: tuple[str, ...], within: Formula, goal: Formula) -> Formula:
        def first_step(atom: Formula) -> Formula:
            self.eventualities.append(Eventuality(atom, agents, within, goal))
            return self.eventualities[-1].step(atom)

        return self.atom(("eventually", *agents, within, goal), first_step)

    def _new_atom(self, meaning: Meaning) -> Formula:
        self.atoms[meaning] = inner_atom(inner_name(str(len(self.atoms))))
        return self.atoms[meaning]


def rigid(atom: Formula, *agents: str) -> Formula:
    """The atom has the same value at both ends of each of the agents' edges."""
    return all_of(side >> box(agent, side) for agent in agents for side in (atom, complement(atom)))
