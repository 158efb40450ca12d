"""`modalsat query`: answers from a compiled file."""

from __future__ import annotations

import json
from typing import Any

import click

from modalsat.cli.console import ExitStatus, say
from modalsat.cli.help import Command
from modalsat.cli.options import COUNT, json_option, size_option
from modalsat.cli.situations import decimal_text
from modalsat.counting.compiled import load_compiled
from modalsat.errors import UsageError, printable
from modalsat.parser.source import InputLimits


@click.command("query", cls=Command)
@click.argument("path", type=click.Path(readable=False), metavar="FILE")
@click.option(
    "--given", multiple=True, metavar="FORMULA", help="A compiled formula that holds, or its negation."
)
@click.option("--given-not", multiple=True, metavar="FORMULA", help="A compiled formula that does not hold.")
@click.option("--forced", is_flag=True, help="Show the values that all the situations share.")
@click.option("--sample", type=COUNT, metavar="N", help="Draw N situations, uniformly and independently.")
@click.option("--seed", type=click.IntRange(0), metavar="N", help="The seed of the sample. [default: 0]")
@size_option
@json_option
def command(
    *,
    path: str,
    given: tuple[str, ...],
    given_not: tuple[str, ...],
    forced: bool,
    sample: int | None,
    seed: int | None,
    max_size: float,
    as_json: bool,
) -> ExitStatus:
    """Answer from a file that `compile` wrote, without solving.

    It prints the number of situations that agree with what is given.

    \b
    Example:
      modalsat query rules.nnf --given '[]p' --forced --sample 3 --seed 7
    """
    if seed is not None and sample is None:
        raise UsageError("--seed is for a sample; add --sample N")
    compiled = load_compiled(path, InputLimits(max_size))
    naming = compiled._naming
    # A formula may be given in both ways, which one mapping could not say.
    literals = naming.literals(given) | {-literal for literal in naming.literals(given_not)}
    is_possible = all(-literal not in literals for literal in literals)
    values = naming.values(literals)
    fields: dict[str, Any] = {
        "name": path,
        "count": decimal_text(compiled.count(values) if is_possible else 0),
    }
    if forced:
        fields["forced"] = compiled.forced(values) if is_possible else None
    if sample:
        fields["sample"] = compiled.sample(sample, given=values, seed=seed or 0) if is_possible else []
    if as_json:
        say(json.dumps(fields))
        return ExitStatus.OK
    say(fields["count"])
    if fields.get("forced") is not None:
        say(printable(f"forced: {naming.conjunction(fields['forced']) if fields['forced'] else 'nothing'}"))
    for situation in fields.get("sample", ()):
        say(printable(f"sample: {naming.conjunction(situation)}"))
    return ExitStatus.OK
