"""Checks a tree model that is given by Skolem functions, without unfolding it. docs/compact-models.md has the format.

A world is a valuation of the *choices* of the depths above it, and a *function* is a propositional formula over those.
Whatever the functions must satisfy is a clause, which a step of the certificate has to derive.
"""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from typing import NamedTuple

from modalsat.modal.logics import Condition, K, Logics
from modalsat.proofs.formulas import TRUE, Box
from modalsat.proofs.steps import ProofReader
from modalsat.proofs.theory import Theory, Unsound


class _Depth(NamedTuple):
    line: int
    exists: int  # the function that says which worlds there are
    choices: frozenset[int]
    values: dict[int, int]  # an atom's function, or one that implies any other formula
    witnesses: dict[int, list[int]]  # by diamond


class SkolemModelReader(ProofReader):
    kind, versions, shows_satisfiable = "skolem-model", ("1",), True

    def __init__(self, theory: Theory) -> None:
        # The steps get no premises, so a propositional clause that they derive is a tautology.
        without_premises = Theory(Logics(K))
        without_premises.formulas = theory.formulas
        super().__init__(without_premises)
        self._problem = theory
        self._depths: list[_Depth] = []
        self._functions = {TRUE}  # of the choices above the last depth
        self._kept_atom = cache(self._kept_atom_of)

    def read_line(self, word: str, arguments: list[str]) -> None:
        if word == "depth" and arguments:
            self._add_depth(*self.literals(arguments))
        elif word == "value" and len(arguments) >= 2 and self._depths:
            self._add_value(*self.literals(arguments))
        else:
            super().read_line(word, arguments)

    def _add_depth(self, exists: int, *choices: int) -> None:
        if self._depths:
            self._functions |= self._depths[-1].choices
        if not all(self.formulas.is_atom(choice) and choice not in self._functions for choice in choices):
            raise Unsound("a choice is an atom that no earlier depth has")
        self._check_function(exists)
        self._depths.append(_Depth(self.line, exists, frozenset(choices), {}, {}))

    def _add_value(self, formula: int, function: int, *witness: int) -> None:
        depth = self._depths[-1]
        if not all(abs(literal) in depth.choices and -literal not in witness for literal in witness):
            raise Unsound("a witness gives each of some choices of its depth one value")
        self._check_function(function)
        depth.values[formula], depth.witnesses[formula] = function, list(witness)

    def _check_function(self, literal: int) -> None:
        pending = [abs(literal)]
        for number in pending:
            if number not in self._functions:
                if not (parts := self.formulas.conjuncts(number)):
                    raise Unsound("a function may speak only of the choices of earlier depths")
                self._functions.add(number)
                pending += map(abs, parts)

    def finish(self) -> None:
        problem = self._problem
        if problem.rules or problem.nominals or problem.converses or problem.eventualities:
            raise Unsound("a Skolem model cannot serve global premises, or what is reduced to them")
        if not self._depths:
            raise Unsound("there is no depth")
        self._derived = set(self._clauses.values())
        self._atoms: dict[int, int] = {}
        # These hold in all the worlds of the next depth, and those unless one of their literals is true.
        self._forced, self._requests = problem.facts, list[tuple[list[int], int]]()
        self.line = self._depths[0].line
        self._require(self._depths[0].exists)
        for depth, below in pairwise([*self._depths, _Depth(0, -TRUE, frozenset(), {}, {})]):
            self.line = depth.line
            self._check_depth(depth, below)

    def _check_depth(self, depth: _Depth, below: _Depth) -> None:
        formulas = self.formulas
        forced, requests = formulas.with_conjuncts(self._forced), self._requests
        self._forced, self._requests = set(), []
        self._atoms |= {atom: function for atom, function in depth.values.items() if formulas.is_atom(atom)}
        guards = depth.values | dict.fromkeys(forced, depth.exists)

        def value(formula: int) -> int:
            if formulas.is_atom(abs(formula)):
                function = self._atoms.get(abs(formula), -TRUE)
                return function if formula > 0 else -function
            return formula if abs(formula) == TRUE else guards.get(formula, -TRUE)

        for unless, body in requests:
            self._require(*unless, value(body))
        for formula, guard in guards.items():
            if (atom := self._kept_atom(formula)) and atom not in below.values:
                continue
            if box := formulas.as_box(formula):
                self._check_box(box, guard, below, formula in forced)
            elif box := formulas.as_box(-formula):
                self._check_frame(box.agent)
                unless = [-guard, *(-literal for literal in depth.witnesses.get(formula, ()))]
                self._require(*unless, below.exists)
                self._requests.append((unless, -box.body))
            elif denied := formulas.conjuncts(-formula):
                self._require(-guard, *(value(-part) for part in denied))
            elif not (parts := formulas.conjuncts(formula)):
                self._require(-guard, value(formula))
            elif formula not in forced:
                for part in parts:
                    self._require(-guard, value(part))

    def _check_box(self, box: Box, guard: int, below: _Depth, is_forced: bool) -> None:
        self._check_frame(box.agent)
        # A world without a successor sees itself if it must, so it may have no box.
        if Condition.SERIAL in self._problem.frame(box.agent):
            self._require(-guard, below.exists)
        if is_forced:
            self._forced.add(box.body)
        else:
            self._requests.append(([-guard, -below.exists], box.body))

    def _kept_atom_of(self, formula: int) -> int | None:
        """A disjunction with `~l` and `[]l` holds wherever no step changes the atom of `l`, which this returns."""
        denied = self.formulas.conjuncts(-formula)
        for box in filter(None, (self.formulas.as_box(-part) for part in denied)):
            if box.body in denied and self.formulas.is_atom(abs(box.body)):
                self._check_frame(box.agent)
                return abs(box.body)
        return None

    def _check_frame(self, agent: str) -> None:
        if self._problem.frame(agent) | Condition.SERIAL != Condition.SERIAL:
            raise Unsound(f"a Skolem model is a tree, which the logic of agent {agent} does not allow")

    def _require(self, *literals: int) -> None:
        clause = frozenset(literals)
        if not (TRUE in clause or clause in self._derived or any(-literal in clause for literal in literals)):
            raise Unsound("no step derives a clause that this depth needs")
