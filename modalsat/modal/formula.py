"""Formulas, and the functions that build them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, NoReturn, final

import modalsat._native as _native
from modalsat.modal.graph import MODAL, Graph, Operator
from modalsat.modal.logics import UNNAMED
from modalsat.modal.modalities import UNIVERSAL, Reach, modality_name
from modalsat.modal.names import DEFAULT_AGENT, agent_name, checked_name
from modalsat.modal.normal_form import NormalForm
from modalsat.modal.notation import LATEX, PLAIN, pieces
from modalsat.modal.rewriting import negation_normal_form

# Version 2 adds announcements, double negations and the modalities of `modalities.py`.
_PICKLE_VERSIONS = (1, 2)
_MOST_PIECES_DISPLAYED = 2000


@final
class Formula:
    """An immutable modal formula. Equal formulas share their memory, and compare in constant time.

    Combine them with `~`, `&`, `|` and `>>`. Python binds `>>` tighter than `&` and `|`, so write
    `(p & q) >> r`. Equality is by syntax, except that `~~p == p`; IPC still tells those two apart.
    """

    __slots__ = ("_node",)
    _node: _native.Node

    def __init__(self, node: _native.Node) -> None:
        if not isinstance(node, _native.Node):
            raise TypeError("make a formula with parse(), atoms() and the operators, not with Formula()")
        object.__setattr__(self, "_node", node)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a formula is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a formula is immutable")

    def __invert__(self) -> Formula:
        return Formula(self._node.negation())

    def __and__(self, other: Formula) -> Formula:
        return _binary(Operator.AND, self, other) if isinstance(other, Formula) else NotImplemented

    def __or__(self, other: Formula) -> Formula:
        return _binary(Operator.OR, self, other) if isinstance(other, Formula) else NotImplemented

    def __rshift__(self, other: Formula) -> Formula:
        return _binary(Operator.IMPLIES, self, other) if isinstance(other, Formula) else NotImplemented

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value: use &, | and ~ for and, or and not, or call solve()")

    def __eq__(self, other: object) -> bool:
        return self._node.key == other._node.key if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return self._node.key

    def __reduce__(self) -> tuple[Any, ...]:
        graph = graph_of([self], keeps_double_negations=True)
        is_version_1 = self._node.is_basic and Operator.DOUBLE_NEGATION not in graph.operators
        return _unpickle, (1 if is_version_1 else 2, *graph)

    def _as_shown(self) -> Graph:
        """A formula that IPC could read keeps its double negations, so that its text means the same there."""
        graph = graph_of([self])
        is_propositional = self._node.is_basic and MODAL.isdisjoint(graph.operators)
        return graph_of([self], keeps_double_negations=True) if is_propositional else graph

    def __str__(self) -> str:
        graph = self._as_shown()
        return "".join(pieces(graph, graph.roots[0], PLAIN))

    def __repr__(self) -> str:
        graph = self._as_shown()
        text = pieces(graph, graph.roots[0], PLAIN)
        start = "".join(islice(text, _MOST_PIECES_DISPLAYED))
        return f"parse({start!r})" if next(text, None) is None else f"<Formula {start}...>"

    def _repr_latex_(self) -> str | None:
        graph = self._as_shown()
        text = pieces(graph, graph.roots[0], LATEX)
        start = "".join(islice(text, _MOST_PIECES_DISPLAYED))
        return f"${start}$" if next(text, None) is None else None

    def atoms(self) -> frozenset[str]:
        """The names of its atoms."""
        return frozenset(graph_of([self]).atoms())

    def agents(self) -> frozenset[str]:
        """The names of the agents of its boxes and diamonds."""
        return frozenset(graph_of([self]).agents())

    def modal_depth(self) -> int:
        """The most boxes and diamonds that stand above any one subformula."""
        graph = graph_of([self])
        return graph.modal_depths()[graph.roots[0] >> 1]

    def nnf(self) -> Formula:
        """The negation normal form: no `->` or `<->`, and `~` only on atoms. It is not equivalent in IPC."""
        return formulas_of(negation_normal_form(graph_of([self])))[0]

    def simplify(self) -> Formula:
        """A negation normal form, without constants, repeats or boxes to merge.

        It is equivalent in every logic but IPC. With an announcement, it is just `nnf()`.
        """
        if not self._node.is_basic and Operator.ANNOUNCEMENT in graph_of([self]).operators:
            return self.nnf()
        return formulas_of(NormalForm([self._node], UNNAMED, _native.Limits()).graph())[0]


TRUE = Formula(_native.top())
FALSE = ~TRUE


def _unpickle(version: int, *columns: Any) -> Formula:
    if version not in _PICKLE_VERSIONS:
        raise ValueError(f"this formula was pickled in format {version}, by a newer modalsat")
    graph = Graph(*columns)
    names = [checked_name(name, "atom") for name in graph.names] if version == 1 else graph.names
    return formulas_of(graph._replace(names=names))[0]


# The parser builds on this module, so the package hands over its `parse` once both are loaded.
_text_readers: list[Callable[[str], Formula]] = []
read_text_with = _text_readers.append


def formula_from(value: Formula | str) -> Formula:
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        return _text_readers[-1](value)
    advice = "; read() takes a path" if isinstance(value, os.PathLike) else ""
    raise TypeError(f"expected a Formula or its text, not {type(value).__name__}{advice}")


def nodes_of(formulas: Iterable[Formula]) -> list[_native.Node]:
    return [formula._node for formula in formulas]


def graph_of(formulas: Iterable[Formula], keeps_double_negations: bool = False) -> Graph:
    return Graph(*_native.flatten(nodes_of(formulas), keeps_double_negations))


def are_basic(formulas: Iterable[Formula]) -> bool:
    """Whether they have no announcement, and each modality is one agent's."""
    return all(formula._node.is_basic for formula in formulas)


