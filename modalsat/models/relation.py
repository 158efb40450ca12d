"""Accessibility relations, and the rest of what a Kripke model holds."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from modalsat.modal.notation import plain_name

Worlds = frozenset[int]
_NO_WORLDS = Worlds()


class Relation(dict[int, Worlds]):
    """Each world's successors. A world that is not listed sees nothing, or with `loops` only itself.

    So an agent costs only the worlds where it matters. Equal sets are one object, and a cluster costs its worlds.
    """

    def __init__(self, listed: Iterable[tuple[int, Iterable[int]]] = (), loops: bool = False) -> None:
        super().__init__()
        self.loops = loops
        distinct: dict[Worlds, Worlds] = {}
        by_identity: dict[int, tuple[Iterable[int], Worlds]] = {}  # spares comparing a large set again
        for world, seen in listed:
            if id(seen) not in by_identity:
                by_identity[id(seen)] = seen, distinct.setdefault(frozen := Worlds(seen), frozen)
            self[world] = by_identity[id(seen)][1]

    def __missing__(self, world: int) -> Worlds:
        return Worlds((world,)) if self.loops else _NO_WORLDS

    def viewers_by_set(self, worlds: Iterable[int]) -> dict[Worlds, list[int]]:
        """Each distinct set of successors, with those of the worlds that have it."""
        viewers: dict[Worlds, list[int]] = {}
        for world in worlds:
            viewers.setdefault(self[world], []).append(world)
        return viewers

    def widened(self, worlds: Collection[int], further: Worlds) -> dict[int, Worlds]:
        """Each of the worlds' successors, with the further ones. Worlds that shared a set still do."""
        wider = {seen: seen | further for seen in {self[world] for world in worlds}}
        return {world: wider[self[world]] for world in worlds}

    def reversed(self) -> Relation:
        groups = list(self.viewers_by_set(set(self).union(*set(self.values()))).items())
        seen_by: dict[int, list[int]] = {world: [] for _, viewers in groups for world in viewers}
        for position, (seen, _) in enumerate(groups):
            for target in seen:
                seen_by[target].append(position)
        viewers = {
            key: Worlds(world for at in key for world in groups[at][1])
            for key in set(map(tuple, seen_by.values()))
        }
        return Relation(((world, viewers[tuple(key)]) for world, key in seen_by.items()), self.loops)

    def representatives(self, size: int) -> list[int]:
        """The listed worlds of a model of that size, and one of the others, which are all alike."""
        return sorted([*self, *next(([world] for world in range(size) if world not in self), [])])

    def edge_count(self, size: int) -> int:
        return sum(map(len, self.values())) + self.loops * (size - len(self))


class Structure(NamedTuple):
    """What a Kripke model holds, for the modules that `Model` itself uses."""

    worlds: Sequence[frozenset[str]]
    successors: Mapping[str, Relation]
    root: int
    names: Sequence[str] | None = None  # without them, the worlds go by their numbers

    def label(self, world: int, prefix: str = "") -> str:
        """The world as a text shows it. The prefix stands before a number."""
        return f"{prefix}{world}" if self.names is None else world_label(self.names[world])


def world_label(name: str) -> str:
    return name if re.fullmatch(r"[0-9]+(\.[0-9]+)*|[vV]", name) else plain_name(name)
