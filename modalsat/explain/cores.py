"""Cores that are kept from one repair to the next (Previti et al., 2017, as in Izza's thesis, algorithm 2.8)."""

from __future__ import annotations

from collections import deque

from modalsat.explain.subsets import Subsets
from modalsat.tuning import MOST_CORES, PREMISES_FOR_A_SMALL_CORE


class KnownCores:
    def __init__(self, subsets: Subsets) -> None:
        self._largest = len(subsets.soft) // PREMISES_FOR_A_SMALL_CORE
        self._cores: deque[set[int]] = deque(maxlen=MOST_CORES)
        # While they are, it pays to ask about each dropped premise alone, for the sake of its core.
        self.are_small = True

    def add(self, core: set[int]) -> None:
        self._cores.append(core)
        self.are_small &= len(core) <= self._largest

    def refusing(self, kept: set[int]) -> set[int]:
        """The premises that cannot join these, since each is all that some core lacks."""
        return {lacking.pop() for core in self._cores if len(lacking := core - kept) == 1}
