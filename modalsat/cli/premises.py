"""How `explain` and `consensus` show premises."""

from __future__ import annotations

from collections.abc import Sequence

from modalsat.cli.console import say
from modalsat.errors import printable
from modalsat.modal.problem import Premise

_LONGEST_TEXT = 300


def names_of(premises: Sequence[Premise]) -> list[str]:
    return [premise.name for premise in premises]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def show_premises(heading: str, premises: Sequence[Premise]) -> None:
    places = [
        printable(premise.name) + (f" (line {premise.line})" if premise.line else "") for premise in premises
    ]
    width = max(map(len, places), default=0)
    lines = [heading]
    for place, premise in zip(places, premises, strict=True):
        # A text that spans lines may hold comments.
        text = premise.text if premise.text and "\n" not in premise.text else str(premise.formula)
        text = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."
        lines.append(f"  {place:<{width}}  {'global ' * premise.is_global}{printable(text)}")
    say("\n".join(lines))
