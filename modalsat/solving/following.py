"""A session that follows a changing list of premises, for `Solver`.

A session cannot lose a premise. So one that may go is *switched*: it is an assumption of each call, and what is
learnt stays true without it. The others are *fixed*, which lets the session simplify by them. A global premise is
always fixed, since its switch would have to be passed to every world.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from modalsat._native import Limits
from modalsat.modal.formula import Formula, identity_of, nominals_of
from modalsat.modal.operators import Features
from modalsat.modal.problem import Premise, Problem
from modalsat.options import Options
from modalsat.solving.opening import open_session
from modalsat.tuning import FEW_SWITCHES, MOST_STALE_FORMULAS, WORK_A_SWITCH


class FollowingSession:
    """The first `lasting` premises are expected to stay. A list that it has seen may grow, but not change otherwise."""

    def __init__(
        self,
        setting: Problem,
        held: list[Premise],
        features: Features,
        lasting: int,
        assumed: Sequence[Formula],
        options: Options,
        limits: Limits,
    ) -> None:
        """The setting has the logic, and no premises. The features are the premises'."""
        self._setting, self._held, self._seen, self._features = setting, held, len(held), features
        self._fixed = held[:lasting] + [each for each in held[lasting:] if each.is_global]
        switched = [each.formula for each in held[lasting:] if not each.is_global]
        problem = replace(setting, premises=tuple(self._fixed))
        self.session = open_session(problem, options, limits, [*switched, *assumed])
        self._literals: dict[int, int] = {}  # by a formula's identity; the session keeps the formula alive
        self._switches = self._admit(switched)
        self._nominals = _nominals_in(held, features)
        self._assumed_nominals: set[str] = set()

    @cached_property
    def _fixed_identities(self) -> set[int]:
        return set(map(id, self._fixed))

    def follows(
        self,
        setting: Problem,
        held: list[Premise],
        features: Features,
        lasting: int,
        assumed: Sequence[Formula],
    ) -> bool:
        """If not, a new session is needed."""
        # A pass that is no longer needed would slow each call, and might refuse a later formula.
        if setting is not self._setting or not self._features <= features:
            return False
        if held is not self._held:
            nominals = _nominals_in(held, features)
            if not (self._fixed_identities.issubset(map(id, held)) and self._nominals <= nominals):
                return False
            self._held, self._seen, self._switches = held, 0, []
        self._features = features
        if self._seen < len(held) and not self._takes(
            held[self._seen : lasting], held[max(self._seen, lasting) :]
        ):
            return False
        self._seen = len(held)
        # An assumption declares its nominals for one call, and a session never forgets one.
        if not self._assumed_nominals.issubset(self._nominals.union(nominals_of(assumed))):
            return False
        return len(self._literals) <= MOST_STALE_FORMULAS + 2 * (len(held) + len(assumed))

    def _takes(self, lasting: list[Premise], passing: list[Premise]) -> bool:
        known = self._fixed_identities
        fixed, switched = ([each for each in part if id(each) not in known] for part in (lasting, passing))
        if any(each.is_global for each in fixed + switched):
            return False
        self._nominals |= _nominals_in(fixed + switched, self._features)
        if fixed:
            self._fixed += fixed
            known.update(map(id, fixed))
            self.session.add_premises([each.formula for each in fixed])
        self._switches += self._admit([each.formula for each in switched])
        return True

    def _admit(self, formulas: Sequence[Formula]) -> list[int]:
        identities, literals = list(map(identity_of, formulas)), self._literals
        if new := {key: each for key, each in zip(identities, formulas, strict=True) if key not in literals}:
            literals.update(zip(new, self.session.admit(list(new.values())), strict=True))
        return list(map(literals.__getitem__, identities))

    def solve(self, assumed: Sequence[Formula]) -> bool | None:
        """None if the question is too hard to ask under this many switches."""
        self._assumed_nominals = set(nominals_of(assumed))
        literals = self._switches + self._admit(assumed)
        if len(self._switches) <= FEW_SWITCHES:
            return self.session.solve(literals)
        if self._features or self._setting.logic.features:
            return None
        return self.session.solve_within(literals, WORK_A_SWITCH * len(literals))

    def core(self, assumed: Sequence[Formula]) -> list[int]:
        """After False: the positions of assumptions that contradict the premises."""
        first = len(self._switches)
        core = {position - first for position in self.session.core() if position >= first}
        if self._assumed_nominals:
            # The refutation may rest on a nominal that only an assumption outside the core declares.
            declared = self._nominals.union(nominals_of([assumed[position] for position in core]))
            for position, formula in enumerate(assumed):
                if not declared.issuperset(nominals := nominals_of([formula])):
                    declared.update(nominals)
                    core.add(position)
        return sorted(core)


def _nominals_in(premises: list[Premise], features: Features) -> set[str]:
    return set(nominals_of([each.formula for each in premises])) if features else set()
