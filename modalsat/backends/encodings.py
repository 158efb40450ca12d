"""The papers' engines, which encode a number of worlds as CNF. Each answers one question."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from modalsat._native import Limits
from modalsat.backends.interface import Backend, CoreProblem
from modalsat.encodings.s5_search import solve_s5
from modalsat.encodings.task import Resources, Task
from modalsat.errors import UsageError
from modalsat.modal.formula import agents_of, all_of
from modalsat.modal.logics import S5
from modalsat.modal.names import DEFAULT_AGENT
from modalsat.models.model import Model
from modalsat.options import Options
from modalsat.recar.mosaic import solve_with_mosaic


class Encoding(Backend):
    def __init__(self, problem: CoreProblem, options: Options, limits: Limits) -> None:
        super().__init__(problem, options, limits)
        agents = agents_of(problem.at_root + problem.everywhere) or [DEFAULT_AGENT]
        if options.method.engine == "s5":
            _require_one_agent_s5(problem, agents)
        formulas = all_of(problem.at_root), all_of(problem.everywhere)
        self._task = Task(*formulas, problem.logics, agents, Resources.of(options.method, limits))

    def solve(self, assumptions: Sequence[int]) -> bool:
        method = self.options.method
        if method.engine == "s5":
            self._model = solve_s5(self._task, method.bound, method.caching)
        else:
            self._model = solve_with_mosaic(self._task, recursive=method.engine == "mosaic")
        return self._model is not None

    def model(self, agents: Sequence[str], largest: int | None = None) -> Model:
        assert self._model
        return self._model

    def statistics(self) -> Mapping[str, int]:
        return self._task.resources.counts


def _require_one_agent_s5(problem: CoreProblem, agents: Sequence[str]) -> None:
    others = "the engines recar, mosaic and cegar can"
    if len(agents) > 1:
        raise UsageError(
            f"the s5 engine serves one agent, and this problem has {len(agents)}; {others} serve them"
        )
    if (logic := problem.logics.of(agents[0])) != S5:
        raise UsageError(f"the s5 engine serves only the logic S5, not {logic.name}; {others} serve it")
