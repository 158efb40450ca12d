"""The one way into the solver, which `solve`, `Solver`, `explain`, counting and each racing thread take."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from modalsat._native import Limits
from modalsat.backends.interface import Backend, CoreProblem, ImplicitKind, IncrementalBackend, Send
from modalsat.backends.search import Search, write_implicit_model
from modalsat.modal.formula import Formula, features_of, graph_of
from modalsat.modal.problem import (
    Problem,
    global_formulas,
    local_formulas,
    model_agents,
    problem_features,
)
from modalsat.options import Options
from modalsat.tuning import FIRST_SLICE, SLICE_GROWTH

if TYPE_CHECKING:
    from modalsat.models.model import Model
    from modalsat.passes.driver import Reduction


def _backend_for(options: Options) -> type[Backend]:
    if options.method.engine in ("auto", "recar"):
        return Search
    from modalsat.backends.encodings import Encoding

    return Encoding


class Session:
    """Holds a problem, and answers questions about it. Its methods are as those of `IncrementalBackend`.

    It runs the passes for whatever features the back end lacks. After an exception, only `statistics` may be called.
    """

    def __init__(
        self, problem: Problem, options: Options, limits: Limits, later: Sequence[Formula] = ()
    ) -> None:
        """It starts afresh when a formula brings what the passes were not set up for, unless that is among `later`."""
        self._problem, self._options, self._limits, self._kind = (
            problem,
            options,
            limits,
            _backend_for(options),
        )
        self._added: list[Formula] = []
        self._admitted: list[Formula] = []
        self._watched: Sequence[int] = ()
        self._open(later)

    def _open(self, later: Sequence[Formula]) -> None:
        problem, options, kind = self._problem, self._options, self._kind
        features = problem_features(problem) | features_of(later)
        self._reduction: Reduction | None = None
        self._translations: dict[int, Formula] = {}
        self._literals: dict[int, int] = {}  # the back end's, for the session's own
        self._watching: Backend | None = None
        if not issubclass(kind, IncrementalBackend):
            from modalsat.modal.combinations import require_only

            require_only(
                kind.features, features, f"the {options.method.engine} engine", "auto and recar serve it"
            )
        if features <= kind.features:
            core = CoreProblem(global_formulas(problem), local_formulas(problem) + self._added, problem.logic)
            self._backend = self._decider = kind(core, options, self._limits)
            return
        from modalsat.passes.driver import Reduction

        self._reduction = reduction = Reduction(problem, kind.features, later)
        reduction.core.at_root += reduction.translated(self._added)
        # A proof is sought afresh. Refinement reads the model, so a worker must send it.
        needs_model = bool(options.parallelism.has_team and reduction.core.is_abstract)
        options = options.changed(proof=None, model=options.evidence.model or needs_model)
        reduction.core.open_backend = partial(
            cast(type[IncrementalBackend], kind), options=options, limits=self._limits
        )
        self._backend = self._decider = reduction.core.backend()

    def _make_room_for(self, formulas: Sequence[Formula]) -> None:
        if not (
            self._reduction.can_translate(formulas)
            if self._reduction
            else features_of(formulas) <= self._kind.features
        ):
            self._open([*self._added, *self._admitted, *formulas])

    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        self._make_room_for(formulas)
        literals = self._numbered(formulas)
        if not self._reduction:
            self._inner(literals)
        return literals

    def _numbered(self, formulas: Sequence[Formula]) -> list[int]:
        first = len(self._admitted)
        self._admitted += formulas
        return list(range(2 * first, 2 * len(self._admitted), 2))

    def add_premises(self, formulas: Sequence[Formula]) -> None:
        self._make_room_for(formulas)
        self._added += formulas
        if self._reduction:
            self._reduction.core.at_root += self._reduction.translated(formulas)
        elif formulas:
            self._search.add_premises(formulas, are_global=False)

    def solve(self, assumptions: Sequence[int]) -> bool:
        while self._prepared(assumptions).solve(self._inner(assumptions)):
            if self._accepts_model():
                return True
        return False

    def solving(
        self, assumptions: Sequence[int], most_work: int | None = None
    ) -> Generator[int, None, bool | None]:
        """The same, but it yields 0 between slices of the search. It returns None after `most_work`."""
        spent = 0
        while True:
            self._prepared(assumptions)
            self._search.start(self._inner(assumptions))
            while (answer := self._search.advance(work := FIRST_SLICE + spent // SLICE_GROWTH)) is None:
                spent += work
                if most_work is not None and spent >= most_work:
                    return None
                yield 0
            if not answer or self._accepts_model():
                return answer
            yield 0

    def solve_within(self, assumptions: Sequence[int], most_work: int) -> bool | None:
        """None if that work was not enough."""
        slices = self.solving(assumptions, most_work)
        try:
            while True:
                next(slices)
        except StopIteration as end:
            return cast(bool | None, end.value)

    def _prepared(self, assumptions: Sequence[int]) -> Backend:
        if reduction := self._reduction:
            self._translate(reduction, [*self._watched, *assumptions])
            self._assumed = [self._translations[literal] for literal in assumptions]
            if (backend := reduction.core.backend()) is not self._backend:
                self._backend, self._literals = backend, {}
            self._decider = backend
        return self._backend

    def _accepts_model(self) -> bool:
        """If not, the core has been refined."""
        if self._reduction:
            if not (refined := self._reduction.refine(self._search, self._assumed)):
                return False
            self._decider, self._watching = refined, None
        return True

    def core_formulas(self, assumptions: Sequence[int]) -> list[Formula]:
        """All that the back end gets for a question that denies no formula."""
        problem = self._prepared(assumptions).problem
        assumed = self._assumed if self._reduction else [self._admitted[at >> 1] for at in assumptions]
        return [*problem.at_root, *assumed, *problem.everywhere]

    def add_to_core(self, formulas: Sequence[Formula], are_global: bool) -> None:
        """No pass is applied to them."""
        if self._reduction:
            core = self._reduction.core
            (core.rules if are_global else core.at_root).extend(formulas)
        else:
            self._search.add_premises(formulas, are_global)

    def _translate(self, reduction: Reduction, literals: Sequence[int]) -> None:
        missing = set(literals) - self._translations.keys()
        # A new rule may cost a new back end, and whoever denies one watched formula will deny others.
        if not missing.isdisjoint(denials := {literal ^ 1 for literal in self._watched}):
            missing |= denials - self._translations.keys()
        for sign in {literal & 1 for literal in missing}:
            batch = sorted(literal for literal in missing if literal & 1 == sign)
            formulas = [self._admitted[literal >> 1] for literal in batch]
            self._translations.update(
                zip(batch, reduction.translated(formulas, not sign, are_assumed=True), strict=True)
            )

    def _inner(self, literals: Sequence[int]) -> list[int]:
        try:
            return list(map(self._literals.__getitem__, literals))
        except KeyError:
            new = [literal for literal in literals if literal not in self._literals]
        if self._reduction:
            admitted = self._search.admit([self._translations[literal] for literal in new])
            self._literals.update(zip(new, admitted, strict=True))
        else:
            for literal, inner in zip(
                new, self._search.admit([self._admitted[at >> 1] for at in new]), strict=True
            ):
                self._literals[literal & ~1], self._literals[literal | 1] = inner, inner ^ 1
        return self._inner(literals)

    @property
    def _search(self) -> Search:
        """The options let no other back end be asked for more than an answer and a model."""
        assert isinstance(self._backend, Search)
        return self._backend

    def core(self) -> list[int]:
        return self._search.core()

    def premises_used(self) -> list[int]:
        """As `Search.premises_used`. The problem must need no pass."""
        return self._search.premises_used()

    def watch(self, literals: Sequence[int]) -> None:
        self._watched, self._watching = literals, None

    def true_watched(self, flipped_atoms: Sequence[int]) -> list[int]:
        decider = cast(IncrementalBackend, self._decider)
        if self._reduction and flipped_atoms:
            return []
        if self._reduction and (model := self._reduction.core.refined_model):
            from modalsat.models.evaluation import Evaluation
            from modalsat.models.model import structure_of

            graph = graph_of(self._translations[literal] for literal in self._watched)
            truth_set = Evaluation(graph, structure_of(model)).truth_set
            return [
                position for position, root in enumerate(graph.roots) if truth_set(root) >> model.root & 1
            ]
        if self._watching is not decider:
            is_own = decider is self._backend
            translated = () if is_own else [self._translations[literal] for literal in self._watched]
            decider.watch(self._inner(self._watched) if is_own else decider.admit(translated))
            self._watching = decider
        return decider.true_watched(self._inner(flipped_atoms))

    def statistics(self) -> Mapping[str, int]:
        return self._decider.statistics()

    def model(self, problem: Problem, largest: int | None = None) -> Model:
        """With the problem that was asked, assumptions and all."""
        from modalsat.models.shrinking import shrink

        if not self._reduction:
            return self._decider.model(model_agents(problem), largest)
        core = self._reduction.core
        model = core.refined_model or self._decider.model(list(core.logic_of), largest)
        model = shrink(model, core.problem(core.bounds(core.path_bound)).asking(self._assumed))
        return self._reduction.restored(model, model_agents(problem))

    def lone_world(self) -> tuple[frozenset[str], int] | None:
        """After True, where the model may be too large to list: its root's true atoms, and how many worlds it has."""
        return None

    def write_proof(self, send: Send) -> None:
        """After False for the problem as it was opened. Like the next two, it sends the header too."""
        send(b"modalsat proof 3\n" if self._reduction else b"modalsat proof 2\n")
        self.write_proof_steps(send)

    def write_proof_steps(self, send: Send) -> None:
        from modalsat.proofs.storage import spelling

        if self._reduction:
            from modalsat.passes.certificates import write_reduced_proof

            write_reduced_proof(self._reduction.core, self._search, send)
        else:
            self._search.write_refutation(self._search.problem, spelling, send, (1, 0))

    def write_folded_model(self, send: Send) -> bool:
        """After True. Like the next, it returns whether there is one."""
        return not self._reduction and self._search.write_folded_model(model_agents(self._problem), send)

    def write_implicit_model(self, kind: ImplicitKind, send: Send) -> bool:
        from modalsat.proofs.storage import spelling

        if self._reduction:
            from modalsat.passes.certificates import write_reduced_implicit_model

            return write_reduced_implicit_model(kind, self._reduction.core, self._limits, send)
        send(f"modalsat {kind} 1\n".encode())
        return write_implicit_model(kind, self._search.problem, spelling, send, 1, self._limits)
