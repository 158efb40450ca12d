"""The first worlds of a tree model. If they are contradictory, no model of any size exists."""

from __future__ import annotations

from modalsat.encodings.task import Task
from modalsat.encodings.worlds import Growth


class TreePrefix:
    """Each world after the root serves one diamond of an earlier world, and the other diamonds ask nothing.

    Any model satisfies these clauses: read each world here as a witness of its diamond there.
    """

    def __init__(self, task: Task) -> None:
        self._resources = task.resources
        self._oracle = task.resources.new_oracle()
        self._encoding = task.relational_encoding(self._oracle.add_clause, Growth.UNSERVED)

    @property
    def size(self) -> int:
        return self._encoding.size

    def is_contradictory_within(self, most_worlds: int) -> bool:
        encoding = self._encoding
        while self._resources.solve(self._oracle):
            true = set(self._oracle.get_model())
            waiting = [demand for demand in encoding.demands if not demand.pinned and demand.guard in true]
            if not waiting or encoding.size >= most_worlds:
                return False
            # Oldest first, so that every diamond that stays true gets its turn.
            encoding.pin([min(waiting, key=lambda demand: demand.source)])
        return True
