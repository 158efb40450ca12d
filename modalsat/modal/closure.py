"""The transitive closure of a relation, in which worlds that reach each other share one set."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set

from modalsat.modal.evaluation import Worlds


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
