"""RECAR outside modal logic: can some tasks be put in order?

Each task starts after all that it waits for. Fewer time slots are an over-approximation: a schedule in
them is a schedule. Fewer constraints are an under-approximation: if those cannot be met, nor can all.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from modalsat.recar import recar

Waits = frozenset[tuple[str, str]]  # (earlier, later)
Schedule = dict[str, int]


class Bounded(NamedTuple):
    waits: Waits
    slots: int


def tasks_of(waits: Waits) -> list[str]:
    return sorted({task for pair in waits for task in pair})


class Scheduling:
    def over(self, waits: Waits) -> Bounded:
        return Bounded(waits, 1)

    def check(self, over: Bounded) -> Schedule | None:
        tasks = tasks_of(over.waits)
        schedules = (
            dict(zip(tasks, times, strict=True)) for times in product(range(over.slots), repeat=len(tasks))
        )
        return next((slot for slot in schedules if all(slot[a] < slot[b] for a, b in over.waits)), None)

    def is_exact(self, waits: Waits, over: Bounded) -> bool:
        return over.slots >= len(tasks_of(waits))

    def under(self, waits: Waits, over: Bounded) -> Waits | None:
        """Leaves out the tasks that nothing waits for."""
        awaited = {earlier for earlier, _ in waits}
        fewer = frozenset(pair for pair in waits if pair[1] in awaited)
        return fewer if fewer < waits else None

    def refine(self, over: Bounded, hint: Schedule | None) -> Bounded:
        needed = max(hint.values()) + 1 if hint else 0
        return Bounded(over.waits, max(over.slots + 1, needed))


breakfast = frozenset({("boil", "brew"), ("grind", "brew"), ("brew", "drink")})
print(recar(breakfast, Scheduling()))
print(recar(breakfast | {("brew", "boil")}, Scheduling()))
