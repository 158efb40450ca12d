"""Makes a Kripke model of the worlds and edges that the native search chose.

The search records one edge for each diamond. This adds the edges that the logics imply. A world that
was entered through a Euclidean agent has left that agent's diamonds to its predecessor, so it is
copied into the cluster of each predecessor that uses it.
"""

from __future__ import annotations

from collections.abc import Sequence

from modalsat._native import LimitReached, Limits
from modalsat.modal.closure import TOO_LARGE, closed_under
from modalsat.modal.evaluation import Relation, Worlds
from modalsat.modal.logics import LOGICS, Logics
from modalsat.modal.model import Model, model_from

Skeleton = Sequence[tuple[list[str], list[tuple[str, int, bool]]]]
Cluster = tuple[int, str]  # the world of the skeleton that it belongs to, and the agent


class ModelTooLarge(LimitReached):
    """The search made more worlds than it was to keep."""


class Builder:
    def __init__(self, skeleton: Skeleton, logics: Logics, agents: Sequence[str], limits: Limits) -> None:
        self.logics, self.limits = logics, limits
        self.traits = {agent: logics.of(agent).traits for agent in agents}
        # A world of the model is one of the skeleton, and the cluster that it was entered into, if any.
        self.worlds: list[tuple[int, Cluster | None]] = [(0, None)]
        self.numbers = numbers = {self.worlds[0]: 0}
        self.direct: dict[str, list[set[int]]] = {agent: [] for agent in agents}
        self.members: dict[Cluster, set[int]] = {}
        for number, (original, _) in enumerate(self.worlds):
            limits.check()
            for relation in self.direct.values():
                relation.append(set())
            for agent, target, beyond_sight in skeleton[original][1]:
                # A session may know of agents that this problem lacks.
                if agent not in self.direct:
                    continue
                cluster = (original, agent) if self.traits[agent].forms_clusters else None
                reached = (
                    number if target == original else numbers.setdefault((target, cluster), len(numbers))
                )
                if reached == len(self.worlds):
                    self.worlds.append((target, cluster))
                if cluster:
                    self.members.setdefault(cluster, set()).add(reached)
                if not beyond_sight:
                    self.direct[agent][number].add(reached)

    def relation(self, agent: str) -> Relation:
        traits, direct = self.traits[agent], self.direct[agent]
        if traits.forms_clusters:
            return self._clusters(agent)
        closed = closed_under(direct, self.logics.of(agent).conditions, self.limits.check)
        if not traits.serial:
            return closed
        # A world without a successor has no boxes either.
        return [seen or Worlds({world}) for world, seen in enumerate(closed)]

    def _clusters(self, agent: str) -> Relation:
        traits = self.traits[agent]
        clusters = [
            entered if entered and entered[1] == agent else (original, agent)
            for original, entered in self.worlds
        ]
        occupied = set(self.members)
        for world, cluster in enumerate(clusters):
            if traits.joins_own_cluster if cluster in occupied else traits.serial:
                self.members.setdefault(cluster, set()).add(world)
        members = {cluster: frozenset(self.members.get(cluster, ())) for cluster in set(clusters)}
        return [
            members[cluster]
            if traits.sees_whole_cluster or world in members[cluster]
            else frozenset(self.direct[agent][world])
            for world, cluster in enumerate(clusters)
        ]


def model_from_skeleton(
    found: tuple[Skeleton, dict[str, int]] | None, logics: Logics, agents: Sequence[str], limits: Limits
) -> Model:
    if found is None:
        raise ModelTooLarge(TOO_LARGE)
    # The worlds may have been found in a stronger logic, and are a model only if closed under that one.
    skeleton, stronger = found
    logics = Logics(
        logics.default, {**logics.by_agent, **{agent: LOGICS[at] for agent, at in stronger.items()}}
    )
    builder = Builder(skeleton, logics, agents, limits)
    atoms = (skeleton[original][0] for original, _ in builder.worlds)
    return model_from(atoms, {agent: builder.relation(agent) for agent in agents})
