"""Formulas, and the functions that build them."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NoReturn, cast, final

import modalsat
import modalsat._native as _native
from modalsat.modal.graph import Graph, agents_in, modalities_among
from modalsat.modal.logics import UNNAMED
from modalsat.modal.names import DEFAULT_AGENT, agent_name, checked_name, fresh_name, group_of
from modalsat.modal.operators import (
    ARITY,
    BISIMULATION_INVARIANT,
    DYNAMIC,
    FEATURE_OF,
    MODAL,
    Feature,
    Features,
    Modality,
    Names,
    Operator,
    features_in,
    of_agent,
)

OPERATORS = tuple(sorted(Operator))  # by number
_MODAL_BITS = sum(1 << operator for operator in MODAL)
_PICKLE_VERSION = 3
_MOST_PIECES_DISPLAYED = 2000


@final
class Formula:
    """An immutable modal formula. Equal formulas share their memory, and compare in constant time.

    Combine them with `~`, `&`, `|` and `>>`. Python binds `>>` tighter than `&` and `|`, so write
    `(p & q) >> r`. Equality is by syntax, except that `~~p == p`; IPC still tells those two apart.

    A formula is its `operator`, its `children` and its `names`, which a `match` statement takes in that order.
    """

    __slots__ = ("_node",)
    __match_args__ = ("operator", "children", "names")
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
        return self._joined(Operator.AND, other)

    def __or__(self, other: Formula) -> Formula:
        return self._joined(Operator.OR, other)

    def __rshift__(self, other: Formula) -> Formula:
        return self._joined(Operator.IMPLIES, other)

    def _joined(self, operator: Operator, other: Formula) -> Formula:
        if not isinstance(other, Formula):
            return cast(Formula, NotImplemented)
        return Formula(_native.make(operator, (), self._node, other._node))

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value: use &, | and ~ for and, or and not, or call solve()")

    def __eq__(self, other: object) -> bool:
        return self._node.key == other._node.key if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return self._node.key

    def __reduce__(self) -> tuple[Any, ...]:
        terms, roots = graph_of([self], is_exact=True)
        return _unpickle, (_PICKLE_VERSION, [(int(operator), *rest) for operator, *rest in terms], roots)

    def _as_shown(self) -> Graph:
        """A formula that IPC could read keeps its double negations, so that its text means the same there."""
        graph = graph_of([self])
        return graph if any(graph.modal_depths()) else graph_of([self], is_exact=True)

    def _plain_pieces(self) -> Iterator[str]:
        from modalsat.modal.notation import PLAIN, in_linear_time, pieces

        graph = self._as_shown()
        is_temporal = Feature.TEMPORAL in features_of([self])
        return pieces(graph, graph.roots[0], in_linear_time(PLAIN) if is_temporal else PLAIN)

    def __str__(self) -> str:
        return "".join(self._plain_pieces())

    def __repr__(self) -> str:
        text = self._plain_pieces()
        start = "".join(islice(text, _MOST_PIECES_DISPLAYED))
        notation = ", notation='LTL'" * (Feature.TEMPORAL in features_of([self]))
        # An action's text would need its declaration.
        is_whole = next(text, None) is None and Feature.ACTION not in features_of([self])
        return f"parse({start!r}{notation})" if is_whole else f"<Formula {start}...>"

    def _repr_latex_(self) -> str | None:
        from modalsat.modal.notation import LATEX, pieces

        graph = self._as_shown()
        text = pieces(graph, graph.roots[0], LATEX)
        start = "".join(islice(text, _MOST_PIECES_DISPLAYED))
        return f"${start}$" if next(text, None) is None else None

    @property
    def operator(self) -> Operator:
        """The outermost one. That of `~~p` is NOT, although it equals p."""
        number, _, _, is_negated = self._node.term(True)
        return (Operator.NOT if number else Operator.FALSE) if is_negated else OPERATORS[number]

    @property
    def children(self) -> tuple[Formula, ...]:
        """The immediate subformulas, from left to right."""
        number, _, children, is_negated = self._node.term(True)
        return (Formula(self._node.unsigned()),) if is_negated and number else tuple(map(Formula, children))

    @property
    def names(self) -> tuple[str, ...]:
        """An atom's or a nominal's name, or a modality's agents. Other operators have none."""
        _, names, _, is_negated = self._node.term(True)
        return () if is_negated else names

    def with_children(self, children: Iterable[Formula]) -> Formula:
        """The same operator and names over other children."""
        operator, given = self.operator, list(children)
        if len(given) != ARITY[operator]:
            raise ValueError(f"{operator.name} takes {ARITY[operator]} children, not {len(given)}")
        if operator is Operator.NOT:
            return Formula(_checked_node(given[0]).negation())
        return compound(operator, self.names, *given) if given else self

    def substitute(self, replacements: Mapping[Any, Formula | str]) -> Formula:
        """Puts each value wherever its key is a subformula, all at once. Both may be given as text.

        A nominal is renamed after `@` too, and only an atom can replace it.
        """
        from modalsat.modal.walking import Walk

        pairs = [(formula_from(old), formula_from(new)) for old, new in dict(replacements).items()]
        replaced, parts = {identity_of(old): new for old, new in pairs}, {identity_of(self): self}

        def rebuilt(identity: int) -> Generator[int, Formula, Formula]:
            if identity in replaced:
                return replaced[identity]
            children = []
            for child in parts[identity].children:
                parts[identity_of(child)] = child
                children.append((yield identity_of(child)))
            if parts[identity].operator is Operator.AT:
                nominal = unchecked_atom(*parts[identity].names)
                return at(replaced.get(identity_of(nominal), nominal), *children)
            return parts[identity].with_children(children)

        return Walk(rebuilt)(identity_of(self))

    def match(self, pattern: Formula | str) -> dict[Formula, Formula] | None:
        """What to substitute for the pattern's atoms to get this formula. None if it is no instance of the pattern."""
        found: dict[Formula, Formula] = {}
        pending, met = [(formula_from(pattern), self)], dict[int, int]()
        for schema, instance in pending:
            if identity_of(schema) in met:
                if met[identity_of(schema)] != identity_of(instance):
                    return None
            elif schema.operator is Operator.ATOM:
                found[schema] = instance
            elif schema.operator is instance.operator is Operator.AT:
                sides = ([unchecked_atom(*each.names), *each.children] for each in (schema, instance))
                pending += zip(*sides, strict=True)
            elif (schema.operator, schema.names) == (instance.operator, instance.names):
                pending += zip(schema.children, instance.children, strict=True)
            else:
                return None
            met[identity_of(schema)] = identity_of(instance)
        return found

    def atoms(self) -> frozenset[str]:
        """The names of its atoms."""
        return frozenset(graph_of([self]).atoms())

    def agents(self) -> frozenset[str]:
        """The names of the agents of its boxes and diamonds."""
        return frozenset(agents_of([self]))

    def modal_depth(self) -> int:
        """The most boxes and diamonds that stand above any one subformula."""
        graph = graph_of([self])
        return graph.modal_depths()[graph.roots[0] >> 1]

    def nnf(self) -> Formula:
        """The negation normal form: no `->` or `<->`, and `~` only on atoms. It is not equivalent in IPC."""
        from modalsat.modal.rewriting import NegationNormalForm

        form = NegationNormalForm(graph_of([self]))
        return formulas_of(form.graph, [form.of(*form.graph.roots)])[0]

    def simplify(self) -> Formula:
        """A negation normal form, without constants, repeats or boxes to merge.

        It is equivalent in every logic but IPC. With an announcement, an action or a nominal, it is just `nnf()`.
        """
        from modalsat.modal.normal_form import NormalForm
        from modalsat.modal.rewriting import with_modalities

        if not features_of([self]) <= BISIMULATION_INVARIANT - {FEATURE_OF[each] for each in DYNAMIC}:
            return self.nnf()
        graph = graph_of([self])
        # To the normal form, each modality is an agent of its own.
        agents = {modality: fresh_name(str(number)) for number, modality in enumerate(graph.modalities())}
        (plain,) = formulas_of(with_modalities(graph, {each: of_agent(agents[each]) for each in agents}))
        simplified = NormalForm([plain._node], UNNAMED, _native.Limits()).graph()
        return formulas_of(with_modalities(simplified, {of_agent(agents[each]): each for each in agents}))[0]


