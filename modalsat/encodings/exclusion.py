"""A lower bound on the size of an S5 model: diamonds that exclude each other need a world each."""

from __future__ import annotations

from itertools import combinations

from modalsat.encodings.task import Task
from modalsat.encodings.worlds import Growth
from modalsat.modal.normal_form import Kind
from modalsat.tuning import MOST_DIAMONDS_COMPARED, WORK_A_PAIR


def exclusive_bodies(task: Task) -> list[int]:
    """Bodies of diamonds that the task requires, no two of which can hold in one world."""
    form, resources = task.form, task.resources
    required = form.conjuncts(task.at_root + task.everywhere)
    bodies = [form.operands(part)[0] for part in required if form.kind(part) is Kind.DIAMOND][
        :MOST_DIAMONDS_COMPARED
    ]
    if len(bodies) < 2:
        return bodies
    oracle = resources.new_oracle()
    encoding = task.s5_encoding(oracle.add_clause, Growth.OPEN)
    encoding.add_worlds(1)
    encoding.require_at_root(part for part in required if form.kind(part) >= Kind.BOX)
    literals = {body: encoding.literal(body, 0) for body in bodies}
    encoding.complete()

    excludes: dict[int, set[int]] = {body: set() for body in bodies}
    for first, second in combinations(bodies, 2):
        if resources.solve(oracle, [literals[first], literals[second]], WORK_A_PAIR) is False:
            excludes[first].add(second)
            excludes[second].add(first)
    return max((_greedy_clique(body, excludes) for body in bodies), key=len)


def _greedy_clique(start: int, neighbours: dict[int, set[int]]) -> list[int]:
    clique, candidates = [start], set(neighbours[start])
    while candidates:
        _, best = max((len(neighbours[vertex] & candidates), vertex) for vertex in candidates)
        clique.append(best)
        candidates &= neighbours[best]
    return clique
