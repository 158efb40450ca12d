"""The rules of inference. docs/proofs.md says why each is sound. A clause is a disjunction of literals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import neg

from modalsat.modal.logics import Condition
from modalsat.proofs.formulas import TRUE
from modalsat.proofs.theory import Theory, Unsound

Clause = frozenset[int]


def check_propagation(clause: Sequence[int], hints: Iterable[Clause]) -> None:
    """With the clause false, each hint in turn must leave one literal open, until one leaves none."""
    false = set(clause)
    if not false.isdisjoint(map(neg, clause)):
        return
    for hint in hints:
        if not (still_open := hint - false):
            return
        if len(still_open) > 1:
            raise Unsound("a hint leaves more than one literal open")
        (implied,) = still_open
        false.add(-implied)
    raise Unsound("the hints reach no conflict")


def check_counting(clause: Sequence[int], crowd: Sequence[Clause], exclusions: Iterable[Clause]) -> None:
    """With the clause false, each of the crowd needs a literal of its own, and too few can be true together."""
    false = set(clause)
    rivals = {literal: {literal} for each in crowd for literal in each - false}
    if len(rivals) < sum(len(each - false) for each in crowd):
        raise Unsound("the clauses of the crowd share a literal")
    impossible = set()
    for exclusion in exclusions:
        excluded = {-literal for literal in exclusion - false}
        if len(excluded) > 2:
            raise Unsound("an exclusion leaves more than two literals open")
        impossible |= excluded if len(excluded) == 1 else set()
        for literal in excluded & rivals.keys():
            rivals[literal] |= excluded
    groups = {frozenset(group - impossible) for literal, group in rivals.items() if literal not in impossible}
    if len(groups) >= len(crowd):
        raise Unsound("there are as many groups of literals as the crowd has clauses")


def check_axiom(clause: Sequence[int], theory: Theory) -> None:
    """The first literal is the negation of some f, and the others make a disjunction g that f implies."""
    if TRUE in clause:
        return
    if len(clause) < 2:
        raise Unsound("this is no axiom")
    formulas, logics = theory.formulas, theory.logics
    given, follows = -clause[0], formulas.disjunction(clause[1:])
    if follows == given or follows in formulas.conjuncts(given):
        return
    if (negated := formulas.as_box(-given)) and follows == formulas.diamond(negated.agent, TRUE):
        return
    if box := formulas.as_box(given):
        frame = logics.of(box.agent).conditions
        if Condition.REFLEXIVE in frame and follows == box.body:
            return
        is_blind = formulas.box(box.agent, -TRUE)
        if (
            Condition.SYMMETRIC in frame
            and Condition.EUCLIDEAN in frame
            and set(clause[1:]) == {box.body, is_blind}
        ):
            return
        raise Unsound(f"this is no axiom of {logics.of(box.agent).name}")
    raise Unsound("this is no axiom")


class ModalStep:
    """Suppose that the clause is false in a world. Then one of the agent's worlds falsifies a theorem.

    That world is a witness of the diamond, or with `is_far` a witness of the diamond inside it.
    """

    def __init__(self, clause: Sequence[int], agent: str, is_far: bool, theory: Theory) -> None:
        self._true_here = {-literal for literal in clause}
        self._agent, self._is_far, self._formulas = agent, is_far, theory.formulas
        self._logic, self._way_back = theory.logics.of(agent), theory.way_back(agent)
        self._frame = self._logic.conditions

    def check(self, diamond: int, theorem: Clause) -> None:
        if self._is_far and Condition.EUCLIDEAN not in self._frame:
            raise Unsound(f"the cluster rule needs axiom 5, which {self._logic.name} lacks")
        body = self._witnessed(diamond)
        for literal in theorem:
            if -literal != body and not self._holds_there(-literal):
                raise Unsound(f"in {self._logic.name}, the successor need not falsify the source")

    def _body(self, literal: int) -> int | None:
        return self._formulas.body(literal, self._agent)

    def _box(self, body: int) -> int:
        return self._formulas.box(self._agent, body)

    def _witnessed(self, diamond: int) -> int:
        if diamond == TRUE and not self._is_far:
            if Condition.SERIAL not in self._frame:
                raise Unsound(f"without a diamond the rule needs axiom D, which {self._logic.name} lacks")
            return TRUE
        negated_body = self._body(-diamond) if diamond in self._true_here else None
        if negated_body is not None and self._is_far:
            negated_body = self._body(negated_body)
        if negated_body is None:
            raise Unsound("the clause does not deny such a diamond of this agent")
        return -negated_body

    def _holds_there(self, literal: int) -> bool:
        here, frame = self._true_here, self._frame
        sign, inner = (1 if literal > 0 else -1), self._body(abs(literal))
        is_modal = inner is not None
        if Condition.EUCLIDEAN in frame:
            # What [][] and <><> say is true of the whole cluster, and is the same from every world in it.
            if self._box(self._box(literal)) in here:
                return True
            if is_modal and sign * self._box(abs(literal)) in here:
                return True
            if inner is not None and literal in here and (self._body(inner) or Condition.TRANSITIVE in frame):
                return True
        if self._is_far:
            return False
        if self._box(literal) in here:
            return True
        if Condition.TRANSITIVE in frame and is_modal and sign > 0 and literal in here:
            return True
        denied = self._formulas.body(-literal, self._way_back) if self._way_back else None
        return denied is not None and -denied in here
