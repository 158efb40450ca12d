"""Compiles a grammar's terminals into one deterministic automaton over classes of characters."""

from __future__ import annotations

import re
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

if sys.version_info >= (3, 11):
    from re import _compiler as sre_compile  # type: ignore[attr-defined]
    from re import _parser as sre_parse
else:
    import sre_compile
    import sre_parse

EVERY_CHARACTER = "".join(map(chr, range(sys.maxunicode + 1)))

Ranges = tuple[tuple[int, int], ...]


@dataclass
class Automaton:
    """State 0 rejects, state 1 starts, and the states with no way on come last.

    `ranges` gives each class from its first code point on, and `accepted` each state's terminals, best first.
    """

    ranges: list[tuple[int, int]]
    transitions: list[list[int]]
    accepted: list[list[int]]


@cache
def _matching_ranges(opcode: Any, argument: Any, flags: int) -> Ranges:
    """Asks `re` itself which characters match, so that \\w and letter case mean what they do in Lark."""
    state = sre_parse.State()
    state.flags = flags
    one = sre_parse.SubPattern(state, [(opcode, argument)])
    run = sre_parse.SubPattern(state, [(sre_parse.MAX_REPEAT, (1, sre_parse.MAXREPEAT, one))])
    return tuple(match.span() for match in sre_compile.compile(run, flags).finditer(EVERY_CHARACTER))


class _Nondeterministic:
    """Thompson's construction. Each method adds states after `start` and returns the last one."""

    def __init__(self) -> None:
        self.free_moves: list[list[int]] = []
        self.moves: list[list[tuple[int, int]]] = []
        self.labels: dict[Ranges, int] = {}  # numbers the sets of characters that the moves read

    def new_state(self, after: int | None = None) -> int:
        self.free_moves.append([])
        self.moves.append([])
        if after is not None:
            self.free_moves[after].append(len(self.moves) - 1)
        return len(self.moves) - 1

    def add_sequence(self, items: Iterable[tuple[Any, Any]], start: int, flags: int) -> int:
        for opcode, argument in items:
            start = self._add_item(opcode, argument, start, flags)
        return start

    def _add_item(self, opcode: Any, argument: Any, start: int, flags: int) -> int:
        kind = str(opcode)
        if kind == "SUBPATTERN":
            _, added, removed, items = argument
            return self.add_sequence(items, start, (flags | added) & ~removed)
        if kind == "MAX_REPEAT":
            least, most, items = argument
            return self._add_repeat(least, most, items, start, flags)
        end = self.new_state()
        if kind == "BRANCH":
            for items in argument[1]:
                self.free_moves[self.add_sequence(items, self.new_state(start), flags)].append(end)
        elif kind in ("LITERAL", "NOT_LITERAL", "IN", "ANY"):
            hashable = tuple(argument) if kind == "IN" else argument
            label = self.labels.setdefault(_matching_ranges(opcode, hashable, flags), len(self.labels))
            self.moves[start].append((label, end))
        else:
            raise ValueError(f"a terminal uses {kind}, which a longest-match lexer cannot express")
        return end

    def _add_repeat(self, least: int, most: int, items: Any, start: int, flags: int) -> int:
        for _ in range(least):
            start = self.add_sequence(items, start, flags)
        if most == sre_parse.MAXREPEAT:
            loop = self.new_state(start)
            self.free_moves[self.add_sequence(items, self.new_state(loop), flags)].append(loop)
            return self.new_state(loop)
        end = self.new_state(start)
        for _ in range(most - least):
            start = self.add_sequence(items, self.new_state(start), flags)
            self.free_moves[start].append(end)
        return end

    def closure(self, states: Iterable[int]) -> frozenset[int]:
        reached = set(states)
        stack = list(reached)
        while stack:
            fresh = set(self.free_moves[stack.pop()]) - reached
            reached |= fresh
            stack.extend(fresh)
        return frozenset(reached)


def _partition(sets: Sequence[Ranges]) -> tuple[list[tuple[int, int]], list[int]]:
    """Groups the characters that belong to the same sets. Returns the ranges, and each class's sets as bits."""
    toggles: dict[int, int] = {0: 0}
    for position, ranges in enumerate(sets):
        for span in ranges:
            for point in span:
                toggles[point] = toggles.get(point, 0) ^ (1 << position)
    classes: dict[int, int] = {}
    starts = []
    membership = 0
    for point in sorted(toggles):
        membership ^= toggles[point]
        starts.append((point, classes.setdefault(membership, len(classes))))
    return starts, list(classes)


def build_automaton(patterns: Sequence[tuple[int, str]]) -> Automaton:
    """`patterns` pairs terminals with regular expressions. The earlier one wins a match of equal length."""
    machine = _Nondeterministic()
    start = machine.new_state()
    finals = [
        (machine.add_sequence(sre_parse.parse(pattern), machine.new_state(start), int(re.UNICODE)), terminal)
        for terminal, pattern in patterns
    ]
    ranges, classes = _partition(list(machine.labels))
    closure = cache(machine.closure)
    subsets = [frozenset[int](), machine.closure([start])]
    numbers = {subset: number for number, subset in enumerate(subsets)}
    transitions = []
    for subset in subsets:
        moves = [move for state in subset for move in machine.moves[state]]
        row = []
        for members in classes:
            target = closure(frozenset(end for label, end in moves if members >> label & 1))
            if target not in numbers:
                numbers[target] = len(subsets)
                subsets.append(target)
            row.append(numbers[target])
        transitions.append(row)
    accepted = [[terminal for final, terminal in finals if final in subset] for subset in subsets]
    return _minimized(Automaton(ranges, transitions, accepted))


def _minimized(automaton: Automaton) -> Automaton:
    """Merges the states that no text tells apart (Moore's algorithm), and puts those with no way on last."""
    rows, accepted = automaton.transitions, automaton.accepted
    blocks: list[int] = []
    finer = _numbered(map(tuple, accepted))
    while finer != blocks:
        blocks = finer
        finer = _numbered(
            (block, *(blocks[at] for at in row)) for block, row in zip(blocks, rows, strict=True)
        )
    members = {block: state for state, block in enumerate(blocks)}
    order = sorted(members.values(), key=lambda state: blocks[state] > 0 and not any(rows[state]))
    renumbered = {blocks[state]: number for number, state in enumerate(order)}
    merged = [[renumbered[blocks[target]] for target in rows[state]] for state in order]
    return Automaton(automaton.ranges, merged, [accepted[state] for state in order])


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
