"""What the members know together: the cubes, the lemmas on their way, and how the work ended."""

from __future__ import annotations

import threading
from collections import Counter, deque
from collections.abc import Callable, Hashable
from itertools import accumulate
from typing import Any

from modalsat import tuning
from modalsat.parallel.cubes import Cubes
from modalsat.parallel.member import Report, Task

# These describe the problem, and every member has the same, so they are not added up.
_NOT_WORK = ("nodes", "irrelevant_nodes", "contradictions", "width")


class Team:
    """Any thread may call it. Once it is over, nothing in it changes. It calls `when_over` at that moment."""

    def __init__(self, when_over: Callable[[], None]) -> None:
        self.cubes = Cubes()
        self.is_over = False
        self.witness: Any = None
        self.fault: BaseException | None = None
        self._lock, self._when_over = threading.Lock(), when_over
        self._fingerprint: int | None = None
        self._for_newcomers: deque[bytes] = deque(maxlen=tuning.MOST_PARCELS_KEPT)
        self._inboxes: dict[Hashable, deque[bytes]] = {}
        self._statistics: dict[Hashable, dict[str, int]] = {}

    def next_task(self, member: Hashable, seconds: float) -> Task | None:
        with self._lock:
            if self.is_over:
                return None
            inbox = self._inboxes.get(member, self._for_newcomers)
            self._inboxes[member] = deque(maxlen=tuning.MOST_PARCELS_KEPT)
            return Task(*self.cubes.place(member), _newest(inbox), seconds, self._fingerprint)

    def take(self, member: Hashable, report: Report) -> None:
        with self._lock:
            if self.is_over:
                return
            self._fingerprint, self._statistics[member] = report.fingerprint, report.statistics
            if report.lemmas:
                self._for_newcomers.append(report.lemmas)
                for other in self._inboxes.keys() - {member}:
                    self._inboxes[other].append(report.lemmas)
            if report.finding:
                self.cubes.close(report.cube, report.finding)
            else:
                self.cubes.note_stuck(report.cube, report.splits)
            if report.witness is not None or self.cubes.are_all_closed():
                self.is_over, self.witness = True, report.witness
                self._when_over()

    def lose(self, member: Hashable) -> None:
        """Its cube goes to the next that asks."""
        with self._lock:
            self.cubes.leave(member)
            self._inboxes.pop(member, None)

    def stop(self, fault: BaseException | None = None) -> None:
        with self._lock:
            if not self.is_over:
                self.is_over, self.fault = True, fault
                self._when_over()

    def statistics(self) -> dict[str, int]:
        total: Counter[str] = Counter()
        for counts in self._statistics.values():
            total.update(
                {key: count for key, count in counts.items() if key not in _NOT_WORK or key not in total}
            )
        return {**total, "members": len(self._statistics), "cubes": len(self.cubes.closed)}


def _newest(parcels: deque[bytes]) -> bytes:
    """In a large team, adopting every lemma would leave no time to search."""
    sizes_before = accumulate(map(len, reversed(parcels)), initial=0)
    return b"".join(
        parcel
        for parcel, before in zip(reversed(parcels), sizes_before, strict=False)
        if before < tuning.MOST_BYTES_ADOPTED
    )
