"""Equivalent forms of the formulas in a graph."""

from __future__ import annotations

from modalsat.modal.graph import MODAL, Graph, Operator


def negation_normal_form(graph: Graph) -> Graph:
    built = Graph.empty(graph.names)

    def both(left: int, right: int) -> int:
        return built.add(Operator.AND, left, right)

    def either(left: int, right: int) -> int:
        return built.add(Operator.OR, left, right)

    # By reference: the normal form of each node, then that of its negation.
    forms: list[int] = []
    for operator, first, second in graph.nodes():
        if operator in (Operator.TOP, Operator.ATOM):
            positive = built.add(operator, first, 0) if operator == Operator.ATOM else 0
            forms += [positive, positive ^ 1]
        elif operator in MODAL:
            dual = Operator.DIAMOND if operator == Operator.BOX else Operator.BOX
            forms += [built.add(operator, first, forms[second]), built.add(dual, first, forms[second ^ 1])]
        elif operator == Operator.ANNOUNCEMENT:
            announced = forms[first]
            forms.append(built.add(operator, announced, forms[second]))
            forms.append(built.add(operator, announced, forms[second ^ 1] ^ 1) ^ 1)
        else:
            left, not_left, right, not_right = (forms[at] for at in (first, first ^ 1, second, second ^ 1))
            if operator == Operator.AND:
                forms += [both(left, right), either(not_left, not_right)]
            elif operator == Operator.OR:
                forms += [either(left, right), both(not_left, not_right)]
            elif operator == Operator.IMPLIES:
                forms += [either(not_left, right), both(left, not_right)]
            else:
                forms.append(both(either(not_left, right), either(left, not_right)))
                forms.append(either(both(left, not_right), both(not_left, right)))
    return built._replace(roots=[forms[root] for root in graph.roots])


def conjuncts(graph: Graph, is_classical: bool = True) -> Graph:
    """The roots' conjuncts as roots, from left to right. Classically, negated `|` and `->` are conjunctions too."""
    found, stack = [], graph.roots[::-1]
    denied = (Operator.OR, Operator.IMPLIES) if is_classical else ()
    while stack:
        reference = stack.pop()
        operator, first, second = (column[reference >> 1] for column in graph[:3])
        if operator in (denied if reference & 1 else (Operator.AND,)):
            stack += [second ^ (reference & 1), first ^ (operator == Operator.OR)]
        else:
            found.append(reference)
    return graph._replace(roots=found)
