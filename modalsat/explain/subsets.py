"""Asks one session about subsets of some premises, which are known by their positions."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, islice
from typing import NamedTuple

from modalsat._native import Limits
from modalsat.modal.formula import Formula, any_of, are_basic, atom, box, everywhere, graph_of
from modalsat.modal.graph import BINARY, MODAL, Operator
from modalsat.modal.logics import IPC, Condition, Logics
from modalsat.modal.problem import Premise, Problem
from modalsat.solving.options import Options
from modalsat.solving.session import open_session
from modalsat.tuning import MOST_FLIPS

Context = Sequence[int]


class Verdict(NamedTuple):
    """If the subset is consistent, `premises` is a superset that is too. If not, a subset that is not."""

    consistent: bool
    premises: set[int]


class Subsets:
    """The first `soft` premises may be dropped. Of the others, `hard` always hold, and the rest make contexts.
    Those in `denied` say that their formulas fail.

    A subset is consistent if it is so with each context, taken separately.
    """

    def __init__(
        self,
        premises: Sequence[Premise],
        soft: int,
        logics: Logics,
        limits: Limits,
        denied: Sequence[int] = (),
    ) -> None:
        self.soft, self.limits = set(range(soft)), limits
        self.hard: list[int] = []
        self.contexts: list[Context] = [()]
        # What an interrupted search has to show: a conflict or a repair that may not be minimal.
        self.best_so_far: set[int] | None = None
        formulas = [premise.formula for premise in premises]
        if logics.are_basic and are_basic(formulas):
            self._formulas, rules = _with_switches(premises)
            flippable = _flippable_atoms(premises, logics)
        else:
            # What is forced in the root of an intuitionistic model is forced in all of it.
            self._formulas = [
                everywhere(premise.formula)
                if premise.is_global and logics.default != IPC
                else premise.formula
                for premise in premises
            ]
            rules, flippable = [], []
        self._session = open_session(Problem(tuple(rules), logic=logics), Options(), limits, formulas)
        codes = self._session.admit([*self._formulas, *map(atom, flippable)])
        self._codes = [code ^ (at in denied) for at, code in enumerate(codes[: len(premises)])]
        self._flippable = dict(zip(flippable, codes[len(premises) :], strict=True))
        self._session.watch(self._codes)
        self._atoms_of: dict[int, list[int]] = {}
        self._asserted: list[int] = []
        self._denied: list[int] = []

    def satisfiable(self, chosen: Iterable[int], negated: Iterable[int] = ()) -> bool:
        """Of just these, the hard premises, and the negations of `negated`."""
        self.limits.check()
        self._asserted, self._denied = [*self.hard, *chosen], list(negated)
        codes = self._codes
        return self._session.solve(
            [codes[at] for at in self._asserted] + [codes[at] ^ 1 for at in self._denied]
        )

    def true_in_model(self) -> set[int]:
        """After a satisfiable call: soft premises that hold in its model."""
        return self.soft.intersection(self._session.true_watched([]))

    def core(self) -> tuple[set[int], set[int]]:
        """After an unsatisfiable call: the premises that it needed, and those whose negation it needed."""
        positions, count = self._session.core(), len(self._asserted)
        denied = {self._denied[at - count] for at in positions if at >= count}
        return {self._asserted[at] for at in positions if at < count}, denied

    def check(self, chosen: Collection[int]) -> Verdict:
        true = set(self.soft)
        for context in self.contexts:
            if not self.satisfiable([*context, *sorted(chosen)]):
                return Verdict(False, self.core()[0].intersection(chosen))
            true &= self.true_in_model()
        return Verdict(True, true.union(chosen))

    def require_one_of(self, indices: Iterable[int]) -> None:
        clause = any_of(self._formulas[index] for index in sorted(indices))
        self._session.add_premises(self._session.admit([clause]))

    def _flips_for(self, premise: int) -> list[int]:
        if premise not in self._atoms_of:
            names = graph_of([self._formulas[premise]]).atoms()
            self._atoms_of[premise] = [self._flippable[name] for name in names if name in self._flippable]
        return self._atoms_of[premise]

    def rotated_models(self, falsified: set[int]) -> list[set[int]]:
        """After a satisfiable call: consistent sets of soft premises, each from flipping one atom in the root."""
        flips = (flip for premise in sorted(falsified) for flip in self._flips_for(premise))
        rotated = (set(self._session.true_watched([flip])) for flip in islice(flips, MOST_FLIPS))
        return [true & self.soft for true in rotated if true.issuperset([*self.hard, *self.contexts[0]])]

    def rotations(self, conflict: set[int], falsified: int, known: set[int]) -> Iterator[int]:
        """Model rotation (Belov and Marques-Silva, 2011): premises that the conflict cannot do without.

        The last call must have satisfied all of the conflict but `falsified`. If flipping an atom in the
        root leaves just one other premise in doubt, the rest are consistent without that one.
        """
        wanted = conflict.union(self.hard, *self.contexts)
        seen = {falsified, *known}
        stack: list[tuple[int, list[int]]] = [(falsified, [])] if len(self.contexts) == 1 else []
        while stack:
            premise, flips = stack.pop()
            for flip in self._flips_for(premise):
                self.limits.check()
                in_doubt = wanted.difference(self._session.true_watched([*flips, flip]))
                if len(in_doubt) == 1 and (other := in_doubt.pop()) in conflict and other not in seen:
                    seen.add(other)
                    stack.append((other, [*flips, flip]))
                    yield other


def _with_switches(premises: Sequence[Premise]) -> tuple[list[Formula], list[Premise]]:
    """A formula for each premise, and rules. A global one is switched on by an atom that every edge keeps true."""
    graph = graph_of(premise.formula for premise in premises)
    taken, agents = set(graph.atoms()), graph.agents()
    switches = (atom(name) for number in count() if (name := f"switch {number}") not in taken)
    formulas = [next(switches) if premise.is_global else premise.formula for premise in premises]
    rules = [
        Premise(switch >> consequence, "", True)
        for switch, premise in zip(formulas, premises, strict=True)
        if premise.is_global
        for consequence in (premise.formula, *(box(switch, agent) for agent in agents))
    ]
    return formulas, rules


def _flippable_atoms(premises: Sequence[Premise], logics: Logics) -> list[str]:
    """The atoms whose value in the root no box, diamond or global premise can see."""
    graph = graph_of(premise.formula for premise in premises)
    root_may_be_seen = any(premise.is_global for premise in premises) or any(
        logics.of(agent).conditions & ~Condition.SERIAL for agent in graph.agents()
    )
    if not root_may_be_seen:
        return graph.atoms()
    seen = {root >> 1 for root, premise in zip(graph.roots, premises, strict=True) if premise.is_global}
    for index, (operator, first, second) in reversed(list(enumerate(graph.nodes()))):
        if operator in MODAL:
            seen.add(second >> 1)
        elif operator in BINARY and index in seen:
            seen |= {first >> 1, second >> 1}
    nodes = enumerate(graph.nodes())
    return [
        graph.names[first]
        for index, (operator, first, _) in nodes
        if operator == Operator.ATOM and index not in seen
    ]
