"""A problem in the fifteen logics as the job of a team of threads and workers."""

from __future__ import annotations

from collections.abc import MutableMapping
from dataclasses import dataclass, replace
from typing import Any

from modalsat._native import Limits, Session
from modalsat.errors import FailedOwnCheck
from modalsat.modal.formula import formulas_of, graph_of
from modalsat.modal.graph import Graph
from modalsat.modal.logics import Logics
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem, global_formulas, local_formulas, model_agents
from modalsat.parallel.cubes import Cube, Finding
from modalsat.parallel.joined_proof import joined_proof
from modalsat.parallel.member import sharing
from modalsat.parallel.running import run_team
from modalsat.parallel.team import Team
from modalsat.proofs.storage import spelling
from modalsat.recar.skeleton import model_from_skeleton
from modalsat.solving.native_session import Send, Statement
from modalsat.solving.options import Options


@dataclass(frozen=True)
class ModalJob:
    premises: Graph  # the global ones first
    global_count: int
    logics: Logics
    options: Options
    logs_proof: bool

    @classmethod
    def of(cls, problem: Problem, options: Options, logs_proof: bool = False) -> ModalJob:
        everywhere = global_formulas(problem)
        premises = graph_of(everywhere + local_formulas(problem), keeps_double_negations=True)
        portable = replace(options, cluster=None, trace=None)
        return cls(premises, len(everywhere), problem.logic, portable, logs_proof)

    def statement(self) -> Statement:
        formulas = formulas_of(self.premises)
        return Statement(formulas[: self.global_count], formulas[self.global_count :], self.logics.frames())

    def open(self, leads: bool, limits: Limits) -> tuple[Session, int]:
        session = self.statement().session(self.options, limits, self.logs_proof)
        # Another member's lemma would have no step in this one's proof.
        return session, session.join_team(sharing(not self.logs_proof), leads)

    def finding(self, session: Session, cube: Cube) -> Finding:
        chunks: list[bytes] = []
        if self.logs_proof:
            session.write_cube_proof(spelling, chunks.append)
        return Finding(tuple(cube[position] for position in session.core()), b"".join(chunks))

    def model(self, session: Session, largest: int | None = None) -> Any:
        """A worker calls it at once, whether or not anyone will ask."""
        is_wanted = self.options.model or self.options.minimal or self.options.certifies
        return session.skeleton(largest) if is_wanted else None


class Teamwork:
    """It decides the problem when it is made, and then gives the evidence as a `Session` does."""

    def __init__(
        self, problem: Problem, options: Options, limits: Limits, statistics: MutableMapping[str, float]
    ) -> None:
        self._problem, self._options, self._limits = problem, options, limits
        self._job = ModalJob.of(problem, options, options.proof is not None)
        self._team = self._run(self._job, statistics)
        self.is_satisfiable = self._team.build_model is not None

    def model(self, largest: int | None) -> Model:
        assert self._team.build_model is not None
        problem = self._problem
        return model_from_skeleton(
            self._team.build_model(largest), problem.logic, model_agents(problem), self._limits
        )

    def write_proof(self, send: Send) -> None:
        team = self._team if self._job.logs_proof else self._run(replace(self._job, logs_proof=True), {})
        if team.build_model is not None:
            raise FailedOwnCheck("the search for a proof found the problem satisfiable")
        for chunk in joined_proof(team.cubes.closed, self._limits.check):
            send(chunk)

    def write_compact_model(self, send: Send) -> bool:
        return self._job.statement().write_compact_model(spelling, send, 1, self._limits)

    def _run(self, job: ModalJob, statistics: MutableMapping[str, float]) -> Team:
        return run_team(job, self._options.threads, self._options.cluster, self._limits, statistics)