TRUE = Formula(_native.top())
FALSE = ~TRUE


def _unpickle(version: int, *parts: Any) -> Formula:
    if version in (1, 2):
        from modalsat.modal.old_pickles import graph_from_columns

        return formulas_of(graph_from_columns(version, *parts))[0]
    if version != _PICKLE_VERSION:
        raise ValueError(f"this formula was pickled in format {version}, by a newer modalsat")
    return formulas_of(Graph(*parts))[0]


def formula_from(value: Formula | str) -> Formula:
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        return modalsat.parse(value)  # the parser builds on this module, so it is loaded later
    advice = "; read() takes a path" if isinstance(value, os.PathLike) else ""
    raise TypeError(f"expected a Formula or its text, not {type(value).__name__}{advice}")


def nodes_of(formulas: Iterable[Formula]) -> list[_native.Node]:
    return [formula._node for formula in formulas]


def graph_of(formulas: Iterable[Formula], is_exact: bool = False) -> Graph:
    """Only an exact one has double negations. Neither has `~false`, which is `true` in IPC too."""
    graph = Graph(*_native.flatten(nodes_of(formulas), is_exact, OPERATORS))
    if is_exact and any((Operator.NOT, (), (constant,)) in graph.terms for constant in (0, 1)):
        return graph_as_typed(formulas_of(graph.rebuilt(_without_negated_constant)))
    return graph


