"""A question: whether some premises can hold together, or whether a conclusion follows from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from modalsat.modal.formula import (
    TRUE,
    Formula,
    agents_of,
    all_of,
    at,
    everywhere,
    features_of,
    graph_as_typed,
    graph_of,
)
from modalsat.modal.graph import Graph
from modalsat.modal.logics import IPC, UNNAMED, Logics
from modalsat.modal.names import DEFAULT_AGENT, natural_key
from modalsat.modal.operators import Feature, Features, Operator

_MOST_AGENTS_LISTED = 8
# How the names of declarations start
VARIABLE_LABEL, OBSERVER_LABEL = "var ", "agent "


@dataclass(frozen=True)
class Premise:
    """`name` is its label, or its position from "1". `text` is how it was written, if that is short."""

    formula: Formula
    name: str
    is_global: bool = False
    line: int | None = None
    text: str | None = None


class Definitions(NamedTuple):
    """What a text defines with `let`, `var` and `action`, so that a further text can be read in the same terms."""

    source: str
    text: str  # its other statements are blank
    let: tuple[tuple[str, str], ...]
    notation: str | None


@dataclass(frozen=True)
class Problem:
    """What `read` finds in a file, and `solve` takes. With a conclusion, it asks for validity."""

    premises: tuple[Premise, ...]
    conclusion: Formula | None = None
    name: str = ""
    logic: Logics = UNNAMED
    warnings: tuple[str, ...] = ()  # what its text may have meant otherwise
    definitions: tuple[Definitions, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        # A generator would be empty from its second reading on.
        if type(self.premises) is not tuple and isinstance(self.premises, Iterator):
            object.__setattr__(self, "premises", tuple(self.premises))


def said_of_root(premise: Premise, logics: Logics) -> Formula:
    """In IPC, what holds in the root holds in every later world already."""
    return everywhere(premise.formula) if premise.is_global and logics.default != IPC else premise.formula


def declaration_of(nominal: str, line: int | None = None) -> Premise:
    return Premise(at(nominal, TRUE), f"nominal {nominal}", line=line)


def is_declaration(premise: Premise) -> bool:
    formula = premise.formula
    is_trivial = formula.operator is Operator.AT and formula.children == (TRUE,)
    return is_trivial and premise.name.endswith(f"nominal {formula.names[0]}")


def is_described(problem: Problem) -> bool:
    """Whether it says what agents observe, and so describes one model."""
    rules = [premise.formula for premise in problem.premises if premise.is_global]
    return bool(rules) and Feature.DESCRIBED in features_of(rules)


def fixed_premises(premises: Sequence[Premise]) -> list[Premise]:
    """Those that give the others their meaning, so that nothing may be explained by dropping one.

    They are the declarations of variables, and in a described model all the global premises.
    """
    rules = [premise for premise in premises if premise.is_global]
    if Feature.DESCRIBED in features_of(rule.formula for rule in rules):
        return rules
    return [rule for rule in rules if f":{VARIABLE_LABEL}" in f":{rule.name}"]


def without_fixed_premises(problem: Problem) -> Problem:
    """For a model that is given, of which nobody asks whether each variable has a value."""
    fixed = set(map(id, fixed_premises(problem.premises)))
    return replace(problem, premises=tuple(each for each in problem.premises if id(each) not in fixed))


def local_formulas(problem: Problem) -> list[Formula]:
    """What must hold at the root of a model or countermodel. In IPC, the conclusion need only fail there."""
    formulas = [premise.formula for premise in problem.premises if not premise.is_global]
    return formulas if problem.conclusion is None else [*formulas, ~problem.conclusion]


def global_formulas(problem: Problem) -> list[Formula]:
    return [premise.formula for premise in problem.premises if premise.is_global]


def formulas_in(problem: Problem) -> list[Formula]:
    return local_formulas(problem) + global_formulas(problem)


def mentioned_agents(problem: Problem) -> list[str]:
    agents = agents_of(formulas_in(problem))
    return list(dict.fromkeys(agents + problem.logic.linked_agents() + problem.logic.agents_of_axioms()))


def stated_formulas(problem: Problem) -> list[Formula]:
    """The premises, and then any conclusion."""
    formulas = [premise.formula for premise in problem.premises]
    return formulas if problem.conclusion is None else [*formulas, problem.conclusion]


def stated_graph(problem: Problem) -> Graph:
    """Its roots are the stated formulas, with their double negations where those matter."""
    return graph_of(stated_formulas(problem), is_exact=problem.logic.default == IPC)


def typed_graph(problem: Problem) -> Graph:
    """The same with every negation, as an explanation shows it."""
    return graph_as_typed(stated_formulas(problem))


def problem_features(problem: Problem) -> Features:
    """Empty if it has only the fifteen logics, and single agents' boxes and diamonds."""
    return problem.logic.features | features_of(stated_formulas(problem))


