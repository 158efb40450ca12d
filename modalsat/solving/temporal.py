"""The session for linear time, on the native search of native/temporal. No pass comes before it."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from modalsat._native import Limits, TemporalSearch
from modalsat.backends.interface import ImplicitKind, Send
from modalsat.errors import FailedOwnCheck, UsageError
from modalsat.minimal_cores import Deletion
from modalsat.modal.combinations import check_combination
from modalsat.modal.formula import (
    Formula,
    compound,
    features_of,
    formulas_of,
    graph_of,
    modalities_in,
    nodes_of,
)
from modalsat.modal.logics import LTLF
from modalsat.modal.operators import Operator
from modalsat.modal.problem import (
    Premise,
    Problem,
    fixed_premises,
    global_formulas,
    local_formulas,
    said_of_root,
    stated_graph,
)
from modalsat.options import DEFAULTS, Options
from modalsat.solving.session import Session
from modalsat.tuning import FIRST_SLICE, SLICE_GROWTH

if TYPE_CHECKING:
    from modalsat.models.model import Model
    from modalsat.models.trace import Trace


def _require_native_search(options: Options, logic: str) -> None:
    method = options.method
    if method.engine not in ("auto", "recar"):
        raise UsageError(f"the {method.engine} engine does not serve {logic}; auto does")
    if method.backend.lower() != "builtin":
        raise UsageError(f"the back end {method.backend} does not serve {logic}; builtin does")
    if options.parallelism.has_team:
        raise UsageError(f"cube and conquer does not serve {logic}; --threads without --share does")


class TemporalSession(Session):
    def __init__(
        self, problem: Problem, options: Options, limits: Limits, disabled: Sequence[str] = ()
    ) -> None:
        """`disabled` names methods of native/temporal/search.hpp, so that a test can run each alone."""
        _require_native_search(options, str(problem.logic))
        self._problem, self._admitted = problem, []
        self._codes: list[int] = []
        self._native = TemporalSearch(
            problem.logic.default == LTLF, options.method.contrary, disabled, limits
        )
        self._native.add_premises(self._terms_of(local_formulas(problem)), False)
        self._native.add_premises(self._terms_of(global_formulas(problem)), True)
        self.watch(())

    def _terms_of(self, formulas: Sequence[Formula]) -> list[int]:
        check_combination(features_of(formulas), modalities_in(formulas), self._problem.logic)
        return self._native.admit(nodes_of(formulas))

    def _terms_at_first_moment(self, formulas: Sequence[Formula]) -> list[int]:
        """There, [*] has no past to remember."""
        return self._terms_of(
            [
                compound(Operator.ALWAYS, (), *each.children)
                if each.operator is Operator.EVERYWHERE
                else each
                for each in formulas
            ]
        )

    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        self._codes += self._terms_at_first_moment(formulas)
        return self._numbered(formulas)

    def add_premises(self, formulas: Sequence[Formula]) -> None:
        self._native.add_premises(self._terms_at_first_moment(formulas), False)

    def _start(self, assumptions: Sequence[int]) -> None:
        self._native.start([self._codes[literal >> 1] ^ (literal & 1) for literal in assumptions])

    def solve(self, assumptions: Sequence[int]) -> bool:
        self._start(assumptions)
        return bool(self._native.advance(None))

    def solving(
        self, assumptions: Sequence[int], most_work: int | None = None
    ) -> Generator[int, None, bool | None]:
        self._start(assumptions)
        spent = 0
        while (answer := self._native.advance(work := FIRST_SLICE + spent // SLICE_GROWTH)) is None:
            spent += work
            if most_work is not None and spent >= most_work:
                break
            yield 0
        return answer

    def core(self) -> list[int]:
        return self._native.core()

    def watch(self, literals: Sequence[int]) -> None:
        self._watched = literals
        self._watched_graph = graph_of(self._admitted[literal >> 1] for literal in literals)

    def true_watched(self, flipped_atoms: Sequence[int]) -> list[int]:
        from modalsat.models.timeline import Timeline

        if flipped_atoms:
            return []
        timeline = Timeline(self._watched_graph, *self._native.trace())
        roots = zip(self._watched_graph.roots, self._watched, strict=True)
        return [at for at, (root, literal) in enumerate(roots) if timeline.holds(root ^ (literal & 1), 0)]

    def statistics(self) -> Mapping[str, int]:
        return self._native.statistics()

    def model(self, problem: Problem, largest: int | None = None) -> Trace:
        from modalsat.models.trace import trace_from

        return trace_from(*self._native.trace())

    def shortens_to(self, length: int) -> bool:
        """After True: whether some trace has so many moments or fewer, which is then the model. Ask in rising order."""
        return self._native.shorten_to(length)

    def write_proof(self, send: Send) -> None:
        from modalsat.proofs.storage import spelling
        from modalsat.proofs.temporal_proof import HEADER

        send(f"{HEADER}\n".encode())
        self._native.write_refutation(spelling, send)

    def write_folded_model(self, send: Send) -> bool:
        return False

    def write_implicit_model(self, kind: ImplicitKind, send: Send) -> bool:
        return False


def presentable_trace(model: Model, problem: Problem) -> Model:
    from modalsat.models.trace import as_trace
    from modalsat.models.trace_shrinking import shrunk
    from modalsat.proofs.kripke_model import checked
    from modalsat.proofs.trace_model import formula_fault

    trace, graph = as_trace(checked(model, problem)), stated_graph(problem)
    smaller = shrunk(trace, lambda other: not formula_fault(other, problem, graph), len(graph.terms))
    return trace if smaller == trace else checked(smaller, problem)


def minimal_conflict(problem: Problem, limits: Limits) -> list[Premise]:
    """Premises that are each needed for the problem to have no trace. A lone one is split into its conjuncts."""
    fixed = fixed_premises(problem.premises)
    premises = [premise for premise in problem.premises if premise not in fixed]
    if len(premises) == 1:
        graph, whole = graph_of([premises[0].formula]), premises[0]
        if len(parts := formulas_of(graph, graph.conjuncts(graph.roots))) > 1:
            prefix = "" if whole.name == "1" else f"{whole.name}."
            premises = [Premise(part, f"{prefix}{at}", whole.is_global) for at, part in enumerate(parts, 1)]
    session = TemporalSession(replace(problem, premises=tuple(fixed)), DEFAULTS, limits)
    literals = session.admit([said_of_root(premise, problem.logic) for premise in premises])

    def refute(chosen: list[int]) -> list[int] | None:
        if session.solve([literals[at] for at in chosen]):
            return None
        return [chosen[at] for at in session.core()]

    if (core := refute(list(range(len(premises))))) is None:
        raise FailedOwnCheck("premises that were refuted have no conflict")
    return [premises[at] for at in Deletion(core, refute).minimal_core()]
