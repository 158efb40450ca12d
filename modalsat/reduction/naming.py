"""Tells a certificate's checker what each fresh atom and agent of a core stands for."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence

from modalsat.modal.formula import Formula, formulas_of, graph_of
from modalsat.modal.graph import Operator
from modalsat.modal.modalities import UNIVERSAL, Reach, inner_name, is_inner, modality_name
from modalsat.modal.walking import Walk
from modalsat.proofs.storage import spelling
from modalsat.reduction.core import Core
from modalsat.reduction.orders import next_of


class Naming:
    """`lines` define the fresh atoms and the further formulas, whose literals are then in `literals`."""

    def __init__(self, core: Core, further: Sequence[Formula], check_limits: Callable[[], None]) -> None:
        self._agents = {UNIVERSAL: "*"}
        for agent in core.logic_of:
            self._agents[modality_name(Reach.CONVERSE, [agent])] = "-" + spelling(agent)
            self._agents[next_of(agent)] = ">" + spelling(agent)
        self._meanings = {name: meaning for meaning, atom in core.atoms.items() for name in atom.atoms()}
        parts = [part for meaning in core.atoms for part in meaning if isinstance(part, Formula)]
        formulas = [*core.atoms.values(), *parts, *further]
        self._graph = graph_of(formulas)
        self._references = dict(zip(formulas, self._graph.roots, strict=True))
        self._variables: dict[tuple[str, str], int] = {}
        self._merged: dict[str, str] = {}
        literal_of = Walk(self._define, check_limits)
        self.literals = {formula: literal_of(reference) for formula, reference in self._references.items()}
        self.lines = "".join(f"{kind} {number} {rest}\n" for (kind, rest), number in self._variables.items())
        self.last_variable = len(self._variables) + 1

    def renamed(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Each fresh atom gets its variable's name. Those for `p & q` and for `q & p` are one to the checker."""
        graph = graph_of(formulas)
        return formulas_of(graph._replace(names=[self._merged.get(name, name) for name in graph.names]))

    def spell(self, name: str) -> str:
        """For an agent or a renamed atom."""
        return self._agents.get(name) or (name[1:] if is_inner(name) else spelling(name))

    def _variable(self, kind: str, *words: object) -> int:
        return self._variables.setdefault((kind, " ".join(map(str, words))), len(self._variables) + 2)

    def _both(self, left: int, right: int) -> int:
        return left if left == right else self._variable("c", *sorted([left, right]))

    def _define(self, reference: int) -> Generator[int, int, int]:
        if reference & 1:
            return -(yield reference ^ 1)
        operator, first, second = (column[reference >> 1] for column in self._graph[:3])
        if operator == Operator.TOP:
            return 1
        if operator == Operator.BOX:
            return self._variable("b", self.spell(self._graph.names[first]), (yield second))
        if operator == Operator.ATOM:
            return (yield from self._define_atom(self._graph.names[first]))
        left, right = (yield first), (yield second)
        if operator == Operator.IFF:
            return self._both(-self._both(left, -right), -self._both(-left, right))
        if operator == Operator.AND:
            return self._both(left, right)
        return -self._both(-left if operator == Operator.OR else left, -right)

    def _define_atom(self, name: str) -> Generator[int, int, int]:
        if name not in self._meanings:
            return self._variable("a", spelling(name))
        kind, *parts = self._meanings[name]
        words: list[object] = [kind]
        for part in parts:
            words.append((yield self._references[part]) if isinstance(part, Formula) else self.spell(part))
        variable = self._variable("n", *words)
        self._merged[name] = inner_name(str(variable))
        return variable
