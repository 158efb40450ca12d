"""The native search, which decides the fifteen logics, alone or with cube-and-conquer workers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

import modalsat._native as _native
from modalsat._native import Frames, Limits, Settings
from modalsat.backends.interface import CoreProblem, ImplicitKind, IncrementalBackend, Send
from modalsat.errors import FailedOwnCheck
from modalsat.modal.formula import Formula, nodes_of
from modalsat.modal.logics import KB, KD, S5, K, Logics
from modalsat.options import Method, Options
from modalsat.sat.oracle import BUILTIN, oracle_factory
from modalsat.tuning import LARGEST_FOLDED_MODEL, WORK_FOR_COMPACT_MODEL, WORK_FOR_SKOLEM_MODEL

if TYPE_CHECKING:
    from modalsat.backends.teamwork import Teamwork
    from modalsat.models.model import Model

Spell = Callable[[str], str]  # gives an atom's or an agent's word in a certificate


class Search(IncrementalBackend):
    """If the options ask for a proof, it logs one, and takes no further formulas."""

    def __init__(self, problem: CoreProblem, options: Options, limits: Limits) -> None:
        super().__init__(problem, options, limits)
        self._logs_proof = options.evidence.proof is not None
        self._decider: _native.Session | Teamwork = self._team(self.problem, self._logs_proof) or self._alone

    @cached_property
    def _alone(self) -> _native.Session:
        return native_session(self.problem, self.options, self.limits, self._logs_proof)

    def _team(self, problem: CoreProblem, logs_proof: bool) -> Teamwork | None:
        if not self.options.parallelism.has_team:
            return None
        from modalsat.backends.teamwork import Teamwork

        open_session = partial(native_session, problem, self.options.changed(cluster=None, trace=None))
        return Teamwork(open_session, self.options, self.limits, logs_proof)

    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        return self._alone.admit(nodes_of(formulas))

    def add_premises(self, formulas: Sequence[Formula], are_global: bool) -> None:
        self._alone.add_premises(nodes_of(formulas), are_global)
        (self.problem.everywhere if are_global else self.problem.at_root).extend(formulas)

    def solve(self, assumptions: Sequence[int]) -> bool:
        self._decider = (None if assumptions else self._team(self.problem, self._logs_proof)) or self._alone
        return self._decider.solve(assumptions)

    def start(self, assumptions: Sequence[int]) -> None:
        """With `advance`, it does the work of `solve`."""
        self._assumptions = assumptions
        if not self.options.parallelism.has_team:
            self._alone.start(assumptions)

    def advance(self, work: int) -> bool | None:
        """None if that work was not enough, and the next call carries on. A team cannot pause."""
        if self.options.parallelism.has_team:
            return self.solve(self._assumptions)
        return self._alone.advance(work)

    def core(self) -> list[int]:
        return self._decider.core()

    def watch(self, literals: Sequence[int]) -> None:
        self._alone.watch(literals)

    def true_watched(self, flipped_atoms: Sequence[int] = ()) -> list[int]:
        if self._decider is not self._alone:
            self._decider = self._alone
            self._alone.solve([])
        return self._alone.true_watched(flipped_atoms)

    def statistics(self) -> dict[str, int]:
        return self._decider.statistics()

    def model(self, agents: Sequence[str], largest: int | None = None) -> Model:
        from modalsat.models.model import model_from, structure_of
        from modalsat.models.relation import Relation
        from modalsat.recar.skeleton import model_from_skeleton

        model = model_from_skeleton(self._decider.skeleton(largest), self.problem.logics, agents)
        if not self.problem.converses:
            return model
        worlds, one_way, root, _ = structure_of(model)
        both_ways = dict(one_way)
        for agent, converse in self.problem.converses.items():
            own, backward = one_way[agent], one_way[converse].reversed()
            both_ways[agent] = Relation((world, own[world] | backward[world]) for world in {*own, *backward})
        return model_from(worlds, both_ways, root)

    def premises_used(self) -> list[int]:
        """After False, with a logged proof: the positions of the premises that it rests on, the global ones first."""
        return self._alone.premises_used(len(self.problem.everywhere) + len(self.problem.at_root))

    def write_refutation(
        self,
        problem: CoreProblem,
        spell: Spell,
        send: Send,
        last_used: tuple[int, int],
        supposed: Sequence[Formula] = (),
    ) -> tuple[int, int]:
        """Writes steps that refute the problem with the supposed formulas, which are known to contradict it.

        It takes the last numbers of a variable and a step that the file has used, and returns the new ones.
        """
        refuter = self._decider
        if not (self._logs_proof and problem is self.problem):
            team = None if supposed else self._team(problem, True)
            refuter = team or native_session(problem, self.options, self.limits, True, supposed)
            if refuter.solve([]):
                raise FailedOwnCheck("the search for a proof found the problem satisfiable")
        return refuter.write_proof(spell, send, *last_used)

    def write_folded_model(self, agents: Sequence[str], send: Send) -> bool:
        """After True. Returns whether there is one. The checker may not follow it."""
        from modalsat.recar.folding import folded_model_lines

        if folded := self._decider.folded_skeleton(LARGEST_FOLDED_MODEL):
            lines = folded_model_lines(folded[0], folded[1], self.problem.logics, agents)
            send("".join(f"{line}\n" for line in lines).encode())
        return bool(folded)


def write_implicit_model(
    kind: ImplicitKind, problem: CoreProblem, spell: Spell, send: Send, last_variable: int, limits: Limits
) -> bool:
    """Sends all but the header, and returns whether one was found."""
    nodes, count = nodes_of(problem.everywhere + problem.at_root), len(problem.everywhere)
    return _native.write_implicit_model(
        kind,
        nodes,
        count,
        _frames(problem),
        problem.keeps_brackets,
        WORK_FOR_COMPACT_MODEL if kind == "compact-model" else WORK_FOR_SKOLEM_MODEL,
        spell,
        send,
        last_variable,
        limits,
    )


def native_session(
    problem: CoreProblem, options: Options, limits: Limits, logs_proof: bool, supposed: Sequence[Formula] = ()
) -> _native.Session:
    method = options.method
    return _native.Session(
        nodes_of([*problem.everywhere, *problem.at_root, *supposed]),
        len(problem.everywhere),
        _frames(problem),
        _settings(method, options.evidence.has_model, logs_proof, problem.keeps_brackets),
        None if method.backend == BUILTIN else oracle_factory(method.backend, limits),
        limits,
        len(supposed),
    )


def _frames(problem: CoreProblem) -> Frames:
    """To the search, an agent and its converse are the two halves of a symmetric agent."""
    logics, converses = problem.logics, problem.converses
    if converses:
        logics = Logics(logics.default, {**logics.by_agent, **dict.fromkeys(converses, KB)})
    return logics.frames(converses)


@lru_cache(maxsize=64)
def _settings(method: Method, keeps_model: bool, logs_proof: bool, keeps_brackets: bool) -> Settings:
    settings = Settings()
    settings.techniques, settings.contrary, settings.eager = (
        set(method.techniques),
        method.contrary,
        method.eager,
    )
    settings.weakest, settings.weakest_serial, settings.strongest = K.frame, KD.frame, S5.frame
    settings.keeps_model, settings.logs_proof = keeps_model, logs_proof
    settings.keeps_brackets = keeps_brackets
    return settings
