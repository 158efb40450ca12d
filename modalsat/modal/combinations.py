"""Refuses the combinations of logics and modalities that modalsat does not decide."""

from __future__ import annotations

from collections.abc import Iterable

from modalsat.errors import UsageError
from modalsat.modal.graph import MODAL, Graph, Operator
from modalsat.modal.logics import FURTHER_LOGICS, IPC, Logics
from modalsat.modal.modalities import TITLES, Reach, modality_of

_MOST_LINKED_AGENTS = 100  # a box follows a chain of them by recursion


def check_logics(logics: Logics) -> None:
    if logics.default == IPC and (logics.by_agent or logics.subrelations):
        raise UsageError("IPC has no agents, so it cannot go with an agent's logic or a subrelation")
    _require_one_of_fifteen(logics.linked_agents(), logics, "a subrelation")
    if len(logics.linked_agents()) > _MOST_LINKED_AGENTS:
        raise UsageError(f"subrelations may link at most {_MOST_LINKED_AGENTS} agents")


def check_modalities(modalities: Iterable[str], logics: Logics) -> None:
    for reach, agents in map(modality_of, modalities):
        if reach in (Reach.COMMON, Reach.CONVERSE):
            _require_one_of_fifteen(agents, logics, TITLES[reach])


def require_propositional(graph: Graph) -> None:
    if not (MODAL | {Operator.ANNOUNCEMENT}).isdisjoint(graph.operators):
        raise UsageError("IPC has no modalities, and intuitionistic modal logics are not supported")


def check_formulas(graph: Graph, logics: Logics) -> None:
    check_logics(logics)
    check_modalities(graph.modalities(), logics)
    if logics.default == IPC:
        require_propositional(graph)


def _require_one_of_fifteen(agents: Iterable[str], logics: Logics, feature: str) -> None:
    for agent in agents:
        if (logic := logics.of(agent)) in FURTHER_LOGICS:
            raise UsageError(
                f"{feature} is not supported for an agent in {logic.name}, as {agent!r} is; "
                "it is in the fifteen logics from K to S5"
            )
