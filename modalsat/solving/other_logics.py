"""Attempts at a question in GL, Grz, S4.2 or S4.3 that ask a weaker or a stronger logic, and need no pass for those.

An attempt is a generator. It yields between slices of its search, and before work in Python it yields what that will
cost. It returns None if it cannot tell.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from modalsat._native import Limits
from modalsat.modal.formula import Formula, agents_of, features_of, graph_of, nodes_of, term_count
from modalsat.modal.logics import GL, GRZ, K4, S4, S4_2, S4_3, S5, Logic, Logics
from modalsat.modal.normal_form import NormalForm
from modalsat.modal.operators import MODAL
from modalsat.modal.problem import Premise, Problem, global_formulas, local_formulas, stated_formulas
from modalsat.models.model import Model, structure_of
from modalsat.models.shrinking import shrink
from modalsat.options import Options
from modalsat.proofs.frames import frame_faults
from modalsat.recar.skeleton import ModelTooLarge
from modalsat.sat.oracle import oracle_factory
from modalsat.solving.session import Session
from modalsat.tuning import (
    FIRST_SLICE,
    LARGEST_MODEL_TESTED,
    PATIENCE_WITH_A_ROW,
    PATIENCE_WITH_FEW_INSTANCES,
    WORK_A_CLAUSE,
    WORK_A_TERM_COPIED,
    WORK_A_TERM_REWRITTEN,
    WORK_AN_INSTANCE,
)

_WEAKER = {GL: K4, GRZ: S4, S4_2: S4, S4_3: S4}
_STRONGER = {S4_2: S5, S4_3: S5}


class Verdict(NamedTuple):
    is_satisfiable: bool
    session: Session  # the one that found it
    model: Callable[[int | None], Model] | None = None  # given the largest size
    weakened: tuple[Logic, ...] = ()  # the logics that a refutation did without


Attempt = Generator[int, None, Verdict | None]


@dataclass
class Question:
    problem: Problem
    assumed: list[Formula]
    options: Options  # for the attempts' sessions
    limits: Limits

    @cached_property
    def formulas(self) -> list[Formula]:
        return stated_formulas(self.problem) + self.assumed

    @cached_property
    def size(self) -> int:
        return term_count(self.formulas)

    @cached_property
    def agents(self) -> list[str]:
        return agents_of(self.formulas)

    @property
    def is_plain(self) -> bool:
        """Whether it has one agent, and no extended operator."""
        return (
            len(self.agents) == 1 and not self.problem.logic.subrelations and not features_of(self.formulas)
        )

    @cached_property
    def last_cluster(self) -> Model | None:
        """In S4.2: a cluster that can be put after any model in S4, if one is quickly found."""
        if not (self.is_plain and self.agents_in(S4_2)):
            return None
        from modalsat.solving.last_cluster import last_cluster_for

        return last_cluster_for(self.whole, self.options, self.limits)

    def agents_in(self, *logics: Logic) -> list[str]:
        return [agent for agent in self.agents if self.problem.logic.of(agent) in logics]

    def read_in(self, others: Mapping[Logic, Logic]) -> Question:
        return replace(self, problem=replace(self.problem, logic=self.problem.logic.replacing(others)))

    def restated(self, formulas: list[Formula]) -> Question:
        """With these in the place of its `formulas`."""
        rest, problem = iter(formulas), self.problem
        premises = tuple(Premise(next(rest), each.name, each.is_global) for each in problem.premises)
        conclusion = None if problem.conclusion is None else next(rest)
        problem = replace(problem, premises=premises, conclusion=conclusion)
        return replace(self, problem=problem, assumed=list(rest))

    def opened(self) -> tuple[Session, list[int]]:
        """A session, and its literals for the assumptions."""
        session = Session(self.problem, self.options, self.limits, self.assumed)
        return session, session.admit(self.assumed)

    @property
    def whole(self) -> Problem:
        """With the assumptions as premises."""
        premises = (*self.problem.premises, *(Premise(formula, "") for formula in self.assumed))
        return replace(self.problem, premises=premises)


def in_weaker_logic(question: Question) -> Attempt:
    """A refutation carries over, and so does a model that has the frame conditions, or can be given them."""
    weaker = replace(question.read_in(_WEAKER), options=question.options.changed(model=True))
    session, literals = weaker.opened()
    if not (yield from session.solving(literals)):
        return Verdict(False, session, weakened=tuple(_WEAKER))
    with suppress(ModelTooLarge):
        model = session.model(weaker.whole, LARGEST_MODEL_TESTED)
        if _has_frame_of(model, question.problem.logic):
            return Verdict(True, session, lambda _: model)
    if (cluster := question.last_cluster) is None:
        return None
    from modalsat.solving.last_cluster import ending_in

    return Verdict(True, session, lambda largest: ending_in(cluster, session.model(weaker.whole, largest)))


def _has_frame_of(model: Model, logics: Logics) -> bool:
    return not any(
        any(frame_faults(relation, len(model.worlds), logics.of(agent).conditions))
        for agent, relation in structure_of(model).successors.items()
    )


def on_chains(question: Question) -> Attempt:
    """Seeks a model of S4.2 or S4.3 in S5, and then among ever longer chains of clusters."""
    if not (agents := question.agents_in(*_STRONGER)):
        return None
    yield WORK_A_TERM_COPIED * question.size
    stronger = question.read_in(_STRONGER)
    session, literals = stronger.opened()
    if (yield from session.solving(literals)):
        return Verdict(True, session, lambda largest: session.model(stronger.whole, largest))
    if question.is_plain:
        return (yield from _on_rows(question, agents[0], session))
    return (yield from _on_levels(stronger, agents))


def _on_rows(question: Question, agent: str, session: Session) -> Attempt:
    yield WORK_A_TERM_REWRITTEN * question.size
    from modalsat.encodings.linear import LinearEncoding

    problem, limits = question.problem, question.limits
    everywhere = global_formulas(problem)
    nodes = nodes_of(everywhere + local_formulas(problem) + question.assumed)
    encoding = LinearEncoding(NormalForm(nodes, Logics(S4), limits), len(everywhere))
    # A model needs only the root, and a last witness for each diamond.
    size, largest, answer = 1, 1 + encoding.diamond_count, None
    while not answer:
        if size == largest:
            return None
        size = min(2 * size, largest)
        yield (cost := WORK_A_CLAUSE * size * encoding.clauses_a_world)
        oracle = oracle_factory(question.options.method.backend, limits)()
        for clause in encoding.clauses(size):
            oracle.add_clause(clause)
        turns = count() if size == largest else range(PATIENCE_WITH_A_ROW)
        for _ in turns:
            if (answer := oracle.solve((), FIRST_SLICE + cost)) is not None:
                break
            yield 0
    model = encoding.model(set(oracle.get_model()), agent)
    return Verdict(True, session, lambda _: shrink(model, question.read_in(_WEAKER).whole))


def _on_levels(stronger: Question, agents: list[str]) -> Attempt:
    """For a problem with further agents or operators, where a row is not the whole model."""
    from modalsat.passes.chains import Chains

    terms = graph_of(stronger.formulas).terms
    # Each cluster after the first is the last witness of some diamond.
    modal_terms, length = sum(operator in MODAL for operator, _, _ in terms), 1
    while length <= modal_terms:
        length *= 2
        yield WORK_A_TERM_REWRITTEN * (len(terms) + 4 * length * modal_terms)
        chains = Chains(stronger.formulas, agents, length)
        bounded = stronger.restated(chains.translated)
        session, literals = bounded.opened()
        if (yield from session.solving(literals)):
            break
    else:
        return None
    return Verdict(True, session, lambda largest: chains.restored(session.model(bounded.whole, largest)))


def with_connectedness(question: Question) -> Attempt:
    """Seeks a refutation of S4.3 in S4, with the instances of its axiom for ever more diamonds."""
    if not (agents := question.agents_in(S4_3)):
        return None
    yield WORK_A_TERM_REWRITTEN * question.size
    from modalsat.passes.connectedness import diamonds_in, instances

    session, literals = question.read_in({S4_3: S4}).opened()
    formulas = session.core_formulas(literals)
    diamonds, done = diamonds_in(formulas, agents), 0
    # An instance is made of boxes, so it reaches all the worlds that its agent does.
    are_global = len(agents_of(formulas)) > 1
    while done < len(diamonds):
        ordered = diamonds[: max(2 * done, 2)]
        yield (cost := WORK_AN_INSTANCE * (len(ordered) ** 2 - done**2) // 2)
        session.add_to_core(list(instances(ordered, done)), are_global)
        done = len(ordered)
        # The search for a large model of too few instances must not hold up the others.
        patience = PATIENCE_WITH_FEW_INSTANCES + 4 * cost if done < len(diamonds) else None
        if (yield from session.solving(literals, patience)) is False:
            return Verdict(False, session, weakened=(S4_3,))
    return None
