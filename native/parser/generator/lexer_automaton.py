"""Compiles a grammar's terminals into one deterministic automaton over classes of characters."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Sequence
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
NO_TERMINAL = -1

Ranges = tuple[tuple[int, int], ...]


@dataclass
class Automaton:
    """State 0 rejects, state 1 starts, and the states with no way on come last.

    `ranges` gives each class from its first code point on.
    """

    ranges: list[tuple[int, int]]
    transitions: list[list[int]]
    accepted: list[int]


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
        self.moves: list[list[tuple[Ranges, int]]] = []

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
            self.moves[start].append((_matching_ranges(opcode, hashable, flags), end))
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


def _partition(sets: Sequence[Ranges]) -> tuple[list[tuple[int, int]], list[set[Ranges]]]:
    """Groups the characters that belong to the same sets. Returns the ranges, and each class's sets."""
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
    return starts, [{ranges for at, ranges in enumerate(sets) if mask >> at & 1} for mask in classes]


def build_automaton(patterns: Sequence[tuple[int, str]]) -> Automaton:
    """`patterns` pairs terminals with regular expressions. The earlier one wins a match of equal length."""
    machine = _Nondeterministic()
    start = machine.new_state()
    finals = [
        (machine.add_sequence(sre_parse.parse(pattern), machine.new_state(start), int(re.UNICODE)), terminal)
        for terminal, pattern in patterns
    ]
    ranges, classes = _partition(list(dict.fromkeys(label for moves in machine.moves for label, _ in moves)))
    subsets = [frozenset[int](), machine.closure([start])]
    numbers = {subset: number for number, subset in enumerate(subsets)}
    transitions = []
    for subset in subsets:
        moves = [move for state in subset for move in machine.moves[state]]
        row = []
        for labels in classes:
            target = machine.closure(end for label, end in moves if label in labels)
            if target not in numbers:
                numbers[target] = len(subsets)
                subsets.append(target)
            row.append(numbers[target])
        transitions.append(row)
    accepted = [
        next((terminal for final, terminal in finals if final in subset), NO_TERMINAL) for subset in subsets
    ]
    order = sorted(range(len(subsets)), key=lambda state: state > 0 and not any(transitions[state]))
    renumbered = {state: number for number, state in enumerate(order)}
    rows = [[renumbered[target] for target in transitions[state]] for state in order]
    return Automaton(ranges, rows, [accepted[state] for state in order])
