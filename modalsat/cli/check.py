"""`modalsat check`: its options and its help."""

from __future__ import annotations

from typing import Any

import click

from modalsat.cli.checking import check
from modalsat.cli.console import ExitStatus
from modalsat.cli.options import (
    COUNT,
    engine_options,
    json_option,
    limit_options,
    reading_options,
    technique_option,
)
from modalsat.recar.options import BOUNDS, DEFAULT_STRATEGY, OFF_BY_DEFAULT, STRATEGIES, TECHNIQUES


@click.command("check")
@reading_options
@click.option("--model", is_flag=True, help="Show a model or countermodel.")
@click.option("--minimal", is_flag=True, help="Show a model with the fewest worlds.")
@click.option("--draw", type=click.Path(), metavar="FILE", help="Draw the model, as .svg or .dot.")
@click.option(
    "--proof",
    type=click.Path(),
    metavar="FILE",
    help="Write a proof of an unsatisfiable or valid answer; - is standard output.",
)
@click.option("--certify", is_flag=True, help="Check the model or a proof before giving the answer.")
@limit_options
@engine_options
@click.option(
    "--threads",
    type=COUNT,
    default=1,
    metavar="N",
    help="Race different methods on up to N cores. [default: 1]",
)
@click.option(
    "--strategy",
    type=click.Choice(STRATEGIES, case_sensitive=False),
    default=DEFAULT_STRATEGY,
    show_default=True,
    help="How --minimal searches.",
)
@click.option(
    "--bound",
    type=click.Choice(BOUNDS, case_sensitive=False),
    default="lazy",
    show_default=True,
    help="The worlds of the s5 engine: as needed, diamond degree + 1, or modalities + 1.",
)
@click.option("--no-caching", is_flag=True, help="Turn off the s5 engine's structural caching.")
@technique_option("--disable", TECHNIQUES, f"Turn off one of {', '.join(TECHNIQUES)}.")
@technique_option(
    "--enable", TECHNIQUES, f"Turn on {' or '.join(sorted(OFF_BY_DEFAULT))}, which are off by default."
)
@json_option
@click.option("--competition", is_flag=True, help="Answer and exit as in the SAT competition.")
@click.option("--szs", is_flag=True, help="Answer with TPTP's SZS status line.")
@click.option("--stats", is_flag=True, help="Show the time of each phase, and the work done.")
@click.option("-v", "--verbose", is_flag=True, help="Show each step of mosaic, cegar, s5 and --minimal.")
def command(**settings: Any) -> ExitStatus:
    """Decide whether formulas are satisfiable, or valid.

    Each INPUT is a file, or - for standard input.

    \b
    Examples:
      modalsat check -e '<>p & []~p'
      modalsat check --valid --logic KT -e '[]p -> p'
      modalsat check --model -e '[]p, <>q |= [](p & q)'
      modalsat check --logic a=S5 --logic b=KD45 -e '[a][b]p & ~p'
      modalsat check --timeout 10 --json *.txt
    """
    return check(**settings)
