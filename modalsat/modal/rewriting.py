"""Equivalent forms of a formula."""

from __future__ import annotations

from modalsat._native import Limits
from modalsat.modal.formula import FALSE, TRUE, Formula, atom, box, diamond, formulas_of, graph_of
from modalsat.modal.graph import MODAL, Operator
from modalsat.modal.logics import Logics
from modalsat.modal.normal_form import NormalForm


def negation_normal_form(formula: Formula) -> Formula:
    graph = graph_of([formula])
    # By reference: the normal form of each node, then that of its negation.
    forms: list[Formula] = []
    for operator, first, second in graph.nodes():
        if operator == Operator.TOP:
            forms += [TRUE, FALSE]
        elif operator == Operator.ATOM:
            positive = atom(graph.names[first])
            forms += [positive, ~positive]
        elif operator in MODAL:
            own, dual = (box, diamond) if operator == Operator.BOX else (diamond, box)
            forms += [own(forms[second], graph.names[first]), dual(forms[second ^ 1], graph.names[first])]
        else:
            left, not_left, right, not_right = (forms[at] for at in (first, first ^ 1, second, second ^ 1))
            if operator == Operator.AND:
                forms += [left & right, not_left | not_right]
            elif operator == Operator.OR:
                forms += [left | right, not_left & not_right]
            elif operator == Operator.IMPLIES:
                forms += [not_left | right, left & not_right]
            else:
                forms += [(not_left | right) & (left | not_right), (left & not_right) | (not_left & right)]
    return forms[graph.roots[0]]


def simplify(formula: Formula) -> Formula:
    return NormalForm([formula], Logics(), Limits()).formulas()[0]


def conjuncts_of(formula: Formula) -> list[Formula]:
    """From left to right, through negated disjunctions and implications too. The text gives their number."""
    graph = graph_of([formula])
    found, stack = [], list(graph.roots)
    while stack:
        reference = stack.pop()
        operator, first, second = (column[reference >> 1] for column in graph[:3])
        if operator in ((Operator.OR, Operator.IMPLIES) if reference & 1 else (Operator.AND,)):
            stack += [second ^ (reference & 1), first ^ (operator == Operator.OR)]
        else:
            found.append(reference)
    return formulas_of(graph._replace(roots=found))
