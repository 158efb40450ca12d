"""What a session asks of a back end, in the manner of IPASIR."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal

from modalsat._native import Limits
from modalsat.modal.formula import Formula, formulas_of, graph_of
from modalsat.modal.graph import Graph
from modalsat.modal.logics import Logics
from modalsat.modal.operators import Features
from modalsat.modal.problem import Premise, Problem
from modalsat.options import Options

if TYPE_CHECKING:
    from modalsat.models.model import Model


Send = Callable[[bytes], None]
ImplicitKind = Literal["compact-model", "skolem-model"]  # the certificates that list no worlds


@dataclass(eq=False, repr=False)
class CoreProblem:
    """Some formulas for every world and some for the root, with only the features of the back end that gets them."""

    everywhere: list[Formula]
    at_root: list[Formula]
    logics: Logics
    converses: Mapping[str, str] = field(default_factory=dict)  # pairs of agents in K, listed both ways
    keeps_brackets: bool = False  # for a certificate, since the checker does so in a reduction

    def asking(self, assumed: Sequence[Formula]) -> Problem:
        premises = [Premise(rule, "", True) for rule in self.everywhere]
        return Problem(
            (*premises, *(Premise(each, "") for each in [*self.at_root, *assumed])), logic=self.logics
        )

    def __reduce__(self) -> tuple[object, ...]:
        """As one graph, since the premises may share most of their subformulas."""
        graph = graph_of(self.everywhere + self.at_root)
        return _unpickled, (graph, len(self.everywhere), self.logics, self.converses, self.keeps_brackets)


def _unpickled(
    graph: Graph, count: int, logics: Logics, converses: dict[str, str], keeps: bool
) -> CoreProblem:
    formulas = formulas_of(graph)
    return CoreProblem(formulas[:count], formulas[count:], logics, converses, keeps)


class Backend(ABC):
    """It owns the problem. After an exception, only `statistics` may be called."""

    features: ClassVar[Features] = frozenset()  # what it decides beyond single agents in the fifteen logics

    def __init__(self, problem: CoreProblem, options: Options, limits: Limits) -> None:
        self.problem, self.options, self.limits = problem, options, limits

    @abstractmethod
    def solve(self, assumptions: Sequence[int]) -> bool: ...

    @abstractmethod
    def model(self, agents: Sequence[str], largest: int | None = None) -> Model:
        """After True. It is not yet checked.

        Raises ModelTooLarge if the search makes more than `largest` worlds and edges, and may then be asked again.
        """

    @abstractmethod
    def statistics(self) -> Mapping[str, int]: ...


class IncrementalBackend(Backend):
    """It keeps what it has learnt when it gets further premises, so passes can refine their abstractions."""

    @abstractmethod
    def admit(self, formulas: Sequence[Formula]) -> list[int]:
        """Returns a literal for each formula, to be assumed; `literal ^ 1` negates it."""

    @abstractmethod
    def add_premises(self, formulas: Sequence[Formula], are_global: bool) -> None: ...

    @abstractmethod
    def core(self) -> list[int]:
        """After False: the positions of assumptions that contradict the premises."""

    @abstractmethod
    def watch(self, literals: Sequence[int]) -> None: ...

    @abstractmethod
    def true_watched(self, flipped_atoms: Sequence[int] = ()) -> list[int]:
        """After True: the positions of watched literals that are sure to hold, were these atoms flipped in the root."""
