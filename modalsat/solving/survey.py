"""One problem's answer in all fifteen logics, or in the extended ones too.

A model in one logic is a model in every weaker one, and a refutation holds in every stronger one.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from modalsat._native import Limits
from modalsat.errors import UsageError
from modalsat.modal.combinations import check_combination
from modalsat.modal.formula import features_of, modalities_in
from modalsat.modal.logics import EXTENDED_LOGICS, LOGICS, Logic
from modalsat.modal.problem import Problem, formulas_in
from modalsat.options import Options
from modalsat.solving.decide import decide, unknown_result
from modalsat.solving.result import Result, Status


@dataclass(frozen=True)
class LogicVerdict:
    result: Result
    solved_in: Logic  # another logic, if the answer follows from that one's


def survey(
    problem: Problem, options: Options, limits: Limits, logics: Sequence[Logic] = LOGICS
) -> dict[Logic, LogicVerdict]:
    """An agent with a logic of its own keeps it, and the others take each of the logics in turn.

    The logics share the time, so that a hard one leaves some for the others. It gets what they leave.
    """
    findings: dict[Logic, LogicVerdict] = {}
    untried = list(logics)
    while untried or (untried := _worth_retrying(findings, limits)):
        # The ends of the order come first: either can settle everything.
        logic = max(untried, key=lambda candidate: max(map(len, _comparable(candidate, untried))))
        asked, left = replace(problem, logic=replace(problem.logic, default=logic)), limits.seconds_left
        if reason := limits.passed():
            result = unknown_result(asked, reason)
        else:
            result = decide(asked, options, limits.sibling(left and left / len(untried)))
        findings[logic] = LogicVerdict(result, logic)
        untried.remove(logic)
        if result.status is Status.UNKNOWN:
            continue
        weaker, stronger = _comparable(logic, list(logics))
        for other in weaker if result.status is Status.SAT else stronger:
            if other not in findings or findings[other].result.status is Status.UNKNOWN:
                findings[other] = LogicVerdict(replace(unknown_result(problem), status=result.status), logic)
            untried = [remaining for remaining in untried if remaining != other]
    return {logic: findings[logic] for logic in logics}


def _worth_retrying(findings: dict[Logic, LogicVerdict], limits: Limits) -> list[Logic]:
    left = limits.seconds_left or 0
    timed_out = [logic for logic, finding in findings.items() if finding.result.reason == "timeout"]
    return [logic for logic in timed_out if 0 < findings[logic].result.seconds < left / len(timed_out)]


def extended_logics_for(problem: Problem) -> list[Logic]:
    """Those in which the problem can be asked."""
    formulas, served = formulas_in(problem), []
    features, modalities = features_of(formulas), modalities_in(formulas)
    for logic in EXTENDED_LOGICS:
        with suppress(UsageError):
            check_combination(features, modalities, replace(problem.logic, default=logic))
            served.append(logic)
    return served


def _comparable(logic: Logic, others: list[Logic]) -> tuple[list[Logic], list[Logic]]:
    return [other for other in others if logic.extends(other)], [
        other for other in others if other.extends(logic)
    ]


def weakest_refuting(findings: dict[Logic, LogicVerdict]) -> list[Logic]:
    refuting = [logic for logic, finding in findings.items() if finding.result.status is Status.UNSAT]
    return [
        logic for logic in refuting if not any(logic.extends(other) for other in refuting if other != logic)
    ]
