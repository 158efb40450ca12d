"""Minimal conflicting sets of premises (MUSes)."""

from __future__ import annotations

from collections.abc import Iterator

from modalsat._native import SatSolver
from modalsat.explain.subsets import Subsets


def minimal_conflict(subsets: Subsets, conflict: set[int]) -> set[int]:
    """Deletes premises from an inconsistent set. Each core drops many at once, and rotation keeps many."""
    necessary: set[int] = set()
    while undecided := conflict - necessary:
        subsets.best_so_far = conflict
        candidate = max(undecided)
        verdict = subsets.check(conflict - {candidate})
        if verdict.consistent:
            necessary |= {candidate, *subsets.rotations(conflict, candidate, necessary)}
        else:
            conflict = verdict.premises
    subsets.best_so_far = None
    return conflict


class Unexplored:
    """The subsets that hold no known conflict and lie in no known consistent set (MARCO; Liffiton et al., 2016)."""

    def __init__(self, subsets: Subsets) -> None:
        self._soft, self._solver = subsets.soft, SatSolver(subsets.limits)
        self._conflicts_with: dict[int, list[set[int]]] = {index: [] for index in subsets.soft}

    def maximal(self) -> set[int] | None:
        # Variable k + 1 says that premise k is dropped.
        if not self._solver.solve():
            return None
        dropped = {literal - 1 for literal in self._solver.get_model() if literal > 0}
        for index in sorted(dropped):
            if all(len(conflict & dropped) > 1 for conflict in self._conflicts_with[index]):
                dropped.remove(index)
        return self._soft - dropped

    def exclude_supersets(self, conflict: set[int]) -> None:
        self._solver.add_clause([index + 1 for index in sorted(conflict)])
        for index in conflict:
            self._conflicts_with[index].append(conflict)

    def exclude_subsets(self, consistent: set[int]) -> None:
        self._solver.add_clause([-index - 1 for index in sorted(self._soft - consistent)])


def conflicts_and_repairs(subsets: Subsets) -> Iterator[tuple[bool, set[int]]]:
    """Every minimal conflict (True) and every minimal repair (False). A consistent maximal seed needs no growing."""
    unexplored = Unexplored(subsets)
    while (seed := unexplored.maximal()) is not None:
        verdict = subsets.check(seed)
        if verdict.consistent:
            unexplored.exclude_subsets(seed)
            yield False, subsets.soft - seed
        else:
            conflict = minimal_conflict(subsets, verdict.premises)
            unexplored.exclude_supersets(conflict)
            yield True, conflict


def all_conflicts(subsets: Subsets) -> Iterator[set[int]]:
    return (found for is_conflict, found in conflicts_and_repairs(subsets) if is_conflict)
