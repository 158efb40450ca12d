"""One problem's answer in all fifteen logics.

A model in one logic is a model in every weaker one, and a refutation holds in every stronger one.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from modalsat.modal.logics import LOGICS, Logic, Logics
from modalsat.modal.problem import Problem
from modalsat.solving.decide import decide, unknown_result
from modalsat.solving.options import Options
from modalsat.solving.result import Result, Status


@dataclass(frozen=True)
class Finding:
    result: Result
    solved_in: Logic  # another logic, if the answer follows from that one's


def survey(problem: Problem, options: Options) -> dict[Logic, Finding]:
    """An agent with a logic of its own keeps it, and the others take each of the fifteen in turn."""
    findings: dict[Logic, Finding] = {}
    untried = list(LOGICS)
    while untried:
        # The ends of the order come first: either can settle everything.
        logic = max(untried, key=lambda candidate: max(map(len, _comparable(candidate, untried))))
        result = decide(replace(problem, logic=Logics(logic, problem.logic.by_agent)), options)
        findings[logic] = Finding(result, logic)
        untried.remove(logic)
        if result.status is Status.UNKNOWN:
            continue
        weaker, stronger = _comparable(logic, list(LOGICS))
        for other in weaker if result.status is Status.SAT else stronger:
            if other not in findings or findings[other].result.status is Status.UNKNOWN:
                findings[other] = Finding(replace(unknown_result(problem), status=result.status), logic)
            untried = [remaining for remaining in untried if remaining != other]
    return {logic: findings[logic] for logic in LOGICS}


def _comparable(logic: Logic, others: list[Logic]) -> tuple[list[Logic], list[Logic]]:
    return [other for other in others if logic.extends(other)], [
        other for other in others if other.extends(logic)
    ]


def weakest_refuting(findings: dict[Logic, Finding]) -> list[Logic]:
    refuting = [logic for logic, finding in findings.items() if finding.result.status is Status.UNSAT]
    return [
        logic for logic in refuting if not any(logic.extends(other) for other in refuting if other != logic)
    ]
