"""Closures of a relation, in which worlds that see the same worlds share one set."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set

from modalsat._native import LimitReached
from modalsat.modal.evaluation import Relation, Worlds, viewers_by_set
from modalsat.modal.logics import Condition
from modalsat.tuning import MOST_STORED_SUCCESSORS

TOO_LARGE = "the model is too large to build"


def closed_under(direct: list[set[int]], conditions: Condition, check_limits: Callable[[], None]) -> Relation:
    """The least relation with these edges and with any of T, B, 4 and 5. It adds to the sets that it is given."""
    for world, seen in enumerate(direct):
        if Condition.REFLEXIVE in conditions:
            seen.add(world)
        for target in seen if Condition.SYMMETRIC in conditions else ():
            direct[target].add(world)
    if Condition.TRANSITIVE in conditions and Condition.EUCLIDEAN not in conditions:
        return _closed_transitively(direct, check_limits)
    closed = [Worlds(seen) for seen in direct]
    for component in components_of(closed) if Condition.EUCLIDEAN in conditions else ():
        check_limits()
        cluster = Worlds().union(*(direct[world] for world in component))
        for world in component if Condition.TRANSITIVE in conditions else cluster:
            closed[world] = cluster
    return closed


def _closed_transitively(direct: list[set[int]], check_limits: Callable[[], None]) -> Relation:
    closed = [Worlds()] * len(direct)
    distinct: set[Worlds] = set()
    stored = 0
    for worlds, reached in transitive_closure(direct):
        check_limits()
        stored += 0 if reached in distinct else len(reached)
        if stored > MOST_STORED_SUCCESSORS:
            raise LimitReached(TOO_LARGE)
        distinct.add(reached)
        for world in worlds:
            closed[world] = reached
    return closed


def reversed_relation(relation: Relation) -> Relation:
    groups = list(viewers_by_set(relation, range(len(relation))).items())
    seen_by: list[list[int]] = [[] for _ in relation]
    for position, (seen, _) in enumerate(groups):
        for target in seen:
            seen_by[target].append(position)
    viewers = {
        key: Worlds(world for at in key for world in groups[at][1]) for key in set(map(tuple, seen_by))
    }
    return [viewers[tuple(positions)] for positions in seen_by]


def components_of(relation: Relation) -> list[list[int]]:
    """The groups of worlds that the edges join, in either direction."""
    neighbours: list[set[int]] = [set() for _ in relation]
    for seen, viewers in viewers_by_set(relation, range(len(relation))).items():
        for world in (*seen, *viewers) if seen else ():
            neighbours[world].add(viewers[0])
            neighbours[viewers[0]].add(world)
    return list(_components(neighbours))


def transitive_closure(direct: Sequence[Set[int]]) -> Iterator[tuple[list[int], Worlds]]:
    """Each group of worlds that reach each other, with all that they reach."""
    components: list[list[int]] = []
    closures: list[Worlds] = []
    component_of = [0] * len(direct)
    known: dict[frozenset[int], Worlds] = {}  # by the components that one step enters
    distinct: dict[Worlds, Worlds] = {}
    for number, members in enumerate(_components(direct)):
        components.append(members)
        for world in members:
            component_of[world] = number
        entered = frozenset(component_of[target] for world in members for target in direct[world])
        if entered not in known:
            reached: set[int] = set()
            # A later component may reach an earlier one, which then adds nothing.
            for other in sorted(entered, reverse=True):
                if components[other][0] not in reached:
                    reached.update(components[other], closures[other] if other != number else ())
            closure = Worlds(reached)
            known[entered] = distinct.setdefault(closure, closure)
        closures.append(known[entered])
        yield members, known[entered]


def _components(direct: Sequence[Set[int]]) -> Iterator[list[int]]:
    """Tarjan's strongly connected components, each after all that it reaches."""
    finished = len(direct)
    low: dict[int, int] = {}  # the lowest place on the stack that a world is known to reach
    stack: list[int] = []
    path: list[tuple[int, int, Iterator[int]]] = []

    def enter(world: int) -> None:
        low[world] = len(stack)
        path.append((world, len(stack), iter(direct[world])))
        stack.append(world)

    for start in range(len(direct)):
        if start not in low:
            enter(start)
        while path:
            world, place, targets = path[-1]
            unvisited = next((target for target in targets if target not in low), None)
            if unvisited is not None:
                enter(unvisited)
                continue
            path.pop()
            low[world] = min([place, *(low[target] for target in direct[world])])
            if low[world] == place:
                members = stack[place:]
                del stack[place:]
                low.update(dict.fromkeys(members, finished))
                yield members
