"""What a problem with `agent ... observes` says of its one model: the laws, and what each agent observes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from modalsat.errors import UsageError
from modalsat.modal.formula import Formula, agents_of, features_of, operator_bits
from modalsat.modal.logics import S5
from modalsat.modal.operators import CONNECTIVES, Feature, Operator
from modalsat.modal.problem import Problem

_PROPOSITIONAL = sum(1 << each for each in (*CONNECTIVES, Operator.TRUE, Operator.ATOM, Operator.NOT))
_SERVED = {Feature.CONVERSE, Feature.UNIVERSAL, Feature.EVERYONE, Feature.COMMON, Feature.DISTRIBUTED}
_SERVED |= {Feature.ANNOUNCEMENT, Feature.WHETHER, Feature.ACTION}


def is_propositional(formula: Formula) -> bool:
    return not operator_bits([formula]) & ~_PROPOSITIONAL


class Description(NamedTuple):
    """The worlds are all the assignments that satisfy the laws. An agent sees those that agree on what it observes."""

    laws: list[Formula]
    observed: dict[str, list[Formula]]

    def require_served(self, claims: Sequence[Formula]) -> None:
        for feature in sorted(features_of(claims) - _SERVED, key=str):
            if feature is Feature.DESCRIBED:
                raise UsageError(
                    "what an agent observes can only be a premise of its own, given with the problem"
                )
            raise UsageError(f"a described model does not serve {feature.value}")
        for agent in agents_of(claims):
            if agent not in self.observed:
                raise UsageError(lacks_a_line(agent, self.observed))


def approximately(count: int) -> str:
    return str(count) if count < 10**12 else f"at least 2^{count.bit_length() - 1}"


def lacks_a_line(agent: str, agents: Iterable[str]) -> str:
    return (
        f"in a described model each agent needs a line, such as 'agent {agent} observes nothing'; "
        f"there are lines for {', '.join(list(agents)[:8])}"
    )


def description_of(problem: Problem) -> Description:
    """Raises UsageError if the problem has what a described model cannot."""
    logics, description = problem.logic, Description([], {})
    if logics.features or {logics.default or S5, *logics.by_agent.values()} != {S5}:
        raise UsageError(
            f"a problem that says what agents observe describes one S5 model, so it is not in {logics}"
        )
    claims = [] if problem.conclusion is None else [problem.conclusion]
    for premise in problem.premises:
        if not premise.is_global:
            claims.append(premise.formula)
            continue
        pending = [premise.formula]
        while pending:
            part = pending.pop()
            if is_propositional(part):
                description.laws.append(part)
            elif part.operator is Operator.AND:
                pending += reversed(part.children)
            elif part.operator is Operator.OBSERVES and is_propositional(*part.children):
                description.observed.setdefault(part.names[0], []).extend(part.children)
            else:
                raise UsageError(
                    f"premise {premise.name}{f' (line {premise.line})' * bool(premise.line)} has a modality; "
                    "in a described model, the global premises and what agents observe have none"
                )
    description.require_served(claims)
    return description
