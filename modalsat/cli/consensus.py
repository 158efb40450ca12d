"""`modalsat consensus`: the most that several sources can be said to agree on."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import click

from modalsat._native import Limits
from modalsat.cli.console import ExitStatus, say, warn
from modalsat.cli.options import json_option, limit_options, reading_options
from modalsat.cli.premises import counted, names_of, show_premises
from modalsat.cli.reading import Reading
from modalsat.errors import UsageError
from modalsat.explain.questions import consensus_question
from modalsat.explain.repairs import one_repair, smallest_repairs
from modalsat.modal.problem import Premise


@click.command("consensus")
@reading_options
@click.option(
    "--largest", is_flag=True, help="Find one with the most premises, not just one that cannot grow."
)
@click.option(
    "--constraint", "constraints", multiple=True, metavar="FORMULA", help="An integrity constraint."
)
@limit_options
@json_option
def command(
    *,
    largest: bool,
    constraints: tuple[str, ...],
    timeout: float | None,
    memory: float | None,
    as_json: bool,
    **reading: Any,
) -> ExitStatus:
    """Find a maximal set of the sources' premises that contradicts no source.

    Each INPUT, and each -e, is a source. A --global premise is a constraint that holds in every world.

    \b
    Example:
      modalsat consensus alice.txt bob.txt --logic KD45 --largest
    """
    inputs, limits = Reading(**reading), Limits(timeout, memory)
    if len(inputs.all) < 2:
        raise UsageError("a consensus needs two sources or more")
    certain = [
        Premise(formula, str(formula)) for formula in inputs.formulas_of_option("constraint", constraints)
    ]
    certain += [Premise(formula, str(formula), True) for formula in inputs.global_premises]
    inputs.global_premises = []
    sources = [problem for given in inputs.all for problem in inputs.problems_of(given, limits)]
    for position in range(1, len(inputs.expressions) + 1):
        sources[-position] = replace(sources[-position], name=f"e{len(inputs.expressions) + 1 - position}")
    question = consensus_question(sources, certain)

    method = smallest_repairs if largest else lambda subsets: iter([one_repair(subsets)])
    dropped = next(question.answers(method, limits), None)
    if dropped is None:
        dropped = [] if question.consistent else question.unfinished
    left_out = set(dropped or ())
    agreed = [premise for premise in question.soft if premise not in left_out]
    if as_json:
        fields = {"sources": [source.name for source in sources], "logic": str(question.logics)}
        fields |= {} if dropped is None else {"consensus": names_of(agreed), "dropped": names_of(dropped)}
        say(
            json.dumps(
                {**fields, "maximal": not question.reason, **inputs.warning_fields(*sources)}
                | ({"reason": question.reason} if question.reason else {})
            )
        )
    elif dropped is None:
        say("UNKNOWN")
    else:
        show_premises(
            f"consensus: {counted(len(agreed), 'premise')}{' (perhaps not maximal)' * bool(question.reason)}",
            agreed,
        )
        show_premises(f"left out: {counted(len(dropped), 'premise')}", dropped)
    if question.reason:
        warn(f"{question.reason}: what was found may not be maximal")
    return ExitStatus.LIMIT if question.reason else ExitStatus.OK
