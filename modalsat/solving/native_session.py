"""Native sessions, which decide the fifteen logics."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import modalsat._native as _native
from modalsat._native import Frames, Limits, Settings
from modalsat.modal.formula import Formula, are_basic, nodes_of
from modalsat.modal.logics import KD, S5, K
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem, global_formulas, local_formulas, model_agents
from modalsat.recar.skeleton import model_from_skeleton
from modalsat.sat.oracle import BUILTIN, oracle_factory
from modalsat.solving.options import Options


def native_session(
    everywhere: list[Formula], at_root: list[Formula], frames: Frames, options: Options, limits: Limits
) -> _native.Session:
    keeps_model, logs_proof = bool(options.model or options.minimal), options.proof is not None
    return _native.Session(
        nodes_of(everywhere + at_root),
        len(everywhere),
        frames,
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


class BasicSession:
    """It has the methods of `Session`, for a problem that needs no reduction."""

    def __init__(self, problem: Problem, options: Options, limits: Limits) -> None:
        frames, self._limits = problem.logic.frames(), limits
        self.native = native_session(
            global_formulas(problem), local_formulas(problem), frames, options, limits
        )

    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        if not are_basic(formulas):
            raise ValueError("this session was not opened for such a formula")
        return self.native.admit(nodes_of(formulas))

    def add_premises(self, codes: Sequence[int]) -> None:
        self.native.add_premises(codes)

    def solve(self, assumptions: Sequence[int]) -> bool:
        return self.native.solve(assumptions)

    def core(self) -> list[int]:
        return self.native.core()

    def model(self, problem: Problem) -> Model:
        return model_from_skeleton(self.native.skeleton(), problem.logic, model_agents(problem), self._limits)

    def watch(self, codes: Sequence[int]) -> None:
        self.native.watch(codes)

    def true_watched(self, flipped_atoms: Sequence[int]) -> list[int]:
        return self.native.true_watched(flipped_atoms)

    def statistics(self) -> dict[str, int]:
        return self.native.statistics()
