"""How many worlds suffice for a satisfiable formula of one-agent S5. docs/papers.md has the proofs."""

from __future__ import annotations

from collections.abc import Sequence

from modalsat.modal.normal_form import Kind, NormalForm
from modalsat.tuning import MOST_SUBFORMULAS_VISITED


def modality_bound(form: NormalForm) -> int:
    """Ladner's `nm + 1`, with a repeated subformula counted once."""
    return 1 + sum(form.kind(reference) >= Kind.BOX for reference in form.subformulas(form.roots))


def diamond_degree_bound(form: NormalForm, at_root: Sequence[int], everywhere: Sequence[int]) -> int:
    """The corrected `dd + 1`. Under a box, each world may take another side of a disjunction."""
    visited = 0

    def diamonds_in(references: Sequence[int]) -> int:
        nonlocal visited
        parts = form.subformulas(references)
        visited += len(parts)
        return sum(form.kind(part) is Kind.DIAMOND for part in parts)

    total = diamonds_in(form.roots)
    degrees: dict[int, int] = {}
    for reference in form.subformulas(at_root, lambda part: form.kind(part) is not Kind.BOX):
        kind, operands = form.kind(reference), form.operands(reference)
        if kind is Kind.BOX:
            degree = diamonds_in(operands) if visited < MOST_SUBFORMULAS_VISITED else total
        elif kind is Kind.OR:
            degree = max(degrees[operand] for operand in operands)
        else:
            degree = (kind is Kind.DIAMOND) + sum(degrees[operand] for operand in operands)
        degrees[reference] = min(degree, total)
    return 1 + min(total, sum(degrees[root] for root in at_root) + diamonds_in(everywhere))