def formulas_of(graph: Graph) -> list[Formula]:
    return [Formula(node) for node in _native.unflatten(*graph)]


def _checked_node(formula: Formula) -> _native.Node:
    if not isinstance(formula, Formula):
        raise TypeError(f"expected a Formula, not {type(formula).__name__}; parse() makes one from text")
    return formula._node


def _binary(operator: Operator, left: Formula, right: Formula) -> Formula:
    return Formula(_native.binary(operator, _checked_node(left), _checked_node(right)))


def _fold(operator: Operator, formulas: Iterable[Formula], empty: Formula) -> Formula:
    folded = None
    for node in map(_checked_node, formulas):
        folded = node if folded is None else _native.binary(operator, folded, node)
    return empty if folded is None else Formula(folded)


def complement(formula: Formula) -> Formula:
    """Classical negation, which stores no double negation."""
    return Formula(formula._node.complement())


def inner_atom(name: str) -> Formula:
    """The name is taken as it is, so it may be one that `inner_name` gave."""
    return Formula(_native.atom(name))


def inner_box(modality: str, body: Formula) -> Formula:
    return Formula(_native.modal(True, modality, body._node))


def atom(name: str) -> Formula:
    """The atom of this name, which may be any text."""
    return Formula(_native.atom(checked_name(name, "atom")))


def atoms(names: str) -> tuple[Formula, ...]:
    """An atom for each name, with spaces or commas between them: `p, q = atoms("p q")`."""
    return tuple(atom(name) for name in checked_name(names, "atom").replace(",", " ").split())


def _modal(is_box: bool, formula: Formula, agent: str | int, converse: bool) -> Formula:
    name = modality_name(Reach.CONVERSE, [agent_name(agent)]) if converse else agent_name(agent)
    return Formula(_native.modal(is_box, name, _checked_node(formula)))


def box(formula: Formula, agent: str | int = DEFAULT_AGENT, *, converse: bool = False) -> Formula:
    """The formula holds in every world that the agent sees, or with `converse`, from which it sees this one."""
    return _modal(True, formula, agent, converse)


def diamond(formula: Formula, agent: str | int = DEFAULT_AGENT, *, converse: bool = False) -> Formula:
    """The formula holds in some world that the agent sees, or with `converse`, from which it sees this one."""
    return _modal(False, formula, agent, converse)


def everywhere(formula: Formula) -> Formula:
    """`[*]`: the formula holds in every world."""
    return Formula(_native.modal(True, UNIVERSAL, _checked_node(formula)))


def somewhere(formula: Formula) -> Formula:
    """`<*>`: the formula holds in some world."""
    return Formula(_native.modal(False, UNIVERSAL, _checked_node(formula)))


def _group_box(reach: Reach, formula: Formula, agents: Iterable[str | int]) -> Formula:
    if isinstance(agents, str):
        raise TypeError(f"a group is a list of agents, such as ['a', 'b'], not the text {agents!r}")
    if not (members := [agent_name(agent) for agent in agents]):
        raise ValueError("a group needs an agent")
    return Formula(_native.modal(True, modality_name(reach, members), _checked_node(formula)))


def everyone_knows(formula: Formula, agents: Iterable[str | int]) -> Formula:
    """`E_{a,b}`: the formula holds in every world that one of the agents sees."""
    return _group_box(Reach.EVERYONE, formula, agents)


def common_knowledge(formula: Formula, agents: Iterable[str | int]) -> Formula:
    """`C_{a,b}`: the formula holds at the end of every path of one or more of the agents' edges."""
    return _group_box(Reach.COMMON, formula, agents)


def after_announcing(announced: Formula, formula: Formula) -> Formula:
    """`[!announced]formula`: if the first holds, the second does once the worlds without the first are removed."""
    return _binary(Operator.ANNOUNCEMENT, announced, formula)


def iff(left: Formula, right: Formula) -> Formula:
    """Both hold or neither does."""
    return _binary(Operator.IFF, left, right)


def all_of(formulas: Iterable[Formula]) -> Formula:
    """Their conjunction, which is TRUE if there are none."""
    return _fold(Operator.AND, formulas, TRUE)


def any_of(formulas: Iterable[Formula]) -> Formula:
    """Their disjunction, which is FALSE if there are none."""
    return _fold(Operator.OR, formulas, FALSE)
