"""Affine forms over GF(2), as bits: bit n is variable n, and bit 0 is the constant 1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def form_of(literal: int) -> int:
    """It is 1 where the literal is true."""
    return 1 << abs(literal) | (literal < 0)


def variables_of(form: int) -> Iterator[int]:
    """The highest first."""
    while form > 1:
        yield (variable := form.bit_length() - 1)
        form ^= 1 << variable


def substituted(forms: Iterable[int], pivot: int, zero: int) -> list[int]:
    """The forms without the variable `pivot`, given that the form `zero`, which has it, is 0."""
    return [form ^ zero if form >> pivot & 1 else form for form in forms]


def echelon(zeros: Iterable[int]) -> dict[int, int] | None:
    """Independent forms that are 0 where these are, by their highest variables. None if that is nowhere."""
    rows: dict[int, int] = {}
    for form in zeros:
        while (top := form.bit_length() - 1) in rows:
            form ^= rows[top]
        if form == 1:
            return None
        if form:
            rows[top] = form
    return rows


def connected(items: Sequence[tuple[int, Item]]) -> list[list[Item]]:
    """Groups the items, each of which comes with a form, so that no variable is in two groups."""
    groups: list[tuple[int, list[int]]] = []
    for position, (form, _) in enumerate(items):
        variables, members = form & ~1, [position]
        for others, joined in groups:
            if others & form & ~1:
                variables |= others
                joined += members
                members = joined
        groups = [group for group in groups if not group[0] & variables] + [(variables, members)]
    return [[items[position][1] for position in sorted(members)] for _, members in groups]
