"""The session of a problem whose logic has axioms beyond the twenty. Each question is decided afresh."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from modalsat._native import Limits
from modalsat.backends.interface import ImplicitKind, Send
from modalsat.errors import FailedOwnCheck, UsageError
from modalsat.limits import enforced
from modalsat.modal.combinations import ONLY_IN_THE_FIFTEEN, check_combination
from modalsat.modal.formula import Formula, complement, features_of, formulas_of, graph_of, modalities_in
from modalsat.modal.logics import Logics
from modalsat.modal.operators import Feature
from modalsat.modal.problem import Premise, Problem, problem_features, stated_formulas
from modalsat.modal.recognition import for_the_agents_of
from modalsat.models.model import Model
from modalsat.options import Options
from modalsat.proofs.instances import HEADER, with_instances
from modalsat.solving.axioms.frames import naming_its_agents
from modalsat.solving.axioms.known_logics import is_satisfiable_within, open_known_session
from modalsat.solving.axioms.neighbours import Lemma, neighbours_of
from modalsat.solving.axioms.search import AxiomSearch
from modalsat.solving.session import Session
from modalsat.tuning import (
    AXIOM_SECONDS,
    AXIOM_WORK_GROWTH,
    MOST_WORK_A_ROUND,
    ROUNDS_BEFORE_NEIGHBOURS,
    WORK_IN_A_STRONGER_LOGIC,
)


class AxiomSession(Session):
    def __init__(
        self, problem: Problem, options: Options, limits: Limits, later: Sequence[Formula] = ()
    ) -> None:
        if options.parallelism.has_team:
            raise UsageError(f"cube-and-conquer workers do not serve {Feature.AXIOM.value}")
        self._problem, self._options, self._limits = problem, options, limits
        self._inner_options = options.changed(proof=None, certify=False, certificate=None, threads=1)
        self._added, self._admitted = [], []
        self._axiom_search: AxiomSearch | None = None
        self._check([*stated_formulas(problem), *later])

    def _check(self, formulas: Sequence[Formula]) -> None:
        logics = self._problem.logic
        check_combination(features_of(formulas) | logics.features, modalities_in(formulas), logics)

    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        self._check(formulas)
        return self._numbered(formulas)

    def add_premises(self, formulas: Sequence[Formula]) -> None:
        self._check(formulas)
        self._added += formulas

    def watch(self, literals: Sequence[int]) -> None:
        """No watched literal is ever reported to hold."""

    def true_watched(self, flipped_atoms: Sequence[int]) -> list[int]:
        return []

    def solve(self, assumptions: Sequence[int]) -> bool:
        admitted = self._admitted
        self._assumed = [complement(admitted[at >> 1]) if at & 1 else admitted[at >> 1] for at in assumptions]
        premises = (*self._problem.premises, *(Premise(each, "") for each in self._added + self._assumed))
        problem = for_the_agents_of(replace(self._problem, premises=premises))
        # The search need not end by itself.
        limits = self._limits.sibling(AXIOM_SECONDS if self._limits.seconds_left is None else None)
        self._lemmas: list[Lemma] = []
        self._axiom_search, self._instances = None, list[Formula]()
        self._witness: Model | Problem | None = None  # or the problem in a logic where it has a model
        with enforced(limits):
            is_decided = self._is_decided_by_axioms(problem, limits)
        if not is_decided and open_known_session(self._asked, self._inner_options, self._limits).solve([]):
            self._witness = self._asked
        return self._witness is not None

    def _is_decided_by_axioms(self, problem: Problem, limits: Limits) -> bool:
        """False if the logic turns out to be one of the twenty, which need no default timeout."""
        self._asked, stronger_logics = problem, list[Logics]()
        if problem.logic.axioms:
            self._axiom_search = AxiomSearch(problem, self._inner_options, limits)
            if self._is_decided_in(ROUNDS_BEFORE_NEIGHBOURS):
                return True
            allows_orders = problem_features(problem).isdisjoint(ONLY_IN_THE_FIFTEEN)
            self._lemmas, logics, stronger_logics = neighbours_of(problem.logic, allows_orders, limits)
            self._asked = problem = replace(problem, logic=logics)
            if self._lemmas:
                self._axiom_search = AxiomSearch(problem, self._inner_options, limits)
        if not problem.logic.axioms:
            return False
        stronger = [replace(problem, logic=logics) for logics in stronger_logics]
        work = WORK_IN_A_STRONGER_LOGIC
        while True:
            for other in list(stronger):
                if answer := is_satisfiable_within(work, other, limits, self._inner_options):
                    self._witness = other
                    return True
                if answer is False:
                    stronger.remove(other)
            if self._is_decided_in(1):
                return True
            work = min(int(work * AXIOM_WORK_GROWTH), MOST_WORK_A_ROUND)

    def _is_decided_in(self, rounds: int) -> bool:
        assert self._axiom_search
        if (finding := self._axiom_search.run(rounds)) is None:
            self._instances = list(self._axiom_search.progress.instances)
            return True
        self._witness = finding.model
        return finding.model is not None

    def core(self) -> list[int]:
        count = len(self._asked.premises) - len(self._assumed)
        rest = with_instances(replace(self._asked, premises=self._asked.premises[:count]), self._instances)
        session = open_known_session(rest, self._inner_options, self._limits, self._assumed)
        if session.solve(session.admit(self._assumed)):
            raise FailedOwnCheck("the instances of the axioms did not refute the assumptions again")
        return session.core()

    def statistics(self) -> Mapping[str, int]:
        if self._axiom_search is None:
            return {}
        progress = self._axiom_search.progress
        return {
            "rounds": progress.rounds,
            "instances": len(progress.instances),
            "frame_worlds": progress.frame_worlds,
            "derived_axioms": len(self._lemmas),
        }

    def model(self, problem: Problem, largest: int | None = None) -> Model:
        assert self._witness
        if isinstance(self._witness, Model):
            return self._witness
        asked = naming_its_agents(self._witness)
        session = open_known_session(asked, self._inner_options, self._limits)
        if not session.solve([]):
            raise FailedOwnCheck("the problem had no model when it was solved again")
        return session.model(asked)

    def write_proof(self, send: Send) -> None:
        send(f"{HEADER}\n".encode())
        for lemma in self._lemmas:
            title = f"lemma {json.dumps([lemma.name, lemma.agent])}"
            self._write_part(title, lemma.problem, [each.formula for each in lemma.instances], send)
            send(b"end\n")
        self._write_part("refutation", self._asked, self._instances, send)

    def _write_part(self, title: str, problem: Problem, instances: list[Formula], send: Send) -> None:
        graph = graph_of(instances)
        lines = [
            f"term {json.dumps([each.name, names, *children])}" for each, names, children in graph.terms[1:]
        ]
        lines += [*(f"instance {root}" for root in graph.roots), title, ""]
        send("\n".join(lines).encode())
        options = self._inner_options.changed(proof="-")
        session = open_known_session(with_instances(problem, formulas_of(graph)), options, self._limits)
        if session.solve([]):
            raise FailedOwnCheck("the instances of the axioms did not refute the problem again")
        session.write_proof(send)

    def write_folded_model(self, send: Send) -> bool:
        return False

    def write_implicit_model(self, kind: ImplicitKind, send: Send) -> bool:
        return False
