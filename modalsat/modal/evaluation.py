"""The truth of formulas in a Kripke model, straight from the definition. It shares nothing with the engines."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence, Set
from typing import NamedTuple

from modalsat.modal.graph import BINARY, MODAL, Graph, Operator

Worlds = frozenset[int]
Relation = Sequence[Worlds]  # each world's successors


class Structure(NamedTuple):
    """What a Kripke model holds, for the modules that `Model` itself uses."""

    worlds: Sequence[frozenset[str]]
    successors: Mapping[str, Relation]
    root: int


class Evaluation:
    """Evaluates each subformula only in the worlds where it matters, so that deep models stay cheap."""

    def __init__(
        self,
        graph: Graph,
        asked_of_roots: Sequence[Worlds],
        true_atoms: Sequence[Set[str]],
        successors: Mapping[str, Sequence[Worlds]],
        check_limits: Callable[[], None] = lambda: None,
    ) -> None:
        self._graph = graph
        self._true_atoms = true_atoms
        self._successors = successors
        self._asked = self._ask_downwards(asked_of_roots, check_limits)
        self._true: list[Worlds] = []
        for node, asked in zip(graph.nodes(), self._asked, strict=True):
            check_limits()
            self._true.append(self._evaluate(*node, asked))

    def holds(self, reference: int, world: int) -> bool:
        """The world must be one where the reference matters."""
        return (world in self._true[reference >> 1]) != bool(reference & 1)

    def _ask_downwards(
        self, asked_of_roots: Sequence[Worlds], check_limits: Callable[[], None]
    ) -> list[Worlds]:
        graph = self._graph
        # What each user asks of a node, by identity, since most users pass on the same set.
        requests: list[dict[int, Worlds]] = [{} for _ in graph.operators]
        for root, worlds in zip(graph.roots, asked_of_roots, strict=True):
            requests[root >> 1][id(worlds)] = worlds
        asked: list[Worlds] = []
        distinct: dict[Worlds, Worlds] = {}
        images: dict[tuple[int, Worlds], Worlds] = {}
        for operator, first, second in reversed(list(graph.nodes())):
            check_limits()
            parts = list(requests.pop().values())
            worlds = parts[0] if len(parts) == 1 else Worlds().union(*parts)
            worlds = distinct.setdefault(worlds, worlds)
            asked.append(worlds)
            if operator in BINARY:
                requests[first >> 1][id(worlds)] = requests[second >> 1][id(worlds)] = worlds
            elif operator in MODAL:
                if (first, worlds) not in images:
                    seen = self._successors.get(graph.names[first])
                    images[first, worlds] = Worlds().union(*{seen[world] for world in worlds} if seen else ())
                requests[second >> 1][id(images[first, worlds])] = images[first, worlds]
        return asked[::-1]

    def _where(self, reference: int, among: Worlds) -> Worlds:
        true = self._true[reference >> 1]
        return among - true if reference & 1 else among & true

    def _evaluate(self, operator: int, first: int, second: int, asked: Worlds) -> Worlds:
        if operator == Operator.TOP:
            return asked
        if operator == Operator.ATOM:
            name = self._graph.names[first]
            return Worlds(world for world in asked if name in self._true_atoms[world])
        if operator in MODAL:
            seen = self._successors.get(self._graph.names[first])
            if seen is None:
                return asked if operator == Operator.BOX else Worlds()
            # A box is the negation of a diamond over the negated body.
            witnesses = self._where(second ^ (operator == Operator.BOX), self._asked[second >> 1])
            possible = Worlds(world for world in asked if not seen[world].isdisjoint(witnesses))
            return asked - possible if operator == Operator.BOX else possible
        left, right = self._where(first, asked), self._where(second, asked)
        if operator == Operator.AND:
            true = left & right
        elif operator == Operator.OR:
            true = left | right
        else:
            true = asked - (left - right if operator == Operator.IMPLIES else left ^ right)
        return asked if len(true) == len(asked) else true
