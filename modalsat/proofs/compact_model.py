"""Checks that a theory has a model, from levels of clauses and without making its worlds."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from modalsat.modal.logics import Condition
from modalsat.proofs.formulas import TRUE
from modalsat.proofs.levels import Level
from modalsat.proofs.reading import Reader, agent_of, whole_numbers
from modalsat.proofs.rules import Clause
from modalsat.proofs.theory import Theory, Unsound

_Reach = tuple[str, bool]  # an agent, and whether its successors are those beyond sight


class CompactModelReader(Reader):
    kind, versions, shows_satisfiable = "compact-model", ("1",), True

    def __init__(self, theory: Theory) -> None:
        super().__init__(theory)
        self._levels: list[Level] = []

    def read_line(self, word: str, arguments: list[str]) -> None:
        if word == "level" and arguments:
            self._levels.append(
                Level(self.line, whole_numbers(arguments[:1])[0], self.literals(arguments[1:]))
            )
        elif not self._levels:
            raise Unsound("expected a definition or a level")
        elif word == "clause":
            self._levels[-1].clauses.append(frozenset(self._levels[-1].literals(arguments)))
        elif word == "pivot" and arguments:
            level, covers = self._levels[-1], whole_numbers(arguments[1:])
            if covers and not 0 <= min(covers) <= max(covers) <= len(level.clauses):
                raise Unsound("a cover is 0, or the number of a clause before this line")
            level.pivots.append((level.literals(arguments[:1])[0], covers))
        else:
            self._add_variable(self._levels[-1], word, arguments)

    def _add_variable(self, level: Level, role: str, words: list[str]) -> None:
        variable = level.new_variable()
        if role in ("carried", "wanted", "diamond") and len(words) == 3 and words[2] in ("near", "far"):
            level.variables[role, self.literals(words[:1])[0], agent_of(words[1]), words[2] == "far"] = (
                variable
            )
            return
        if role not in ("asked", "alone", "barred", "holds") or len(words) != 1:
            raise Unsound(f"there is no line {role!r} with {len(words)} parts")
        (formula,) = self.literals(words)
        level.variables["asked" if role == "alone" else role, formula] = variable
        if role != "holds":
            level.selectors.add(variable)
        if role == "alone":
            level.alone.add(variable)
        if role == "holds" and self.formulas.is_atom(abs(formula)):
            level.variables[role, -formula] = -variable

    def finish(self) -> None:
        theory, levels = self.theory, self._levels
        if theory.eventualities:
            raise Unsound("a compact model cannot show that common knowledge fails")
        if not levels or not theory.facts <= levels[0].forced:
            raise Unsound("the first level must force the premises, and the negation of any conclusion")
        cores = []
        for level in levels:
            self.line = level.line
            cores.append(level.cores(theory.check_limits))
            if frozenset() in cores[0]:
                raise Unsound("the first level has no world")
        for level in levels:
            self.line = level.line
            if not theory.rules - level.forced <= theory.as_rules(level.forced):
                raise Unsound("each level must force the global premises")
            if not 0 <= level.next_level < len(levels):
                raise Unsound(f"there is no level {level.next_level}")
            needs, below = _Needs(level, theory), level.next_level
            needed = chain(needs.of_own_world(), needs.of_successors(levels[below], cores[below]))
            level.require(needed, theory.check_limits)


class _Needs:
    """The clauses that make each valuation of a level a world, which has all the successors that it needs."""

    def __init__(self, level: Level, theory: Theory) -> None:
        self._level, self._theory, self._formulas = level, theory, theory.formulas

    def of_own_world(self) -> Iterator[list[int]]:
        holds, formulas = self._level.holds, self._formulas
        yield from ([holds(formula)] for formula in self._level.forced)
        for (role, formula, *_), variable in self._level.variables.items():
            if role in ("asked", "barred"):
                yield [-variable, holds(formula) if role == "asked" else -holds(formula)]
            elif role != "holds":
                continue
            elif box := formulas.as_box(formula):
                frame = self._theory.frame(box.agent)
                if Condition.REFLEXIVE in frame:
                    yield [-variable, holds(box.body)]
                elif Condition.SYMMETRIC | Condition.EUCLIDEAN in frame:
                    yield [-variable, holds(box.body), holds(formulas.box(box.agent, -TRUE))]
            elif formula == -TRUE or formulas.conjuncts(-formula):
                yield [-variable, *(holds(-operand) for operand in formulas.conjuncts(-formula))]
            else:
                yield from ([-variable, holds(operand)] for operand in formulas.conjuncts(formula))

    def _modal_formulas(self, level: Level) -> dict[str, list[int]]:
        by_agent: dict[str, list[int]] = {}
        for role, formula, *_ in level.variables:
            if role == "holds" and (box := self._formulas.as_box(abs(formula))):
                by_agent.setdefault(box.agent, []).append(formula)
        return by_agent

    def of_successors(self, below: Level, cores: list[Clause]) -> Iterator[list[int]]:
        modal_below = self._modal_formulas(below)
        for agent, modals in self._modal_formulas(self._level).items():
            frame = self._theory.frame(agent)
            back = agent if Condition.EUCLIDEAN in frame else self._theory.way_back(agent)
            # A selector that bars a formula is true unless this world meets that formula's demand.
            barring = {
                below.variable(("barred", modal)): -self._level.holds(demand)
                for modal in (modal_below.get(back, []) if back else [])
                if (demand := self._demand(modal, agent))
            }
            yield from self._lemmas((agent, False), modals, barring, below, cores)
            if Condition.EUCLIDEAN in frame and Condition.TRANSITIVE not in frame:
                doubled = [modal for modal in modals if self._under_two(modal)]
                yield from self._lemmas((agent, True), doubled, barring, below, cores)

    def _body(self, modal: int) -> int:
        box = self._formulas.as_box(abs(modal))
        assert box
        return box.body if modal > 0 else -box.body

    def _under_two(self, modal: int) -> int | None:
        """The f of `[][]f` or `<><>f`, where both are one agent's."""
        box = self._formulas.as_box(abs(modal))
        assert box
        return self._body(self._body(modal)) if self._formulas.body(box.body, box.agent) else None

    def _demand(self, modal: int, agent: str) -> int | None:
        """What a world must have if this holds in a successor through the agent."""
        frame = self._theory.frame(agent)
        if Condition.EUCLIDEAN not in frame:
            return self._body(modal) if modal > 0 else None
        if Condition.TRANSITIVE in frame or self._under_two(modal):
            return modal
        return self._formulas.box(agent, modal) if modal > 0 else -self._formulas.box(agent, -modal)

    def _requests(self, modal: int, reach: _Reach) -> list[int]:
        """What a box asks of every successor, or a diamond of one."""
        frame, is_far = self._theory.frame(reach[0]), reach[1]
        if Condition.EUCLIDEAN in frame:
            deeper = None if Condition.TRANSITIVE in frame else self._under_two(modal)
            near = [] if is_far else [self._body(modal)]
            return [*near, deeper] if deeper and (is_far or modal > 0) else near
        if modal < 0 or Condition.TRANSITIVE not in frame:
            return [self._body(modal)]
        return [modal] if Condition.REFLEXIVE in frame else [self._body(modal), modal]

    def _lemmas(
        self, reach: _Reach, modals: list[int], barring: dict[int, int], below: Level, cores: list[Clause]
    ) -> Iterator[list[int]]:
        """No core may be asked of a successor, by the boxes alone or by them and one diamond."""
        level, by_boxes, by_diamond, witnesses = self._level, dict(barring), dict[int, int](), set()
        for modal in modals:
            if modal < 0:
                witnesses.add(any_diamond := level.variable(("diamond", TRUE, *reach)))
                yield [-level.holds(modal), any_diamond]
            for request in set(self._requests(modal, reach)) - below.forced:
                selector = below.variable(("asked", request))
                if modal > 0 and selector in below.alone:
                    raise Unsound("a box asks for a formula that is marked as alone")
                summary = level.variable(("carried" if modal > 0 else "wanted", request, *reach))
                (by_boxes if modal > 0 else by_diamond)[selector] = summary
                yield [-level.holds(modal), summary]
        if Condition.SERIAL in self._theory.frame(reach[0]) and not reach[1]:
            excuses: list[list[int]] = [[]]
        else:
            excuses = [[-witness] for witness in witnesses]
        for core in cores:
            selectors = {-literal for literal in core}
            unsent = selectors - by_boxes.keys()
            if not unsent:
                yield from ([*excuse, *(-by_boxes[each] for each in selectors)] for excuse in excuses)
            for wanted in selectors & by_diamond.keys():
                if unsent <= {wanted}:
                    yield [-by_diamond[wanted], *(-by_boxes[each] for each in selectors - {wanted})]
