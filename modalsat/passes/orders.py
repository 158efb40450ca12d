"""GL, Grz, S4.2 and S4.3, whose finite frames are orders."""

from __future__ import annotations

from typing import ClassVar

from modalsat.modal.formula import TRUE, Formula, any_of, complement
from modalsat.modal.logics import GL, GRZ, K4, S4, S4_2, S4_3, S5, Logic
from modalsat.modal.operators import Feature, Names, Operator
from modalsat.models.closure import closed_under, components_of
from modalsat.models.relation import Relation, Structure, Worlds
from modalsat.passes.base import Pass, Steps
from modalsat.passes.core import Core, box, diamond, rigid


class _OfAgents(Pass):
    """Rewrites the boxes and diamonds of the agents that have some logics."""

    operators = (Operator.BOX, Operator.DIAMOND)
    core_logics: ClassVar[dict[Logic, Logic]]

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self.agents = {agent: logic for agent, logic in core.logic_of.items() if logic in self.core_logics}
        core.logic_of |= {agent: self.core_logics[logic] for agent, logic in self.agents.items()}

    def rewritten(self, operator: Operator, names: Names, children: list[Formula]) -> Steps:
        if operator not in self.operators or names[0] not in self.agents:
            return (yield from super().rewritten(operator, names, children))
        if operator is Operator.BOX:
            return self.box(names[0], (yield children[0]))
        return (yield from self.diamond(names[0], children[0]))

    def restore_model(self, model: Structure) -> Structure:
        restored = {agent: self.restored(agent, model) for agent in self.agents}
        return model._replace(successors={**model.successors, **restored})

    def box(self, agent: str, body: Formula) -> Formula:
        raise NotImplementedError

    def diamond(self, agent: str, untranslated: Formula) -> Steps:
        return diamond(agent, (yield untranslated))

    def restored(self, agent: str, model: Structure) -> Relation:
        raise NotImplementedError


class WellFounded(_OfAgents):
    """GL: a diamond has a last witness (Löb's axiom). That is in no loop, so the loops' edges can go.

    Grz is the same, where each world sees itself too.
    """

    removes = frozenset({Feature.GL, Feature.GRZ})
    core_logics: ClassVar = {GL: K4, GRZ: K4}

    def box(self, agent: str, body: Formula) -> Formula:
        return box(agent, body) if self.agents[agent] == GL else body & box(agent, body)

    def diamond(self, agent: str, untranslated: Formula) -> Steps:
        body, denial = (yield untranslated), (yield complement(untranslated))
        last_witness = diamond(agent, body & box(agent, denial))
        return last_witness if self.agents[agent] == GL else body | last_witness

    def restored(self, agent: str, model: Structure) -> Relation:
        relation, loops = model.successors[agent], self.agents[agent] == GRZ
        strict = (
            (world, [later for later in seen if world not in relation[later]])
            for world, seen in relation.items()
        )
        return Relation(((world, seen + [world] * loops) for world, seen in strict), loops)


class Convergent(_OfAgents):
    """S4.2. Worlds that the edges join, in either direction, all see one last cluster."""

    removes = frozenset({Feature.S4_2})
    core_logics: ClassVar = {S4_2: S4}

    def start(self) -> None:
        for agent in self.agents:
            self.require(diamond(agent, self._is_last(agent)))

    def _is_last(self, agent: str) -> Formula:
        return self.atom(("last", agent), lambda atom: atom >> box(agent, atom))

    def box(self, agent: str, body: Formula) -> Formula:
        return box(agent, body) & self.atom(
            ("at-last", agent, body),
            lambda atom: ((atom & self._is_last(agent)) >> body) & rigid(atom, agent),
        )

    def restored(self, agent: str, model: Structure) -> Relation:
        relation, (name,) = model.successors[agent], self._is_last(agent).names
        restored = dict(relation)
        for component in components_of(relation):
            last = Worlds(world for world in component if name in model.worlds[world])
            restored |= relation.widened(component, last)
        return Relation(restored.items(), loops=True)


class Connected(_OfAgents):
    """S4.3: a chain of clusters. The agent keeps the clusters, and a second agent leads to the next one.

    One successor must serve all the diamonds that are left for later, so boxes carry those, as atoms. Each next
    cluster is the last to serve one of them, which ends the chain.
    """

    removes = frozenset({Feature.S4_3})
    core_logics: ClassVar = {S4_3: S5}

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._next = {agent: core.new_agent(">", agent) for agent in self.agents}
        self._put_off: dict[str, list[Formula]] = {agent: [] for agent in self.agents}

    def box(self, agent: str, body: Formula) -> Formula:
        return self.atom(
            ("from-here", agent, body),
            lambda atom: atom >> (box(agent, body & atom) & box(self._next[agent], atom)),
        )

    def diamond(self, agent: str, untranslated: Formula) -> Steps:
        body, onward, put_off = (yield untranslated), self._next[agent], self._put_off[agent]
        here, goes_on = (
            diamond(agent, body),
            self.atom(("goes-on", agent), lambda atom: atom >> diamond(onward, TRUE)),
        )

        def one_is_served() -> Formula:
            return goes_on >> any_of(later & box(onward, complement(later)) for later in put_off)

        def carried(later: Formula) -> Formula:
            put_off.append(later)
            self.core.summaries[goes_on] = one_is_served
            self.core.backends.clear()
            self.require(complement(later) >> box(onward, complement(later)))
            return later >> (box(agent, later) & box(onward, here | later) & goes_on)

        return here | self.atom(("later", agent, body), carried)

    def restored(self, agent: str, model: Structure) -> Relation:
        clusters, nexts = model.successors[agent], model.successors[self._next[agent]]
        put_off = {later.names[0] for later in self._put_off[agent]}
        direct = {world: set(clusters[world]) for world in range(len(model.worlds))}
        for first in set(map(min, direct.values())):
            if not put_off.isdisjoint(model.worlds[first]):
                direct[first].add(min(nexts[first]))
        return closed_under(direct, S4.conditions)
