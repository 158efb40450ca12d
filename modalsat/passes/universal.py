"""The universal modality. `[*]f` is a fresh atom that implies f and that no edge changes.

A witness of `<*>f` may be any world, so a fresh agent reaches it.
"""

from __future__ import annotations

from collections.abc import Sequence

from modalsat.modal.formula import Formula, all_of, complement, formulas_of, graph_of
from modalsat.modal.operators import UNIVERSAL, Feature, Names, Operator
from modalsat.passes.base import Pass, Steps
from modalsat.passes.core import Core, box, diamond


class Universal(Pass):
    """It comes last, since its atoms must be passed on by the fresh agents too."""

    removes = frozenset({Feature.UNIVERSAL})

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._anywhere = core.new_agent("*")
        self._rigid: set[Formula] = set()
        self._undecided: dict[Formula, None] | None = (
            None  # the atoms of the assumption that is being translated
        )

    def prepare(self, premises: list[tuple[Formula, bool]]) -> list[tuple[Formula, bool]]:
        """Where `[*]f` is certain, f is a global premise, which needs no atom."""
        graph = graph_of(formula for formula, _ in premises)
        if UNIVERSAL not in graph.modalities():
            return premises
        claims, kept = [(root, each[1]) for root, each in zip(graph.roots, premises, strict=True)], {}
        for root, is_global in claims:
            for part in graph.conjuncts([root]):
                operator, _, children = graph.pushed_in(part) or graph.term(part)
                if (part, is_global) not in kept and operator is Operator.EVERYWHERE:
                    claims.append((children[0], True))
                kept[part, is_global] = operator is not Operator.EVERYWHERE
        stated = list(filter(kept.__getitem__, kept))
        formulas = formulas_of(graph, [part for part, _ in stated])
        return [(formula, is_global) for formula, (_, is_global) in zip(formulas, stated, strict=True)]

    def apply_to_assumptions(self, formulas: Sequence[Formula], hold: bool) -> list[Formula]:
        """The rule that a false atom stays false would cost every world of every later question.

        So a second atom passes falsity on, and only this assumption makes the root choose one of the two.
        """
        translated = []
        for formula in formulas:
            self._undecided = undecided = dict[Formula, None]()
            own = self.new_translation()(formula if hold else complement(formula))
            translated.append(all_of([own, *(atom | self._denial_of(atom) for atom in undecided)]))
        self._undecided = None
        return translated

    def rewritten(self, operator: Operator, names: Names, children: list[Formula]) -> Steps:
        if operator is Operator.SOMEWHERE:
            return diamond(self._anywhere, (yield children[0]))
        if operator is not Operator.EVERYWHERE:
            return (yield from super().rewritten(operator, names, children))
        body = yield children[0]
        atom = self.atom(("everywhere", body), lambda atom: (atom >> body) & self._passed_on(atom))
        if atom not in self._rigid and self._undecided is not None:
            self._undecided[atom] = None
        elif atom not in self._rigid:
            self._rigid.add(atom)
            self.require(self._passed_on(complement(atom)))
        return atom

    def _denial_of(self, atom: Formula) -> Formula:
        return self.atom(
            ("denial", atom), lambda denial: (denial >> complement(atom)) & self._passed_on(denial)
        )

    def _passed_on(self, literal: Formula) -> Formula:
        return all_of(literal >> box(agent, literal) for agent in self.core.logic_of)
