"""A problem in the fifteen logics, as a reduction builds it: agents, fresh atoms, and rules for every world.

Every rule holds in any finite model of the user's problem, once each fresh atom and agent is given its meaning. So a
refutation of the core refutes the problem.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from modalsat.modal.formula import FALSE, Formula, all_of, any_of, complement, inner_atom, inner_box
from modalsat.modal.logics import KB, K, Logic, Logics
from modalsat.modal.modalities import inner_name


def either(left: Formula, right: Formula) -> Formula:
    return right if left == FALSE else left if right == FALSE else left | right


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
        return any_of(diamond(agent, self.within & either(self.goal, onward)) for agent in self.agents)

    def bounded(self, steps: int) -> Formula:
        """The rule that the path has at most that many steps."""
        path = FALSE
        for _ in range(steps):
            path = self.step(path)
        return self.atom >> path


class Core:
    def __init__(self) -> None:
        self.logic_of: dict[str, Logic] = {}
        self.converses: dict[str, str] = {}  # both ways
        self.eventualities: list[Eventuality] = []
        self._atoms: dict[Hashable, Formula] = {}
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

    def logics_for_search(self) -> Logics:
        """To the search, an agent and its converse are the two halves of a symmetric agent."""
        return Logics(K, self.logic_of | dict.fromkeys(self.converses, KB))

    def require(self, rule: Formula) -> None:
        self._rules.append(rule)

    def atom(self, meaning: Hashable, implies: Callable[[Formula], Formula]) -> Formula:
        """The fresh atom with that meaning. `implies` is given the atom, and says what follows from it."""
        if meaning not in self._atoms:
            atom = self._new_atom(meaning)
            self.require(atom >> implies(atom))
        return self._atoms[meaning]

    def summarised_atom(self, meaning: Hashable, rule: Callable[[Formula], Formula]) -> Formula:
        """As `atom`, but its rule is made anew whenever the rules are read."""
        if meaning not in self._atoms:
            atom = self._new_atom(meaning)
            self._summaries.append(lambda: rule(atom))
        return self._atoms[meaning]

    def everywhere(self, body: Formula) -> Formula:
        return self.summarised_atom(
            ("everywhere", body), lambda atom: (atom >> body) & rigid(atom, *self.logic_of)
        )

    def eventually(self, agents: tuple[str, ...], within: Formula, goal: Formula) -> Formula:
        def first_step(atom: Formula) -> Formula:
            self.eventualities.append(Eventuality(atom, agents, within, goal))
            return self.eventualities[-1].step(atom)

        return self.atom(("eventually", agents, within, goal), first_step)

    def _new_atom(self, meaning: Hashable) -> Formula:
        self._atoms[meaning] = inner_atom(inner_name(str(len(self._atoms))))
        return self._atoms[meaning]


def rigid(atom: Formula, *agents: str) -> Formula:
    """The atom has the same value at both ends of each of the agents' edges."""
    return all_of(side >> box(agent, side) for agent in agents for side in (atom, complement(atom)))