def _without_negated_constant(graph: Graph, operator: Operator, names: Names, *children: int) -> int:
    is_constant = operator is Operator.NOT and not children[0] >> 1
    return children[0] ^ 1 if is_constant else graph.add(operator, names, *children)


def graph_as_typed(formulas: Iterable[Formula]) -> Graph:
    """With every negation, for showing to the person who typed them."""
    return Graph(*_native.flatten(nodes_of(formulas), True, OPERATORS))


def formulas_of(graph: Graph, references: Iterable[int] | None = None) -> list[Formula]:
    """By default, the roots."""
    roots = graph.roots if references is None else list(references)
    return [Formula(node) for node in _native.unflatten(graph.terms, roots)]


def identity_of(formula: Formula) -> int:
    """Equal just for formulas that are the same in IPC too, while they live."""
    return formula._node.identity


def operator_bits(formulas: Iterable[Formula]) -> int:
    bits = 0
    for formula in formulas:
        bits |= formula._node.operators
    return bits


def features_of(formulas: Iterable[Formula]) -> Features:
    return features_in(operator_bits(formulas))


def modalities_in(formulas: Sequence[Formula]) -> list[Modality]:
    has_any = operator_bits(formulas) & _MODAL_BITS
    return modalities_among(_native.labels(nodes_of(formulas), OPERATORS)) if has_any else []


def agents_of(formulas: Sequence[Formula]) -> list[str]:
    return agents_in(modalities_in(formulas))


def term_count(formulas: Sequence[Formula]) -> int:
    return _native.term_count(nodes_of(formulas))


def nominals_of(formulas: Sequence[Formula]) -> list[str]:
    return graph_of(formulas).nominals() if Feature.NOMINAL in features_of(formulas) else []


def term_of(formula: Formula) -> tuple[Operator, Names, list[Formula], bool]:
    """Without double negations: its operator, names and children, and whether all that is negated."""
    number, names, children, is_negated = formula._node.term(False)
    return OPERATORS[number], names, list(map(Formula, children)), is_negated


def _checked_node(formula: Formula) -> _native.Node:
    if not isinstance(formula, Formula):
        raise TypeError(f"expected a Formula, not {type(formula).__name__}; parse() makes one from text")
    return formula._node


