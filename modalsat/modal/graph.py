"""Formulas laid out in a list, so that every walk over them is a loop and not a recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from modalsat.modal.operators import BOX_OF, DYNAMIC, MODAL, NEGATION_NORMAL, Modality, Names, Operator

Term = tuple[Operator, Names, tuple[int, ...]]  # the children are references


class Graph(NamedTuple):
    """Each distinct subformula is one term. Term 0 is `true`, and children come before their users.

    A reference is twice a term's index, plus one if it is negated.
    """

    terms: list[Term]
    roots: list[int]

    @classmethod
    def empty(cls) -> Graph:
        return cls([(Operator.TRUE, (), ())], [])

    def copy(self) -> Graph:
        return Graph(list(self.terms), list(self.roots))

    def add(self, operator: Operator, names: Names, *children: int) -> int:
        """Returns a reference to the new term. A repeat does no harm: it is shared when it becomes a formula."""
        self.terms.append((operator, names, children))
        return 2 * len(self.terms) - 2

    def term(self, reference: int) -> Term:
        """Whatever the sign, as are the next three."""
        return self.terms[reference >> 1]

    def operator(self, reference: int) -> Operator:
        return self.terms[reference >> 1][0]

    def children(self, reference: int) -> tuple[int, ...]:
        return self.terms[reference >> 1][2]

    def modality(self, reference: int) -> Modality:
        operator, names, _ = self.terms[reference >> 1]
        return Modality(BOX_OF[operator], names)

    def pushed_in(self, reference: int) -> Term | None:
        """The same formula with any negation on its children, and `|` for `->`. None if it has no such form."""
        operator, names, children = self.terms[reference >> 1]
        if (operator, reference & 1) not in NEGATION_NORMAL:
            return None
        operator, signs = NEGATION_NORMAL[operator, reference & 1]
        return operator, names, tuple(map(int.__xor__, children, signs))

    def conjuncts(self, references: Iterable[int], is_classical: bool = True) -> list[int]:
        """From left to right, with no conjunction taken apart twice. Classically `~(p | q)` is a conjunction too."""
        found, stack, seen = [], list(references)[::-1], set()
        while stack:
            reference = stack.pop()
            term = self.pushed_in(reference) if is_classical or not reference & 1 else None
            if term is None or term[0] is not Operator.AND:
                found.append(reference)
            elif reference not in seen:
                seen.add(reference)
                stack += reversed(term[2])
        return found

    def rebuilt(self, build: Callable[..., int], into: Graph | None = None) -> Graph:
        """From the atoms up. `build` is like `Graph.add`, but may give any reference in the new graph."""
        graph, images = into or Graph.empty(), [0, 1]
        for operator, names, children in self.terms[1:]:
            image = build(graph, operator, names, *map(images.__getitem__, children))
            images += image, image ^ 1
        return graph._replace(roots=[images[root] for root in self.roots])

    def atoms(self) -> list[str]:
        named = (Operator.ATOM, Operator.AT)
        return list(dict.fromkeys(names[0] for operator, names, _ in self.terms if operator in named))

    def nominals(self) -> list[str]:
        """The atoms that some `@` declares to be nominals."""
        return list(dict.fromkeys(names[0] for operator, names, _ in self.terms if operator is Operator.AT))

    def modalities(self) -> list[Modality]:
        return modalities_among(dict.fromkeys(term[:2] for term in self.terms if term[0] in MODAL))

    def agents(self) -> list[str]:
        return agents_in(self.modalities())

    def modal_depths(self) -> list[int]:
        depths: list[int] = []
        for operator, _, children in self.terms:
            is_modal = operator in BOX_OF or operator in DYNAMIC
            depths.append(is_modal + max([depths[child >> 1] for child in children], default=0))
        return depths


def modalities_among(labels: Iterable[tuple[Operator, Names]]) -> list[Modality]:
    boxes = (Modality(BOX_OF[operator], names) for operator, names in labels if operator in MODAL)
    return list(dict.fromkeys(boxes))


def agents_in(modalities: Iterable[Modality]) -> list[str]:
    return list(dict.fromkeys(agent for modality in modalities for agent in modality.agents))
