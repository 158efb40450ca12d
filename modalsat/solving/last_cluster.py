"""S4.2 is S4 where one cluster can follow every world without breaking a box.

The problem is taken in negation normal form, where further successors can break nothing else.
"""

from __future__ import annotations

from modalsat._native import Limits
from modalsat.modal.formula import formulas_of, nodes_of
from modalsat.modal.logics import S4, S5, Logics
from modalsat.modal.normal_form import Kind, NormalForm
from modalsat.modal.problem import Premise, Problem, global_formulas, local_formulas
from modalsat.models.model import Model, model_from, structure_of
from modalsat.models.relation import Relation, Worlds
from modalsat.options import Options
from modalsat.solving.session import Session
from modalsat.tuning import WORK_FOR_LAST_CLUSTER


def last_cluster_for(problem: Problem, options: Options, limits: Limits) -> Model | None:
    """One where all the boxes and global premises hold. The problem has one agent and no extended operator."""
    everywhere = global_formulas(problem)
    form = NormalForm(nodes_of(everywhere + local_formulas(problem)), Logics(S4), limits)
    boxes = [reference for reference in form.subformulas(form.roots) if form.kind(reference) is Kind.BOX]
    form.roots = form.roots[: len(everywhere)] + boxes
    premises = tuple(Premise(formula, "", True) for formula in formulas_of(form.graph()))
    in_cluster = Problem(premises, logic=Logics(S5))
    session = Session(in_cluster, options, limits)
    return session.model(in_cluster) if session.solve_within([], WORK_FOR_LAST_CLUSTER) else None


def ending_in(cluster: Model, model: Model) -> Model:
    worlds, successors, root, _ = structure_of(model)
    ((agent, relation),) = successors.items()
    last = Worlds(range(len(worlds), len(worlds) + len(cluster.worlds)))
    edges = relation.widened(range(len(worlds)), last) | dict.fromkeys(last, last)
    return model_from([*worlds, *cluster.worlds], {agent: Relation(edges.items(), loops=True)}, root)
