"""The one way into the native solver, which `solve`, `Solver`, `explain` and each thread take."""

from __future__ import annotations

from functools import lru_cache

from modalsat._native import Limits, Session, Settings
from modalsat.modal.formula import nodes_of
from modalsat.modal.logics import KD, S5, K
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem, global_formulas, local_formulas, model_agents
from modalsat.recar.skeleton import model_from_skeleton
from modalsat.sat.oracle import BUILTIN, oracle_factory
from modalsat.solving.options import Options


def open_session(problem: Problem, options: Options, limits: Limits) -> Session:
    everywhere = global_formulas(problem)
    keeps_model, logs_proof = bool(options.model or options.minimal), options.proof is not None
    return Session(
        nodes_of(everywhere + local_formulas(problem)),
        len(everywhere),
        problem.logic.frames(),
        _settings(options.techniques, keeps_model, logs_proof, options.contrary, options.eager),
        None if options.backend == BUILTIN else oracle_factory(options.backend, limits),
        limits,
    )


@lru_cache(maxsize=64)
def _settings(
    techniques: frozenset[str], keeps_model: bool, logs_proof: bool, contrary: bool, eager: bool
) -> Settings:
    settings = Settings()
    settings.techniques = set(techniques)
    settings.weakest, settings.weakest_serial, settings.strongest = K.frame, KD.frame, S5.frame
    settings.keeps_model, settings.logs_proof = keeps_model, logs_proof
    settings.contrary, settings.eager = contrary, eager
    return settings


def model_of(session: Session, problem: Problem, limits: Limits) -> Model:
    """After a satisfiable answer. It is not yet checked."""
    return model_from_skeleton(session.skeleton(), problem.logic, model_agents(problem), limits)
