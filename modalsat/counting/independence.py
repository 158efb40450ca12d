"""Sorts an agent's demands into groups that can be met separately.

Different atoms are not enough: in K, `[]p & []~p` forbids `<>q`. But the product of two serial models is a model
of the same logic, in which each keeps the truth of its formulas. So groups that share no atom, even through a global
premise, can be met together if each has a serial model, or even if all but one have.

A dead end at the root is the abstraction's business. Below it, one matters only to a group that has a further
modality there, of an agent who is not serial. Such a group is *delicate*; any other can be given a serial model.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from modalsat._native import Limits
from modalsat.counting.abstraction import Abstraction, Demand
from modalsat.counting.searching import Classes
from modalsat.modal.logics import Logics, logic_with_axioms


@dataclass
class Group:
    agent: str
    demands: list[Demand]
    is_delicate: bool
    # Whether successors that serve different diamonds need not know of each other.
    has_separate_diamonds: bool


class Grouping:
    def __init__(self, abstraction: Abstraction, limits: Limits) -> None:
        shapes, self._logics = abstraction.shapes, abstraction.logics
        inner = shapes.within([demand.body for demand in abstraction.demands] + abstraction.global_conjuncts)
        classes = Classes()
        for reference in inner:
            limits.check()
            for operand in shapes.operands(reference):
                # The constants are node 0, and tie nothing together.
                if operand > 1:
                    classes.join(operand >> 1, reference >> 1)
        inner_agents: defaultdict[int, set[str]] = defaultdict(set)
        for reference in inner:
            if agent := shapes.agent(reference):
                inner_agents[classes.leader(reference >> 1)].add(agent)
        self._all_inner_agents = set().union(*inner_agents.values())
        members: defaultdict[tuple[str, int], list[Demand]] = defaultdict(list)
        for demand in abstraction.demands:
            members[demand.agent, classes.leader(demand.body >> 1)].append(demand)
        self.groups: dict[str, list[Group]] = {agent: [] for agent in abstraction.sees}
        for (agent, leader), demands in members.items():
            self.groups[agent].append(self._group(agent, demands, inner_agents[leader]))

    def merged(self, groups: list[Group]) -> Group:
        """The one group that may need dead ends. It answers for all the global premises."""
        demands = [demand for group in groups for demand in group.demands]
        return self._group(groups[0].agent, demands, self._all_inner_agents)

    def _group(self, agent: str, demands: list[Demand], inner_agents: set[str]) -> Group:
        traits = self._logics.of(agent).traits
        is_delicate = not all(self._logics.of(other).traits.serial for other in inner_agents)
        looks_around = (traits.forms_clusters or traits.passes_bodies_back) and agent in inner_agents
        return Group(agent, demands, is_delicate, not looks_around)


def made_serial(logics: Logics, agents: list[str]) -> Logics:
    return Logics(by_agent={agent: logic_with_axioms(logics.of(agent).axioms() + "D") for agent in agents})
