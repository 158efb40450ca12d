"""How the core speaks of one agent's relation, where that has one of the fifteen logics."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from modalsat.modal.closure import closed_under
from modalsat.modal.evaluation import Relation, Structure
from modalsat.modal.formula import TRUE, Formula, all_of
from modalsat.modal.logics import Condition, K, Logic
from modalsat.modal.modalities import Reach, modality_name
from modalsat.reduction.core import Core, box, diamond


class Direct:
    """The core has the agent as it is. The subclasses differ where they say so."""

    # Whether `diamond` needs a formula that makes its body false.
    needs_denial = False

    def __init__(self, core: Core, agent: str, logic: Logic) -> None:
        self.core, self.agent = core, agent
        core.logic_of[agent] = logic

    def box(self, body: Formula) -> Formula:
        return box(self.agent, body)

    def diamond(self, body: Formula, denial: Formula) -> Formula:
        return diamond(self.agent, body)

    def restored(self, model: Structure, check_limits: Callable[[], None]) -> Relation:
        """The agent's relation, from a model of the core."""
        return model.successors[self.agent]


class Generated(Direct):
    """The core has some edges, which can be followed both ways. The relation is the least that holds them, holds
    the relations of its `parts`, and has the logic's conditions.

    So a diamond takes one edge, and a box must follow every path that the conditions would cut short.
    """

    def __init__(self, core: Core, agent: str, logic: Logic, parts: Sequence[Generated]) -> None:
        super().__init__(core, agent, K)
        self.converse = modality_name(Reach.CONVERSE, [agent])
        self._logic, self._parts = logic, parts
        core.logic_of[self.converse] = K
        core.converses |= {agent: self.converse, self.converse: agent}
        if logic.traits.serial and not logic.traits.reflexive:
            core.require(diamond(agent, TRUE))
        self.along = cache(self._along)

    def box(self, body: Formula) -> Formula:
        return self.along(True, body)

    def _along(self, is_forward: bool, body: Formula) -> Formula:
        """The box of the relation, or of its converse."""
        conditions, traits = self._logic.conditions, self._logic.traits
        if traits.joins_own_cluster:
            return self._any_path(body) if traits.reflexive else self._step_either_way(self._any_path(body))
        if traits.sees_whole_cluster:
            if is_forward:
                return self._any_path(self._step(True, body))
            return self._step(False, self._any_path(body))
        if traits.forms_clusters:
            return self._step(is_forward, body) & self._step(False, self._any_path(self._step(True, body)))
        if Condition.TRANSITIVE in conditions:
            onward = self.core.atom(
                ("onward", self.agent if is_forward else self.converse, body),
                lambda atom: body & self._step(is_forward, atom),
            )
            return onward if traits.reflexive else self._step(is_forward, onward)
        seen = self._step_either_way(body) if traits.passes_bodies_back else self._step(is_forward, body)
        return body & seen if traits.reflexive else seen

    def _step(self, is_forward: bool, body: Formula) -> Formula:
        own = box(self.agent if is_forward else self.converse, body)
        return all_of([own, *(part.along(is_forward, body) for part in self._parts)])

    def _step_either_way(self, body: Formula) -> Formula:
        return self._step(True, body) & self._step(False, body)

    def _any_path(self, body: Formula) -> Formula:
        return self.core.atom(("any-path", self.agent, body), lambda atom: body & self._step_either_way(atom))

    def restored(self, model: Structure, check_limits: Callable[[], None]) -> Relation:
        edges = [model.successors[self.agent], *(part.restored(model, check_limits) for part in self._parts)]
        direct = [set().union(*seen) for seen in zip(*edges, strict=True)]
        return closed_under(direct, self._logic.conditions, check_limits)


class Converse(Direct):
    def __init__(self, forward: Generated) -> None:
        super().__init__(forward.core, forward.converse, K)
        self._forward = forward

    def box(self, body: Formula) -> Formula:
        return self._forward.along(False, body)


class Universal(Direct):
    """A witness may be any world, so an agent without boxes reaches it."""

    def box(self, body: Formula) -> Formula:
        return self.core.everywhere(body)
