"""Kripke models, as values, as tables and as JSON."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, final

from modalsat.errors import InputError
from modalsat.modal.evaluation import Evaluation, Relation, Structure
from modalsat.modal.formula import Formula, formula_from, graph_of
from modalsat.modal.logics import Logics
from modalsat.modal.names import DEFAULT_AGENT, agent_name, checked_name, natural_key
from modalsat.modal.notation import plain_name, quoted

FORMAT_VERSION = 1


@final
class Model:
    """Worlds numbered from 0, the atoms true in each, a relation for each agent, and a root."""

    def __init__(
        self, worlds: Iterable[Iterable[str]], relations: Mapping[str, Iterable[Sequence[int]]], root: int = 0
    ) -> None:
        self._worlds = tuple(frozenset(checked_name(name, "atom") for name in atoms) for atoms in worlds)
        self._root = self._checked_world(root)
        self._logics = Logics()  # known to hold, so that a picture can leave out the edges that they imply
        gathered: dict[str, list[set[int]]] = {}
        for agent, edges in relations.items():
            seen = gathered.setdefault(agent_name(agent), [set() for _ in self._worlds])
            for source, target in edges:
                seen[self._checked_world(source)].add(self._checked_world(target))
        self._successors: dict[str, Relation] = {
            agent: [frozenset(targets) for targets in seen] for agent, seen in gathered.items()
        }

    def _checked_world(self, world: int) -> int:
        if type(world) is not int or not 0 <= world < len(self._worlds):
            raise ValueError(
                f"there is no world {world!r}: the model has {len(self._worlds)}, numbered from 0"
            )
        return world

    @property
    def root(self) -> int:
        return self._root

    @property
    def worlds(self) -> tuple[frozenset[str], ...]:
        """The atoms that are true in each world."""
        return self._worlds

    @property
    def relations(self) -> dict[str, list[tuple[int, int]]]:
        """Every edge of each agent."""
        return {
            agent: [(source, target) for source, targets in enumerate(seen) for target in sorted(targets)]
            for agent, seen in self._successors.items()
        }

    def successors(self, world: int, agent: str | int = DEFAULT_AGENT) -> frozenset[int]:
        """The worlds that the agent sees from this one."""
        seen = self._successors.get(agent_name(agent))
        self._checked_world(world)
        return seen[world] if seen else frozenset()

    def satisfies(self, formula: Formula | str, world: int | None = None) -> bool:
        """Whether the formula, or its text, is true in the world, by default the root."""
        world = self._root if world is None else self._checked_world(world)
        graph = graph_of([formula_from(formula)])
        return Evaluation(graph, [frozenset({world})], self._worlds, self._successors).holds(
            graph.roots[0], world
        )

    def to_json(self) -> dict[str, Any]:
        """The model as `--json` writes it, ready for `json.dump`."""
        return {
            "version": FORMAT_VERSION,
            "root": self._root,
            "worlds": [sorted(atoms, key=natural_key) for atoms in self._worlds],
            "relations": {agent: [list(edge) for edge in edges] for agent, edges in self.relations.items()},
        }

    @classmethod
    def from_json(cls, data: Any) -> Model:
        """Reads what `to_json` gives. Raises InputError for anything else."""
        if not isinstance(data, dict) or "worlds" not in data:
            raise InputError('a model is a JSON object with "worlds", "relations" and "root"')
        if data.get("version", FORMAT_VERSION) != FORMAT_VERSION:
            raise InputError(
                f"the model has format version {data['version']!r}, which needs a newer modalsat"
            )
        worlds, relations = data["worlds"], data.get("relations", {})
        if not _is_list_of_lists(worlds):
            raise InputError('"worlds" must list each world as a list of its true atoms')
        if not isinstance(relations, dict) or not all(
            _is_list_of_lists(edges) and all(len(edge) == 2 for edge in edges) for edges in relations.values()
        ):
            raise InputError('"relations" must map each agent to a list of edges such as [0, 1]')
        try:
            return cls(worlds, relations, data.get("root", 0))
        except (TypeError, ValueError) as error:
            raise InputError(str(error)) from None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return (self._root, self._worlds, self._successors) == (other._root, other._worlds, other._successors)

    def __hash__(self) -> int:
        return hash((self._root, self._worlds))

    def __repr__(self) -> str:
        return f"<Model of {len(self._worlds)} world{'s' * (len(self._worlds) != 1)}>"

    def __str__(self) -> str:
        """A table with a row for each world."""
        only_default = list(self._successors) == [DEFAULT_AGENT]
        agents = (agent if agent.isalnum() else quoted(agent) for agent in self._successors)
        rows = [["world", "true atoms", *("sees" if only_default else f"{agent} sees" for agent in agents)]]
        for world, atoms in enumerate(self._worlds):
            cells = [[plain_name(name) for name in sorted(atoms, key=natural_key)]]
            cells += [[str(target) for target in sorted(seen[world])] for seen in self._successors.values()]
            label = f"{world} (root)" if world == self._root else str(world)
            rows.append([label, *(" ".join(cell) or "-" for cell in cells)])
        widths = [min(60, max(map(len, column))) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _repr_svg_(self) -> str:
        from modalsat.modal.drawing import svg_of

        return svg_of(structure_of(self), self._logics)


def _is_list_of_lists(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, list) for item in value)


def model_from(worlds: Iterable[Iterable[str]], successors: Mapping[str, Relation], root: int = 0) -> Model:
    """Builds a model without listing its edges, so that the worlds of a cluster share one set."""
    model = Model(worlds, {}, root)
    model._successors = {agent: list(successors[agent]) for agent in sorted(successors, key=natural_key)}
    return model


def structure_of(model: Model) -> Structure:
    return Structure(model._worlds, model._successors, model._root)
