"""What a pass is, and the walk that most of them share.

Where a translation holds in a model of the core, the formula holds in the restored model. The converse is not needed,
so a fresh atom only has to imply what it stands for, and each sign of a formula is translated by itself.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import ClassVar

from modalsat._native import Junctions
from modalsat.backends.interface import IncrementalBackend
from modalsat.modal.formula import (
    Formula,
    complement,
    compound,
    iff,
    nodes_of,
    operator_bits,
    term_of,
    unchecked_atom,
)
from modalsat.modal.names import fresh_name
from modalsat.modal.operators import (
    BOX_OF,
    FEATURE_OF,
    NEGATION_NORMAL,
    Features,
    Names,
    Operator,
    UnknownOperator,
)
from modalsat.modal.walking import Walk
from modalsat.models.relation import Structure
from modalsat.passes.core import Core, Meaning

Steps = Generator[Formula, Formula, Formula]  # yields the formulas whose translations it needs


class Pass:
    """A subclass changes the core's agents in `__init__`, and says in `rewritten` what its operators become."""

    removes: ClassVar[Features]
    introduces: ClassVar[Features] = frozenset()  # for later passes to remove
    operators: ClassVar[
        Sequence[Operator]
    ] = ()  # those that it rewrites, beside the operators of its features

    def __init__(self, core: Core) -> None:
        self.core = core
        self.lowered: Callable[[Formula], Formula] = lambda formula: formula  # through the later passes
        self.rewrite_only(self.operators)
        self._atoms: dict[Meaning, Formula] = {}
        self.translated: Callable[[Formula], Formula] = self.new_translation()

    def new_translation(self) -> Callable[[Formula], Formula]:
        """It remembers what it has translated."""
        return Walk(partial(self._translate, Junctions()))

    def rewrite_only(self, operators: Sequence[Operator]) -> None:
        """A formula with none of these, and none of its features' operators, is left as it is."""
        own = [operator for operator, feature in FEATURE_OF.items() if feature in self.removes]
        self._operator_bits = sum(1 << operator for operator in {*operators, *own})

    def start(self) -> None:
        """Adds the rules that it needs in any case, once the later passes are there."""

    def prepare(self, premises: list[tuple[Formula, bool]]) -> list[tuple[Formula, bool]]:
        """May restate the problem's premises, each with whether it is global, before any pass is applied."""
        return premises

    def apply(self, formulas: Sequence[Formula], hold: bool = True) -> list[Formula]:
        """For each, what makes it hold in a world, or else fail there."""
        return [self.translated(formula if hold else complement(formula)) for formula in formulas]

    def apply_to_assumptions(self, formulas: Sequence[Formula], hold: bool) -> list[Formula]:
        """They may be asked about only once, so their rules should not burden later questions."""
        return self.apply(formulas, hold)

    def refine(self, backend: IncrementalBackend, assumed: list[Formula]) -> IncrementalBackend | None:
        """After a model of the core: a back end whose model can be restored, or None after adding a rule."""
        return backend

    def restore_model(self, model: Structure) -> Structure:
        return model

    def rewritten(self, operator: Operator, names: Names, children: list[Formula]) -> Steps:
        """The translation of a modal term with its negation pushed in, whose children are yet to be translated."""
        translated = []
        for child in children:
            translated.append((yield child))
        # Diamonds are written as negations, so that two signs can come out as complements.
        if BOX_OF[operator] is operator:
            return compound(operator, names, *translated)
        return complement(compound(BOX_OF[operator], names, *map(complement, translated)))

    def require(self, rule: Formula) -> None:
        self.core.rules.append(self.lowered(rule))

    def atom(self, meaning: Meaning, rule: Callable[[Formula], Formula | None]) -> Formula:
        """The fresh atom with that meaning. `rule` is called once, with the atom."""
        if meaning not in self._atoms:
            atom = self._atoms[meaning] = unchecked_atom(fresh_name(str(len(self.core.meanings))))
            self.core.meanings[atom] = ()  # takes its number before lowering makes others
            self.core.meanings[atom] = tuple(
                part if isinstance(part, str) else self.lowered(part) for part in meaning
            )
            if (stated := rule(atom)) is not None:
                self.require(stated)
        return self._atoms[meaning]

    def concerns(self, formula: Formula) -> bool:
        return bool(operator_bits([formula]) & self._operator_bits)

    def _translate(self, junctions: Junctions, formula: Formula) -> Steps:
        if not self.concerns(formula):
            return formula
        operator, names, children, is_negated = term_of(formula)
        if operator in (Operator.AND, Operator.OR, Operator.IMPLIES):
            (node,) = nodes_of([formula])
            walk = junctions.start(node)
            while (leaf := junctions.next_leaf(walk, self._operator_bits)) is not None:
                junctions.finish(*nodes_of([(yield Formula(leaf))]))
            return Formula(junctions.translation(node))
        if operator is Operator.IFF:
            return (yield from _equivalence(children[0], children[1], is_negated))
        if (operator, is_negated) not in NEGATION_NORMAL:
            raise UnknownOperator(operator)
        operator, signs = NEGATION_NORMAL[operator, is_negated]
        signed = [complement(child) if sign else child for child, sign in zip(children, signs, strict=True)]
        return (yield from self.rewritten(operator, names, signed))


def _equivalence(first: Formula, second: Formula, is_negated: bool) -> Steps:
    left, not_left = (yield first), (yield complement(first))
    right, not_right = (yield second), (yield complement(second))
    if not_left == complement(left) and not_right == complement(right):
        return complement(iff(left, right)) if is_negated else iff(left, right)
    return (not_left | not_right) & (left | right) if is_negated else (not_left | right) & (left | not_right)