def warnings_about_unused_agents(
    problem: Problem, chosen: Logics, asked_about: Sequence[Formula] = ()
) -> list[str]:
    if not chosen.by_agent and not chosen.subrelations:
        return _warnings_about_idle_axioms(problem, chosen, asked_about)
    used, linked = {*mentioned_agents(problem), *agents_of(asked_about)}, chosen.linked_agents()
    # An agent between two others links those, and one with a logic passes its conditions on.
    between = {part for part, _ in chosen.subrelations} & {whole for _, whole in chosen.subrelations}
    idle = [agent for agent in linked if agent not in used | between | chosen.by_agent.keys()]
    present = sorted(used, key=natural_key)
    listed = f"; its agents are {', '.join(present)}" if 0 < len(present) <= _MOST_AGENTS_LISTED else ""
    return [
        f"{what} is given for agent {agent!r}, which the problem lacks{listed}"
        for what, agents in (
            ("a logic", sorted(chosen.by_agent.keys() - used - set(linked) - set(chosen.agents_of_axioms()))),
            ("a subrelation", idle),
        )
        for agent in agents
    ] + _warnings_about_idle_axioms(problem, chosen, asked_about)


def _warnings_about_idle_axioms(
    problem: Problem, chosen: Logics, asked_about: Sequence[Formula]
) -> list[str]:
    """`[]` is the box of one agent, and people may mean it for all."""
    logics = chosen.overriding(problem.logic)
    schemas = {axiom: axiom.schema.agents() for axiom in logics.axioms if not axiom.is_for_each_agent}
    if not schemas or not (used := set(agents_of([*formulas_in(problem), *asked_about]))):
        return []
    used.update(logics.linked_agents(), *(agents for agents in schemas.values() if len(agents) > 1))
    return [
        f"the axiom {axiom.name} is about {'the box []' if DEFAULT_AGENT in agents else f'agent {min(agents)!r}'}, "
        "which the problem lacks; write it with the problem's agents"
        for axiom, agents in schemas.items()
        if agents and used.isdisjoint(agents)
    ]


def model_agents(problem: Problem) -> list[str]:
    """The agents that a model of the problem gives a relation."""
    return mentioned_agents(problem) or [DEFAULT_AGENT]


def asking_validity(problem: Problem) -> Problem:
    """Makes the local premises the conclusion, unless there is one already."""
    if problem.conclusion is not None:
        return problem
    kept = tuple(premise for premise in problem.premises if premise.is_global or is_declaration(premise))
    claims = (
        premise.formula for premise in problem.premises if not (premise.is_global or is_declaration(premise))
    )
    return replace(problem, premises=kept, conclusion=all_of(claims))


def with_global_premises(problem: Problem, added: Sequence[Formula | Premise]) -> Problem:
    """A formula is named by the next free number after the premises, and so is a premise whose name is taken."""
    if not added:
        return problem
    premises, taken = list(problem.premises), {premise.name for premise in problem.premises}
    free_numbers = (name for name in map(str, count(len(premises) + 1)) if name not in taken)
    for each in added:
        if isinstance(each, Formula):
            premises.append(Premise(each, next(free_numbers), True))
        else:
            premises.append(
                replace(each, name=next(free_numbers) if each.name in taken else each.name, is_global=True)
            )
        taken.add(premises[-1].name)
    return replace(problem, premises=tuple(premises))
