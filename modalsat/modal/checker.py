"""Checks that a model answers a problem: its premises, its conclusion and its frame conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from modalsat.modal.evaluation import Evaluation, Relation, Worlds, viewers_by_set
from modalsat.modal.formula import graph_of
from modalsat.modal.logics import Condition
from modalsat.modal.model import Model, structure_of
from modalsat.modal.problem import Problem


def find_fault(model: Model, problem: Problem, check_limits: Callable[[], None] = lambda: None) -> str | None:
    """Why the model is not a model of the premises, and a countermodel of any conclusion. None if it is."""
    successors = structure_of(model).successors
    everywhere, at_root = frozenset(range(len(model.worlds))), frozenset({model.root})
    claims = [(premise.formula, everywhere if premise.is_global else at_root) for premise in problem.premises]
    if problem.conclusion is not None:
        claims.append((~problem.conclusion, at_root))

    graph = graph_of(formula for formula, _ in claims)
    for agent in dict.fromkeys([*graph.agents(), *successors]):
        logic = problem.logic.of(agent)
        relation = successors.get(agent) or [Worlds()] * len(model.worlds)
        for fault in _frame_faults(relation, logic.conditions, check_limits):
            return f"the relation of agent {agent} is not {fault}, as {logic.name} requires"

    evaluation = Evaluation(graph, [worlds for _, worlds in claims], model.worlds, successors, check_limits)
    for position in range(len(claims)):
        world = evaluation.first_failure(position)
        if world is None:
            continue
        if position == len(problem.premises):
            return f"the conclusion is true in world {world}, so this is no countermodel"
        premise = problem.premises[position]
        line = f" (line {premise.line})" if premise.line else ""
        return f"{'global ' * premise.is_global}premise {premise.name}{line} is false in world {world}"
    return None


def _frame_faults(
    relation: Relation, conditions: Condition, check_limits: Callable[[], None]
) -> Iterator[str]:
    serial, reflexive, symmetric, transitive, euclidean = (condition in conditions for condition in Condition)
    if not conditions:
        return
    # Worlds with the same successors are checked together, so a cluster costs its worlds and not its edges.
    for seen, viewers in viewers_by_set(relation, range(len(relation))).items():
        check_limits()
        world = viewers[0]
        if reflexive and not seen.issuperset(viewers):
            lacking = min(set(viewers) - seen)
            yield f"reflexive (it lacks the edge {lacking} -> {lacking})"
        if serial and not seen:
            yield f"serial (world {world} sees no world)"
        if not (symmetric or transitive or euclidean):
            continue
        onward = {relation[target]: target for target in seen}  # one successor for each set that they see
        for further, target in onward.items() if symmetric else ():
            if not further.issuperset(viewers):
                lacking = min(set(viewers) - further)
                yield f"symmetric (it has {lacking} -> {target} but lacks the edge {target} -> {lacking})"
        if transitive:
            yield from _transitivity_faults(world, seen, onward)
        for further, target in onward.items() if euclidean else ():
            if further is not seen and not seen <= further:
                other = min(seen - further)
                has = f"{world} -> {target} and {world} -> {other}"
                yield f"Euclidean (it has {has} but lacks the edge {target} -> {other})"


def _transitivity_faults(world: int, seen: Worlds, onward: dict[Worlds, int]) -> Iterator[str]:
    """A smaller set within `seen` gets this check too, and that covers the worlds in it."""
    covered: set[int] = set()
    for further in sorted(onward, key=len, reverse=True):
        target = onward[further]
        if target in covered:
            continue
        if not further <= seen:
            last = min(further - seen)
            yield f"transitive (it has {world} -> {target} -> {last} but lacks the edge {world} -> {last})"
        elif len(further) < len(seen):
            covered |= further
