"""The session of a problem in GL, Grz, S4.2 or S4.3, where the reduction takes turns with other logics."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import cast

from modalsat._native import Limits
from modalsat.backends.interface import ImplicitKind, Send
from modalsat.modal.combinations import check_combination
from modalsat.modal.formula import Formula, features_of, modalities_in
from modalsat.modal.operators import Feature
from modalsat.modal.problem import Premise, Problem, stated_formulas
from modalsat.models.model import Model
from modalsat.options import Options
from modalsat.solving.other_logics import (
    Attempt,
    Question,
    Verdict,
    in_weaker_logic,
    on_chains,
    with_connectedness,
)
from modalsat.solving.session import Session
from modalsat.tuning import (
    HANDICAP_BESIDE_LAST_CLUSTER,
    HANDICAP_OF_WEAKER_LOGIC,
    HEAD_START_IN_WEAKER_LOGIC,
    WORK_A_TERM_COPIED,
    WORK_A_TERM_REDUCED,
    WORK_BEFORE_TEAM,
)

_WELL_FOUNDED = frozenset({Feature.GL, Feature.GRZ})


class OrderSession(Session):
    """Only the reduction is sure to answer, and only it lasts from one question to the next. It is made if needed."""

    def __init__(
        self, problem: Problem, options: Options, limits: Limits, later: Sequence[Formula] = ()
    ) -> None:
        self._problem, self._options, self._limits, self._later = problem, options, limits, later
        self._added, self._admitted, self._watched = [], [], ()
        self._reduced: Session | None = None
        self._verdict: Verdict | None = None
        self._has_been_asked = False
        self._check([*stated_formulas(problem), *later])

    def _check(self, formulas: Sequence[Formula]) -> None:
        """What the reduction would refuse is refused, although another logic might answer it."""
        logics = self._problem.logic
        if (features := features_of(formulas)) or logics.subrelations:
            check_combination(features | logics.features, modalities_in(formulas), logics)

    def _reduced_session(self) -> Session:
        if self._reduced is None:
            later = [*self._later, *self._added, *self._admitted]
            self._reduced = Session(self._problem, self._options, self._limits, later)
            self._reduced.add_premises(self._added)
            self._reduced.admit(self._admitted)
            self._reduced.watch(self._watched)
        return self._reduced

    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        self._check(formulas)
        if self._reduced:
            self._reduced.admit(formulas)
        return self._numbered(formulas)

    def add_premises(self, formulas: Sequence[Formula]) -> None:
        self._check(formulas)
        if self._reduced:
            self._reduced.add_premises(formulas)
        self._added += formulas

    def watch(self, literals: Sequence[int]) -> None:
        if self._reduced:
            self._reduced.watch(literals)
        self._watched = literals

    def solve(self, assumptions: Sequence[int]) -> bool:
        is_first, self._has_been_asked, self._verdict = not self._has_been_asked, True, None
        if is_first and not self._watched:
            attempts = self._all_attempts(assumptions)
        else:
            # Whoever asks again will ask often, and gains most from a session that keeps its lemmas.
            self._reduced_session()
            attempts = self._later_attempts(assumptions)
        self._verdict = _first_verdict(attempts, self._limits)
        return self._verdict.is_satisfiable

    def _question(self, assumptions: Sequence[int]) -> Question:
        premises = (*self._problem.premises, *(Premise(formula, "") for formula in self._added))
        assumed = [~self._admitted[at >> 1] if at & 1 else self._admitted[at >> 1] for at in assumptions]
        options = self._options.changed(proof=None, threads=1, cluster=None)
        return Question(replace(self._problem, premises=premises), assumed, options, self._limits)

    def _all_attempts(self, assumptions: Sequence[int]) -> list[Attempt]:
        question = self._question(assumptions)
        others = on_chains(question), with_connectedness(question), self._by_reduction(assumptions, question)
        return [_as_weaker(question), *(_beside_weaker(each, question) for each in others)]

    def _later_attempts(self, assumptions: Sequence[int]) -> list[Attempt]:
        def afresh(attempt: Callable[[Question], Attempt]) -> Attempt:
            yield HEAD_START_IN_WEAKER_LOGIC
            question = self._question(assumptions)
            yield WORK_A_TERM_COPIED * question.size
            return (yield from attempt(question))

        return [
            self._by_reduction(assumptions),
            *map(afresh, (in_weaker_logic, on_chains, with_connectedness)),
        ]

    def _by_reduction(self, assumptions: Sequence[int], question: Question | None = None) -> Attempt:
        if question:
            yield WORK_A_TERM_REDUCED * question.size
        if self._options.parallelism.has_team:
            yield WORK_BEFORE_TEAM
        session = self._reduced_session()
        return Verdict(bool((yield from session.solving(assumptions))), session)

    @property
    def _answer(self) -> Verdict:
        assert self._verdict
        return self._verdict

    def core(self) -> list[int]:
        return self._answer.session.core()

    def true_watched(self, flipped_atoms: Sequence[int]) -> list[int]:
        session = self._answer.session
        return session.true_watched(flipped_atoms) if session is self._reduced else []

    def statistics(self) -> Mapping[str, int]:
        if self._verdict and self._verdict.session is not self._reduced:
            return {**self._verdict.session.statistics(), "decided_in_another_logic": 1}
        return self._reduced.statistics() if self._reduced else {}

    def model(self, problem: Problem, largest: int | None = None) -> Model:
        session, model = self._answer.session, self._answer.model
        return model(largest) if model else session.model(problem, largest)

    def write_proof(self, send: Send) -> None:
        session = self._answer.session
        if session is self._reduced:
            session.write_proof(send)
        else:
            names = " ".join(logic.name for logic in self._answer.weakened)
            send(f"modalsat proof 3\nweakened {names}\n".encode())
            session.write_proof_steps(send)

    def write_folded_model(self, send: Send) -> bool:
        return False

    def write_implicit_model(self, kind: ImplicitKind, send: Send) -> bool:
        return self._reduced_session().write_implicit_model(kind, send)


def _as_weaker(question: Question) -> Attempt:
    """The reduction of GL or Grz is hardly slower than the weaker logic, and unlike that is sure to answer."""
    attempt = in_weaker_logic(question)
    if question.problem.logic.features <= _WELL_FOUNDED:
        attempt = _handicapped(attempt, HANDICAP_OF_WEAKER_LOGIC, question.limits, HEAD_START_IN_WEAKER_LOGIC)
    return attempt


def _beside_weaker(attempt: Attempt, question: Question) -> Attempt:
    yield HEAD_START_IN_WEAKER_LOGIC
    yield WORK_A_TERM_COPIED * question.size
    if question.last_cluster is not None:
        attempt = _handicapped(attempt, HANDICAP_BESIDE_LAST_CLUSTER, question.limits)
    return (yield from attempt)


def _handicapped(attempt: Attempt, factor: int, limits: Limits, free_work: int = 0) -> Attempt:
    """Past `free_work`, its work counts that many times, so it gets fewer turns."""
    while True:
        before = limits.work
        try:
            charged = next(attempt)
        except StopIteration as end:
            return cast(Verdict | None, end.value)
        work = charged + limits.work - before
        free_work -= work
        yield charged + (factor - 1) * work * (free_work < 0)


def _first_verdict(attempts: list[Attempt], limits: Limits) -> Verdict:
    """It is always the turn of the attempt that has had the least work, so every run takes the same course."""
    spent = dict.fromkeys(attempts, 0)
    while True:
        attempt, before = min(spent, key=spent.__getitem__), limits.work
        try:
            spent[attempt] += next(attempt) + limits.work - before
        except StopIteration as end:
            if isinstance(end.value, Verdict):
                return end.value
            del spent[attempt]
