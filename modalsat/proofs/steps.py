"""Checks a proof that a theory has no model, step by step. The format is in docs/proofs.md."""

from __future__ import annotations

from collections.abc import Sequence

from modalsat.proofs.reading import Reader, agent_of, new_number
from modalsat.proofs.rewritings import check_weakening
from modalsat.proofs.rules import Clause, ModalStep, check_axiom, check_counting, check_propagation
from modalsat.proofs.theory import Theory, Unsound
from modalsat.proofs.weakening import is_connectedness

# How many words stand between a step's number and its clause, for the rules that have sources.
_PARAMETERS = {"r": 0, "w": 0, "h": 1, "m": 2, "f": 2, "i": 0}


class ProofReader(Reader):
    kind, shows_satisfiable = "proof", False
    versions: Sequence[str] = ("1", "2", "3")

    def __init__(self, theory: Theory) -> None:
        super().__init__(theory)
        self._clauses: dict[str, Clause] = {}
        self._implications: dict[str, tuple[int, int]] = {}  # the clauses of two literals
        self._local_steps: set[str] = set()  # true at the root, and perhaps nowhere else
        self._is_refuted = False

    def read_line(self, word: str, arguments: list[str]) -> None:
        number = new_number(arguments, self._clauses)
        if word in ("l", "g", "x"):
            literals, is_local = self.literals(arguments[1:]), word == "l"
            self._check_given(word, literals)
        elif word in _PARAMETERS:
            start = 1 + _PARAMETERS[word]
            if "0" not in arguments[start:]:
                raise Unsound("expected a 0 after the clause")
            end = arguments.index("0", start)
            literals, sources = self.literals(arguments[start:end]), arguments[end + 1 :]
            is_local = not self._local_steps.isdisjoint(sources)
            if is_local and word not in ("r", "h"):
                raise Unsound("this rule's sources must not rest on a local premise")
            self._check_inference(word, arguments[1:start], literals, sources)
        else:
            raise Unsound(f"there is no rule {word!r}")
        self._clauses[number] = frozenset(literals)
        if len(literals) == 2:
            self._implications[number] = -literals[0], literals[1]
        if is_local:
            self._local_steps.add(number)
        self._is_refuted |= not literals

    def finish(self) -> None:
        if not self._is_refuted:
            raise Unsound("the proof ends before it reaches the empty clause")

    def _steps(self, numbers: list[str]) -> list[Clause]:
        try:
            return list(map(self._clauses.__getitem__, numbers))
        except KeyError as missing:
            raise Unsound(f"there is no step {missing} before this line") from None

    def _check_given(self, rule: str, literals: list[int]) -> None:
        theory = self.theory
        if rule == "x":
            check_axiom(literals, theory)
        elif len(literals) != 1 or not (
            (rule == "l" and literals[0] in theory.facts)
            or theory.as_rules(literals) <= theory.rules
            or is_connectedness(literals[0], theory)
        ):
            raise Unsound(f"the problem has no such {'global ' * (rule == 'g')}premise")

    def _check_inference(
        self, rule: str, parameters: list[str], literals: list[int], numbers: list[str]
    ) -> None:
        sources = self._steps(numbers)
        if rule == "r":
            check_propagation(literals, sources)
        elif rule == "h":
            size = int(new_number(parameters, ())[:18])
            check_counting(literals, sources[:size], sources[size:])
        elif rule in ("m", "f"):
            step = ModalStep(literals, agent_of(parameters[0]), rule == "f", self.theory)
            step.check(self.literals(parameters[1:])[0], _only(sources))
        elif len(literals) != 2:
            raise Unsound("this rule's clause has two literals")
        elif rule == "w":
            if not all(number in self._implications for number in numbers):
                raise Unsound("each hint of a rewriting has two literals")
            hints = dict(self._implications[number] for number in numbers)
            check_weakening(-literals[0], literals[1], hints, self.theory)
        else:
            self._induce(-literals[0], literals[1], _only(sources))

    def _induce(self, atom: int, invariant: int, source: Clause) -> None:
        if atom not in self.theory.eventualities:
            raise Unsound("induction needs an atom that stands for a path")
        if not source <= {invariant, -self.theory.eventualities[atom](invariant)}:
            raise Unsound("the source does not show that a step of the path keeps the invariant")
        self.theory.rules.add(self.formulas.implies(atom, invariant))


def _only(sources: list[Clause]) -> Clause:
    if len(sources) != 1:
        raise Unsound("this rule needs one source")
    return sources[0]
