"""MoSaiC, the RECAR paper's instance for modal logic. Without the recursive call it is the `cegar` engine.

The paper stops at nm + 1 worlds, which is too few. Here n worlds are exact only once the first n worlds
of a tree model are shown to be contradictory; docs/papers.md says why that is sound and always happens.
"""

from __future__ import annotations

from dataclasses import dataclass

from modalsat.encodings.task import Task
from modalsat.encodings.worlds import Growth
from modalsat.modal.model import Model
from modalsat.modal.normal_form import Kind
from modalsat.recar.loop import recar

# Well inside Python's limit on recursion. Skipping a recursive call costs only time.
_DEEPEST_CALL = 200


@dataclass
class Call:
    task: Task
    depth: int = 0

    def size(self) -> int:
        form = self.task.form
        parts = form.subformulas(form.roots)
        return sum(len(form.operands(part)) for part in parts if form.kind(part) >= Kind.AND)


class Worlds:
    """The formula over n worlds, in one incremental solver."""

    def __init__(self, call: Call, select_conjuncts: bool) -> None:
        self.call, self.oracle = call, call.task.resources.new_oracle()
        self.encoding = call.task.relational_encoding(
            self.oracle.add_clause, Growth.SELECTED, 1, select_conjuncts
        )
        self.core: set[int] = set()
        # While this is assumed, each of the worlds 1 to `tree_size - 1` serves one diamond of an earlier one.
        self.is_tree = self.encoding.new_variable()
        self.tree_size = 1

    def solve(self, assumption: int) -> bool:
        assumptions = [assumption, *self.encoding.conjunct_selectors.values()]
        return bool(self.call.task.resources.solve(self.oracle, assumptions))

    def trace(self, message: str) -> None:
        self.call.task.resources.trace(f"{'  ' * self.call.depth}depth {self.call.depth}: {message}")


@dataclass
class Mosaic:
    recursive: bool

    def over(self, call: Call) -> Worlds:
        return Worlds(call, select_conjuncts=self.recursive)

    def check(self, worlds: Worlds) -> Model | None:
        encoding = worlds.encoding
        worlds.call.task.resources.note_size(encoding)
        satisfiable = worlds.solve(-encoding.selector(encoding.size))
        worlds.trace(f"over-approximation with {encoding.size} worlds: {'no ' * (not satisfiable)}model")
        if satisfiable:
            return encoding.model(set(worlds.oracle.get_model()))
        worlds.core = set(worlds.oracle.get_core())
        return None

    def is_exact(self, call: Call, worlds: Worlds) -> bool:
        encoding = worlds.encoding
        while worlds.solve(worlds.is_tree):
            true = set(worlds.oracle.get_model())
            waiting = [
                d
                for d in encoding.demands
                if not d.pinned and d.source < worlds.tree_size and d.guard in true
            ]
            if not waiting or worlds.tree_size == encoding.size:
                return False
            demand = min(waiting, key=lambda demand: demand.source)
            demand.pinned = True
            encoding.add([-worlds.is_tree, -demand.guard, demand.witness(worlds.tree_size)])
            encoding.complete()
            worlds.tree_size += 1
        worlds.trace(f"a tree of {worlds.tree_size} worlds is contradictory, so no number of worlds will do")
        return True

    def under(self, call: Call, worlds: Worlds) -> Call | None:
        selectors = worlds.encoding.conjunct_selectors
        kept = {conjunct for conjunct, selector in selectors.items() if selector in worlds.core}
        if len(kept) == len(selectors) or call.depth >= _DEEPEST_CALL:
            return None
        task = call.task
        at_root, everywhere = task.form.formulas(
            lambda conjunction, conjunct: (conjunction, conjunct) in kept
        )
        smaller = Call(Task(at_root, everywhere, task.logics, task.agents, task.resources), call.depth + 1)
        if smaller.size() >= call.size():
            return None
        worlds.trace(f"under-approximation: the core keeps {len(kept)} of {len(selectors)} conjuncts")
        task.resources.counts["recursive_calls"] += 1
        return smaller

    def refine(self, worlds: Worlds, hint: Model | None) -> Worlds:
        # The formula needs at least as many worlds as a part of it does.
        worlds.encoding.grow_to(max(worlds.encoding.size + 1, len(hint.worlds) if hint else 0))
        return worlds


def solve_with_mosaic(task: Task, recursive: bool) -> Model | None:
    return recar(Call(task), Mosaic(recursive))
