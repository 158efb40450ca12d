"""Checks a proof that a problem has no model, line by line. The format is in docs/proofs.md."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence

from modalsat.errors import InputError
from modalsat.modal.names import checked_name
from modalsat.modal.problem import Problem, global_formulas, local_formulas, require_basic
from modalsat.proofs.formulas import TRUE, Formulas
from modalsat.proofs.rules import Clause, ModalStep, Unsound, check_axiom, check_propagation

FORMAT_VERSION = 1
HEADER = f"modalsat proof {FORMAT_VERSION}"


class ProofRejected(InputError):
    """The proof does not show that the problem has no model. `line` counts from 1."""

    def __init__(self, source: str, line: int, reason: str) -> None:
        super().__init__(source, line, reason)
        self.source, self.line, self.reason = source, line, reason

    def __str__(self) -> str:
        return f"{self.source}:{self.line}: {self.reason}"


class _Checker:
    def __init__(self, problem: Problem) -> None:
        self.logics, self.formulas = problem.logic, Formulas()
        everywhere = global_formulas(problem)
        premises = self.formulas.literals_of(everywhere + local_formulas(problem))
        self.premises = {"g": set(premises[: len(everywhere)]), "l": set(premises)}
        self.literals = {"1": TRUE, "-1": -TRUE}  # by the proof's own names for them
        self.clauses: dict[str, Clause] = {}
        self.local_steps: set[str] = set()  # true at the root, and perhaps nowhere else
        self.is_refuted = False

    def read(self, rule: str, number: str, arguments: list[str]) -> None:
        if not (number.isascii() and number.isdigit() and number[0] != "0"):
            raise Unsound(f"expected a positive number but found {number!r}")
        if number in (self.literals if rule in ("a", "b", "c") else self.clauses):
            raise Unsound(f"the number {number} is used twice")
        if rule in ("a", "b", "c"):
            literal = self._define(rule, arguments)
            self.literals[number], self.literals[f"-{number}"] = literal, -literal
        else:
            self.clauses[number] = self._infer(rule, number, arguments)
            self.is_refuted |= not self.clauses[number]

    def _define(self, rule: str, arguments: list[str]) -> int:
        if rule == "c":
            return self.formulas.conjunction(self._clause(arguments))
        if rule == "a" and len(arguments) == 1:
            return self.formulas.number(_name(arguments[0]))
        if rule == "b" and len(arguments) == 2:
            return self.formulas.box(_name(arguments[0]), *self._clause(arguments[1:]))
        raise Unsound("this definition has the wrong number of parts")

    def _infer(self, rule: str, number: str, arguments: list[str]) -> Clause:
        if rule in self.premises:
            clause = self._clause(arguments)
            if len(clause) != 1 or clause[0] not in self.premises[rule]:
                raise Unsound(f"the problem has no such {'global ' * (rule == 'g')}premise")
            if rule == "l":
                self.local_steps.add(number)
        elif rule == "x":
            clause = self._clause(arguments)
            check_axiom(clause, self.formulas, self.logics)
        elif rule == "r":
            clause, hints = self._clause_and_sources(arguments)
            check_propagation(clause, [self.clauses[hint] for hint in hints])
            if not self.local_steps.isdisjoint(hints):
                self.local_steps.add(number)
        elif rule in ("m", "f"):
            clause, sources = self._clause_and_sources(arguments[2:])
            if len(sources) != 1 or sources[0] in self.local_steps:
                raise Unsound("a modal step needs one source, which must not rest on a local premise")
            step = ModalStep(clause, _name(arguments[0]), rule == "f", self.formulas, self.logics)
            step.check(self._clause(arguments[1:2])[0], self.clauses[sources[0]])
        else:
            raise Unsound(f"there is no rule {rule!r}")
        return clause

    def _clause(self, words: Sequence[str]) -> Clause:
        try:
            return [self.literals[word] for word in words]
        except KeyError as missing:
            raise Unsound(f"the literal {missing} is not defined before this line") from None

    def _clause_and_sources(self, words: list[str]) -> tuple[Clause, list[str]]:
        if "0" not in words:
            raise Unsound("expected a 0 after the clause")
        end = words.index("0")
        sources = words[end + 1 :]
        for source in sources:
            if source not in self.clauses:
                raise Unsound(f"there is no step {source!r} before this line")
        return self._clause(words[:end]), sources


def _name(word: str) -> str:
    try:
        # A proof may spell a name in any of its Unicode forms, as a problem may.
        return checked_name(json.loads(word) if word.startswith('"') else "", "atom")
    except ValueError:
        raise Unsound(f"expected a name in double quotes but found {word!r}") from None


def check_lines(
    lines: Iterable[str], problem: Problem, source: str, check_limits: Callable[[], None]
) -> None:
    """Raises ProofRejected unless the lines refute the premises, with the negation of any conclusion."""
    require_basic(problem, "a proof", "there is none to verify")
    checker, number = _Checker(problem), 0
    try:
        for number, line in enumerate(lines, 1):
            words = line.split()
            if number == 1:
                _check_header(words)
            elif len(words) >= 2 and not words[0].startswith("#"):
                check_limits()
                checker.read(words[0], words[1], words[2:])
            elif words and not words[0].startswith("#"):
                raise Unsound("this line is cut short")
        if not checker.is_refuted:
            raise Unsound("the proof ends before it reaches the empty clause")
    except Unsound as fault:
        raise ProofRejected(source, max(number, 1), str(fault)[:300]) from None


def _check_header(words: list[str]) -> None:
    if len(words) != 3 or words[:2] != HEADER.split()[:2]:
        raise Unsound(f"a proof starts with the line {HEADER!r}")
    if words[2] != str(FORMAT_VERSION):
        raise Unsound(f"this proof has format version {words[2]}, which needs a newer modalsat")