def compound(operator: Operator, names: Names, *children: Formula) -> Formula:
    """The names are taken as they are, so they may be fresh ones."""
    return Formula(_native.make(operator, names, *map(_checked_node, children)))


def _fold(operator: Operator, formulas: Iterable[Formula], empty: Formula) -> Formula:
    folded = None
    for node in map(_checked_node, formulas):
        folded = node if folded is None else _native.make(operator, (), folded, node)
    return empty if folded is None else Formula(folded)


def complement(formula: Formula) -> Formula:
    """Classical negation, which stores no double negation."""
    return Formula(formula._node.complement())


def unchecked_atom(name: str) -> Formula:
    return Formula(_native.make(Operator.ATOM, (name,)))


def atom(name: str) -> Formula:
    """The atom of this name, which may be any text."""
    return unchecked_atom(checked_name(name, "atom"))


def atoms(names: str) -> tuple[Formula, ...]:
    """An atom for each name, with spaces or commas between them: `p, q = atoms("p q")`."""
    return tuple(atom(name) for name in checked_name(names, "atom").replace(",", " ").split())


def box(formula: Formula, agent: str | int = DEFAULT_AGENT, *, converse: bool = False) -> Formula:
    """The formula holds in every world that the agent sees, or with `converse`, from which it sees this one."""
    return compound(Operator.CONVERSE_BOX if converse else Operator.BOX, (agent_name(agent),), formula)


def diamond(formula: Formula, agent: str | int = DEFAULT_AGENT, *, converse: bool = False) -> Formula:
    """The formula holds in some world that the agent sees, or with `converse`, from which it sees this one."""
    return compound(
        Operator.CONVERSE_DIAMOND if converse else Operator.DIAMOND, (agent_name(agent),), formula
    )


def everywhere(formula: Formula) -> Formula:
    """`[*]`: the formula holds in every world."""
    return compound(Operator.EVERYWHERE, (), formula)


def somewhere(formula: Formula) -> Formula:
    """`<*>`: the formula holds in some world."""
    return compound(Operator.SOMEWHERE, (), formula)


def group_box(operator: Operator, formula: Formula, agents: Iterable[str | int]) -> Formula:
    if isinstance(agents, str):
        raise TypeError(f"a group is a list of agents, such as ['a', 'b'], not the text {agents!r}")
    if not (members := [agent_name(agent) for agent in agents]):
        raise ValueError("a group needs an agent")
    return compound(operator, group_of(members), formula)


def everyone_knows(formula: Formula, agents: Iterable[str | int]) -> Formula:
    """`E_{a,b}`: the formula holds in every world that one of the agents sees."""
    return group_box(Operator.EVERYONE_KNOWS, formula, agents)


def common_knowledge(formula: Formula, agents: Iterable[str | int]) -> Formula:
    """`C_{a,b}`: the formula holds at the end of every path of one or more of the agents' edges."""
    return group_box(Operator.COMMON_KNOWLEDGE, formula, agents)


def after_announcing(announced: Formula, formula: Formula) -> Formula:
    """`[!announced]formula`: if the first holds, the second does once the worlds without the first are removed."""
    return compound(Operator.ANNOUNCEMENT, (), announced, formula)


def at(nominal: Formula | str, formula: Formula) -> Formula:
    """`@i`: the formula holds in the one world where the atom i does. So `at("i", TRUE)` only declares the nominal."""
    if isinstance(nominal, Formula) and nominal.operator is not Operator.ATOM:
        raise ValueError("a nominal is an atom, or an atom's name")
    return compound(Operator.AT, (nominal if isinstance(nominal, Formula) else atom(nominal)).names, formula)


def iff(left: Formula, right: Formula) -> Formula:
    """Both hold or neither does."""
    return compound(Operator.IFF, (), left, right)


def all_of(formulas: Iterable[Formula]) -> Formula:
    """Their conjunction, which is TRUE if there are none."""
    return _fold(Operator.AND, formulas, TRUE)


def any_of(formulas: Iterable[Formula]) -> Formula:
    """Their disjunction, which is FALSE if there are none."""
    return _fold(Operator.OR, formulas, FALSE)
