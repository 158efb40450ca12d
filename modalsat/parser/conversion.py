"""What every printer needs: the problem's names and formulas, and the words for what a format cannot hold."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial, reduce
from itertools import islice

from modalsat.errors import InputError
from modalsat.modal.formula import Formula, graph_of
from modalsat.modal.graph import MODAL, Graph, Operator
from modalsat.modal.logics import IPC, K
from modalsat.modal.modalities import TITLES, Reach, modality_of
from modalsat.modal.notation import Notation, pieces, plain_name
from modalsat.modal.problem import Problem, formulas_in, global_formulas, local_formulas, model_agents
from modalsat.parser.renaming import safe_names

_MOST_RENAMINGS_LISTED = 20
_OTHERS_WITH = {Reach.CONVERSE: " and intohylo", Reach.UNIVERSAL: " and intohylo", Reach.COMMON: " and tptp"}


class Conversion:
    """Some problems on their way into the format of this title."""

    def __init__(self, problems: Sequence[Problem], title: str) -> None:
        self.problems, self.problem, self.title = problems, problems[0], title
        self.notes: list[str] = []
        graph = graph_of(formula for problem in problems for formula in formulas_in(problem))
        self.atoms = graph.atoms()
        self.agents = list(dict.fromkeys(agent for problem in problems for agent in model_agents(problem)))
        self.logics = {agent: self.problem.logic.of(agent) for agent in self.agents}
        self.reaches = {modality_of(name).reach for name in graph.modalities()}
        self.has_announcement = Operator.ANNOUNCEMENT in graph.operators
        self.is_propositional = not self.reaches and not self.has_announcement
        self.is_intuitionistic = self.problem.logic.default == IPC
        if self.is_intuitionistic and not self.is_propositional:
            raise InputError("IPC has no modalities, and this problem has some")

    def renamed(
        self,
        what: str,
        names: list[str],
        is_safe: Callable[[str], object],
        prefix: str,
        ignores_case: bool = False,
    ) -> dict[str, str]:
        mapping = safe_names(names, is_safe, prefix, ignores_case)
        changes = [f"{plain_name(old)} as {new}" for old, new in mapping.items() if old != new]
        if len(changes) > _MOST_RENAMINGS_LISTED:
            changes[_MOST_RENAMINGS_LISTED:] = [f"and {len(changes) - _MOST_RENAMINGS_LISTED} more"]
        if changes:
            self.notes.append(
                f"{self.title} cannot spell some {what}, which are renamed: {', '.join(changes)}"
            )
        return mapping

    def note_lost_logic(self, agents: Mapping[str, str], what: str = "a logic") -> None:
        if set(self.logics.values()) == {K}:
            return
        choices = [f"{agents[agent]}={logic.name}" for agent, logic in self.logics.items()]
        if len(set(self.logics.values())) == 1:
            choices = [self.logics[self.agents[0]].name]
        self.notes.append(f"{self.title} cannot name {what}, so read it with --logic {','.join(choices)}")

    def note_lost_subrelations(self, agents: Mapping[str, str]) -> None:
        links = sorted(self.problem.logic.subrelations)
        if options := " ".join(f"--subrelation {agents[part]}={agents[whole]}" for part, whole in links):
            self.notes.append(f"{self.title} cannot link agents, so read it with {options}")

    def note_lost_labels(self) -> None:
        if any(premise.name != str(position) for position, premise in enumerate(self.problem.premises, 1)):
            self.notes.append(f"{self.title} cannot hold the premises' labels")

    def refuse_global_premises(self) -> None:
        if any(global_formulas(problem) for problem in self.problems):
            raise InputError(f"{self.title} cannot hold this problem's global premises; plain and tptp can")

    def refuse_operators_beyond(self, reaches: Collection[Reach] = ()) -> None:
        """Every format has agents' boxes, and so 'everyone knows'."""
        if self.has_announcement:
            raise InputError(f"{self.title} cannot hold an announcement; plain can")
        for reach, others in _OTHERS_WITH.items():
            if reach in self.reaches and reach not in reaches:
                raise InputError(f"{self.title} cannot hold {TITLES[reach]}; plain{others} can")

    def satisfiability_formulas(self) -> list[Formula]:
        self.note_lost_labels()
        if self.problem.conclusion is not None:
            if self.is_intuitionistic:
                raise InputError(
                    f"{self.title} can only ask for satisfiability, which does not decide validity in IPC; "
                    "plain, tptp and lwb can ask for it"
                )
            self.notes.append(
                f"{self.title} can only ask for satisfiability, so the conclusion is negated: unsatisfiable means valid"
            )
        return local_formulas(self.problem)

    def graph_as_stated(self) -> Graph:
        """The premises, then any conclusion. Without modalities they may be meant for IPC, so `~~` stays."""
        conclusion = [] if self.problem.conclusion is None else [self.problem.conclusion]
        formulas = [premise.formula for premise in self.problem.premises] + conclusion
        return graph_of(formulas, keeps_double_negations=self.is_propositional)


def without_everyone(graph: Graph) -> Graph:
    """With `[a]p & [b]p` for `E_{a,b} p`."""
    groups = {
        name: each.agents
        for name in graph.modalities()
        if (each := modality_of(name)).reach is Reach.EVERYONE
    }
    if not groups:
        return graph
    built = Graph.empty(list(graph.names))
    images = [0, 1]  # by reference
    for operator, first, second in islice(graph.nodes(), 1, None):
        if operator in MODAL and graph.names[first] in groups:
            parts = []
            for agent in groups[graph.names[first]]:
                parts.append(built.add(operator, len(built.names), images[second]))
                built.names.append(agent)
            image = reduce(
                partial(built.add, Operator.AND if operator == Operator.BOX else Operator.OR), parts
            )
        else:
            has_name = operator in MODAL or operator == Operator.ATOM
            image = built.add(operator, first if has_name else images[first], images[second])
        images += [image, image ^ 1]
    return built._replace(roots=[images[root] for root in graph.roots])


def written(graph: Graph, notation: Notation, frames: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each root between the two texts of its frame."""
    for root, (before, after) in zip(graph.roots, frames, strict=False):
        yield before
        yield from pieces(graph, root, notation)
        yield after
