"""Gives new names to the atoms or agents that a format cannot spell, or would confuse."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import count


def safe_names(
    names: Iterable[str], is_safe: Callable[[str], object], prefix: str, ignores_case: bool = False
) -> dict[str, str]:
    """A distinct safe name for each. Those that are safe already keep theirs."""
    identity = str.lower if ignores_case else str
    wanted = list(dict.fromkeys(names))
    chosen: dict[str, str] = {}
    taken: set[str] = set()
    for name in wanted:
        if is_safe(name) and identity(name) not in taken:
            chosen[name] = name
            taken.add(identity(name))
    fresh = (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
    return {name: chosen.get(name) or next(fresh) for name in wanted}
