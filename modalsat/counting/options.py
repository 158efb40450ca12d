"""How clauses are to be counted or compiled."""

from __future__ import annotations

from dataclasses import dataclass

from modalsat.tuning import CACHE_MEGABYTES, CACHE_SHARE

STEPS = ("backbone", "equivalences", "gates", "vivification", "definability", "elimination")
TARGETS = ("ddnnf", "eadt")


@dataclass(frozen=True)
class CountingOptions:
    memory: float | None = None  # megabytes
    disabled: frozenset[str] = frozenset()  # of STEPS
    is_disjunctive: bool = False  # projMC, in place of branching on the shown variables
    partitions: bool = False  # d4's cutsets, in place of a tree decomposition

    @property
    def cache_bytes(self) -> int:
        megabytes = CACHE_MEGABYTES if self.memory is None else self.memory * CACHE_SHARE
        return int(min(megabytes * 2**20, 2**62))
