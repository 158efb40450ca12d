"""A problem made ready for the encodings, with the means to solve them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from modalsat._native import Limits
from modalsat.encodings.relational import RelationalEncoding
from modalsat.encodings.s5 import S5Encoding
from modalsat.encodings.worlds import AddClause, Growth, WorldEncoding
from modalsat.modal.formula import Formula, all_of, nodes_of
from modalsat.modal.logics import S5, Logics
from modalsat.modal.model import Model, structure_of
from modalsat.modal.normal_form import NormalForm
from modalsat.modal.problem import Problem, global_formulas, is_basic, local_formulas, model_agents
from modalsat.reduction.reduction import Reduction
from modalsat.sat.oracle import BUILTIN, Oracle, oracle_factory

Encoding = TypeVar("Encoding", bound=WorldEncoding)


@dataclass
class Resources:
    """What one problem may use, and what it has used."""

    limits: Limits
    backend: str = BUILTIN
    trace: Callable[[str], None] = lambda _: None
    counts: Counter[str] = field(default_factory=Counter)

    def new_oracle(self) -> Oracle:
        return oracle_factory(self.backend, self.limits)()

    def solve(
        self, oracle: Oracle, assumptions: Sequence[int] = (), budget: int | None = None
    ) -> bool | None:
        self.limits.check()
        self.counts["sat_calls"] += 1
        return oracle.solve(assumptions, budget)

    def note_size(self, encoding: WorldEncoding) -> None:
        sizes = {
            "worlds": encoding.size,
            "variables": encoding.variable_count,
            "clauses": encoding.clause_count,
        }
        self.counts |= Counter(sizes)


class Task:
    """A formula for the root and one for every world, in normal form."""

    def __init__(
        self,
        at_root: Formula,
        everywhere: Formula,
        logics: Logics,
        agents: Sequence[str],
        resources: Resources,
    ) -> None:
        self.logics, self.agents, self.resources = logics, agents, resources
        self.form = NormalForm(nodes_of([at_root, everywhere]), logics, resources.limits)
        self.at_root, self.everywhere = self.form.roots[:1], self.form.roots[1:]
        # From a model of the task to one of its problem.
        self.restored: Callable[[Model], Model] = lambda model: model

    @classmethod
    def of(cls, problem: Problem, resources: Resources, most_worlds: int = 0) -> Task:
        """With common knowledge, the task is right only for models of at most `most_worlds`."""
        agents = model_agents(problem)
        if is_basic(problem):
            formulas = (all_of(local_formulas(problem)), all_of(global_formulas(problem)))
            return cls(*formulas, problem.logic, agents, resources)
        reduction = Reduction(problem.logic, agents, None, resources.limits.check)
        core = reduction.core
        at_root = reduction.translated([each.formula for each in problem.premises if not each.is_global])
        at_root += reduction.translated(
            [] if problem.conclusion is None else [problem.conclusion], hold=False
        )
        everywhere = reduction.translated(global_formulas(problem))
        everywhere += core.rules() + [eventuality.bounded(most_worlds) for eventuality in core.eventualities]
        logics = replace(core.logics(), subrelations=problem.logic.subrelations)
        task = cls(all_of(at_root), all_of(everywhere), logics, list(core.logic_of), resources)
        task.restored = lambda model: reduction.restored(structure_of(model), agents)
        return task

    def is_one_agent_s5(self) -> bool:
        return len(self.agents) == 1 and self.logics.of(self.agents[0]) == S5

    def s5_encoding(self, add_clause: AddClause, growth: Growth, caching: bool = True) -> S5Encoding:
        """It has no worlds yet, and the formula for the root is not yet required."""
        encoding = S5Encoding(self.form, self.agents[0], add_clause, self.resources.limits, growth, caching)
        encoding.require_everywhere(self.everywhere)
        return encoding

    def relational_encoding(
        self, add_clause: AddClause, growth: Growth, size: int = 1, select_conjuncts: bool = False
    ) -> RelationalEncoding:
        limits = self.resources.limits
        encoding = RelationalEncoding(
            self.form, self.logics, self.agents, add_clause, limits, growth, select_conjuncts
        )
        encoding.require_everywhere(self.everywhere)
        return self.started(encoding, size)

    def started(self, encoding: Encoding, size: int) -> Encoding:
        """Gives the encoding its first worlds, and requires the formula of world 0."""
        encoding.add_worlds(size)
        encoding.require_at_root(self.at_root)
        encoding.complete()
        return encoding
