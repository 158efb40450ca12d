"""A session for each set of global premises, for rule sets too large to have a switch for each rule.

A switch must be passed to every world, whereas a true global premise costs nothing until a world needs it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from modalsat._native import LimitReached, Limits
from modalsat.errors import FailedOwnCheck
from modalsat.modal.formula import agents_of, features_of
from modalsat.modal.logics import Logics
from modalsat.modal.problem import Premise, Problem
from modalsat.options import DEFAULTS, Options, options_with
from modalsat.solving.opening import open_session
from modalsat.solving.session import Session
from modalsat.tuning import MOST_SWITCHES


def needs_reopening(premises: Collection[Premise], logics: Logics) -> bool:
    formulas = [premise.formula for premise in premises]
    switches = sum(premise.is_global for premise in premises)
    if not switches or logics.features or features_of(formulas):
        return False
    return switches * len(agents_of(formulas)) > MOST_SWITCHES


class ReopenedSessions:
    """It answers as SwitchedSession does, but reads nothing from a model, and leaves out the negations."""

    def __init__(
        self, premises: Mapping[int, Premise], denied: Collection[int], logics: Logics, limits: Limits
    ) -> None:
        self._premises = {**premises, **{key: Premise(~premises[key].formula, "") for key in denied}}
        self._logics, self._limits = logics, limits
        self._global = {key for key, premise in premises.items() if premise.is_global}
        # The last two sessions, by their global premises, each with the codes of the local ones that it knows.
        self._open: dict[frozenset[int], tuple[Session, dict[int, int]]] = {}

    def solve(self, asserted: Sequence[int], negated: Sequence[int]) -> bool:
        self._rules = frozenset(self._global.intersection(asserted))
        self._assumed = [key for key in asserted if key not in self._global]
        opened = self._open.pop(self._rules, None)
        self._open = dict(list(self._open.items())[-1:])
        self._open[self._rules] = opened or (self._session(sorted(self._rules), DEFAULTS), {})
        session, codes = self._open[self._rules]
        new = [key for key in self._assumed if key not in codes]
        codes.update(zip(new, session.admit([self._premises[key].formula for key in new]), strict=True))
        return session.solve([codes[key] for key in self._assumed])

    def core(self, among: Iterable[int]) -> tuple[set[int], set[int]]:
        session, _ = self._open[self._rules]
        needed, among = [self._assumed[at] for at in session.core()], set(among)
        if not among.isdisjoint(self._rules):
            needed = self._used_in_a_proof(sorted(self._rules) + needed)
        return among.intersection(needed), set()

    def true_premises(self, flips: Sequence[int] = ()) -> set[int]:
        return set()

    def flips_for(self, key: int) -> list[int]:
        return []

    def _used_in_a_proof(self, keys: list[int]) -> list[int]:
        """The global premises must come first."""
        try:
            session = self._session(keys, options_with(proof="-"))
            if session.solve([]):
                raise FailedOwnCheck("the search for a proof found the premises satisfiable")
        except LimitReached:
            # If no limit of the user's has passed, the proof was too large.
            self._limits.check()
            return keys
        return [keys[at] for at in session.premises_used()]

    def _session(self, keys: Iterable[int], options: Options) -> Session:
        premises = tuple(self._premises[key] for key in keys)
        return open_session(Problem(premises, logic=self._logics), options, self._limits)
