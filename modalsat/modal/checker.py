"""Checks that a model answers a problem: its premises, its conclusion and its frame conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from modalsat.modal.evaluation import Evaluation, Relation, Worlds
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
    for position, (root, (_, worlds)) in enumerate(zip(graph.roots, claims, strict=True)):
        for world in sorted(worlds):
            if evaluation.holds(root, world):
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
    # Worlds with the same successors pass or fail 4 and 5 together.
    checked: set[Worlds] = set()
    for world, seen in enumerate(relation):
        check_limits()
        if reflexive and world not in seen:
            yield f"reflexive (it lacks the edge {world} -> {world})"
        if serial and not seen:
            yield f"serial (world {world} sees no world)"
        for target in seen if symmetric else ():
            if world not in relation[target]:
                yield f"symmetric (it has {world} -> {target} but lacks the edge {target} -> {world})"
        if seen in checked or not (transitive or euclidean):
            continue
        checked.add(seen)
        for target in seen:
            further = relation[target]
            if further is seen:
                continue
            if transitive and not further <= seen:
                last = min(further - seen)
                yield f"transitive (it has {world} -> {target} -> {last} but lacks the edge {world} -> {last})"
            if euclidean and not seen <= further:
                other = min(seen - further)
                has = f"{world} -> {target} and {world} -> {other}"
                yield f"Euclidean (it has {has} but lacks the edge {target} -> {other})"
